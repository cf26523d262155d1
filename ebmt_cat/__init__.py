"""Pre-translate a job from a translation memory."""

__version__ = "0.1.0"
