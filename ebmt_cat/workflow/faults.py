"""Describes an unexpected error for a log, which must never hold a client's text."""

import traceback
from pathlib import Path


def describe_fault(error: BaseException) -> str:
    """The error's type and where it arose. Its message is left out, because it may quote a segment."""
    frames = traceback.extract_tb(error.__traceback__)
    return f"{type(error).__name__} at " + " < ".join(f"{Path(f.filename).name}:{f.lineno}" for f in frames[::-1])
