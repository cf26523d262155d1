"""The arcs that could translate each span of a segment, and their features."""
