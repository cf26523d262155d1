"""Words for errors that are not the input's fault."""

import traceback
from pathlib import Path

from ebmt_cat.errors import InputError


def machine_error(error: OSError | MemoryError) -> InputError:
    """What to tell the user when the computer has failed."""
    if isinstance(error, MemoryError):
        return InputError("the computer ran out of memory", "Close other programs, or use a smaller memory.")
    remedy = "Check the path, its permissions and the free disk space."
    return InputError(error.strerror or str(error), remedy, path=error.filename)


def describe_fault(error: BaseException) -> str:
    """For a log: the error's type and where it arose. Its message is left out, because it may quote a segment."""
    frames = traceback.extract_tb(error.__traceback__)
    return f"{type(error).__name__} at " + " < ".join(f"{Path(f.filename).name}:{f.lineno}" for f in frames[::-1])
