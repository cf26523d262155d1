"""From one source segment to one proposal."""
