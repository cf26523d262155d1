"""Answers that the memory holds: exact matches, their small variants, and sentences of stored paragraphs."""
