"""Tokens, facts, marker words and language tags."""
