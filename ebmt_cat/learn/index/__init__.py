"""The index's data structures and files. The models one folder up fill them."""
