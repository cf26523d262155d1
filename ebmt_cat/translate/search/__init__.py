"""The decoder: it scores a lattice, searches it and chooses a candidate."""
