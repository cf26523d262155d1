"""Whole tasks: open a memory, pre-translate a job, learn from its review."""
