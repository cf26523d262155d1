"""Alignment of documents, sentences, words and chunks."""
