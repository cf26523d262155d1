"""What is learned from a memory: the index, the lexicon and the models."""
