"""Tokens, placeables, marker words and language tags."""
