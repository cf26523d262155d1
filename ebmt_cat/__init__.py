"""Pre-translate a job from a translation memory."""
