"""Files that are written whole or not at all.

The bytes go to a hidden file beside the destination, which takes its place only once it is complete and on
disk. An error, a full disk or a killed process leaves the earlier file as it was.
"""

import errno
import os
import re
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ebmt_cat.errors import InputError

_SUFFIX = ".ebmt-part"
# A part file that nobody has written to for this long was left by a killed process.
_ABANDONED_SECONDS = 3600
# On Windows a virus scanner or an indexer holds a new file for a moment.
_REPLACE_PAUSES = (0.05, 0.2, 0.5) if os.name == "nt" else ()


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """A binary file that becomes `path` when the block ends without an error.

    A link is followed, permissions are kept and missing folders are made. Failure to write is an InputError.
    """
    try:
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced; a folder fails here
            with path.open("wb") as stream:
                yield stream
            return
        destination = path.resolve()
        destination.parent.mkdir(parents=True, exist_ok=True)
        mode = stat.S_IMODE(destination.stat().st_mode) if destination.exists() else None
        if mode is not None and not os.access(destination, os.W_OK):
            raise PermissionError(errno.EACCES, "the file is read-only")
        stem = f".{destination.name[:50]}."
        _remove_abandoned(destination.parent, stem)
        part = destination.with_name(f"{stem}{os.urandom(4).hex()}{_SUFFIX}")
        try:
            with part.open("xb") as stream:
                if mode is not None:
                    with suppress(OSError):  # some network drives have no permissions to set
                        part.chmod(mode)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            _replace(part, destination)
        finally:
            with suppress(OSError):
                part.unlink(missing_ok=True)
    except OSError as error:
        raise write_error(error, path) from error


def write_bytes(path: Path, data: bytes) -> None:
    with atomic_write(path) as stream:
        stream.write(data)


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    """Write the text with its line ends as they are."""
    write_bytes(path, text.encode(encoding))


def write_error(error: OSError, path: Path) -> InputError:
    """What to tell the user when `path` could not be written."""
    if error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)):
        return InputError(
            "the disk is full, so nothing was written", "Free some space and run the command again.", path=path
        )
    if path.is_dir():
        return InputError("this is a folder, not a file", "Give the name of a file to write.", path=path)
    return InputError(
        f"cannot write here ({error.strerror or error})",
        "Close the file if another program has it open, or choose a place that you may write to.",
        path=path,
    )


def _replace(part: Path, destination: Path) -> None:
    for pause in _REPLACE_PAUSES:
        with suppress(PermissionError):
            part.replace(destination)
            return
        time.sleep(pause)
    part.replace(destination)


def _remove_abandoned(folder: Path, stem: str) -> None:
    ours = re.compile(f"{re.escape(stem)}[0-9a-f]{{8}}{re.escape(_SUFFIX)}")
    with suppress(OSError):
        for part in folder.glob(f".*{_SUFFIX}"):
            if ours.fullmatch(part.name) and time.time() - part.stat().st_mtime > _ABANDONED_SECONDS:
                part.unlink()
