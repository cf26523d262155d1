"""Readers and writers for translation memories."""
