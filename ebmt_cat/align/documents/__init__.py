"""Which sentences of two documents translate each other."""
