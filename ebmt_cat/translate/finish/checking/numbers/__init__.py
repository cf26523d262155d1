"""The checks of the words that stand for a number, or qualify one."""
