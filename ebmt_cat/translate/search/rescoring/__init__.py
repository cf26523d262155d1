"""A second look at the best draws, word by word."""
