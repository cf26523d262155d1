"""Readers and writers for jobs, memories and glossaries."""
