"""From examples to arrays of word numbers, and the first alignment of those."""
