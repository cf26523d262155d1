"""Readers and writers for glossaries, equivalence classes and the learned lexicon."""
