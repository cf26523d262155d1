"""The models that are fitted to a sample of the memory, as against those that are counted."""
