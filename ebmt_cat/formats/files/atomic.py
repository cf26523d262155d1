"""Files that are written whole or not at all.

The bytes go to a hidden file beside the destination, which takes its place only once it is complete and on
disk. An error, a full disk or a killed process leaves the earlier file as it was. The hidden file that a killed
process leaves is removed when the same destination is next written.
"""

import errno
import os
import re
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ebmt_cat.errors import InputError

if sys.platform != "win32":
    import fcntl

_SUFFIX = ".ebmt-part"
# Where no lock tells, a part file that nobody has written to for this long was left by a killed process.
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
        if mode is not None:
            _refuse_read_only(destination)
        with _part_file(destination) as (part, stream):
            with stream:
                if mode is not None:
                    with suppress(OSError):  # some network drives have no permissions to set
                        part.chmod(mode)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            _replace(part, destination)
    except OSError as error:
        raise write_error(error, path) from error


def check_writable(path: Path) -> None:
    """Raise now the InputError that writing to `path` would meet. No file or folder is changed."""
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):  # opening a pipe would wait for its reader
            return
        destination = path.resolve()
        if destination.exists():
            _refuse_read_only(destination)
            destination.open("r+b").close()  # Windows refuses this while a CAT tool has the file open
        # Only an attempt tells: os.access knows nothing of Windows's access lists.
        folder = next((parent for parent in destination.parents if parent.exists()), destination.parent)
        with _part_file(folder / destination.name):
            pass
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


def _refuse_read_only(destination: Path) -> None:
    if not os.access(destination, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")


@contextmanager
def _part_file(destination: Path) -> Iterator[tuple[Path, BinaryIO]]:
    """A new hidden file beside the destination, which other processes leave alone. It is gone when the block ends."""
    stem = f".{destination.name[:50]}."
    _remove_abandoned(destination.parent, stem)
    part = destination.with_name(f"{stem}{os.urandom(4).hex()}{_SUFFIX}")
    try:
        with part.open("xb") as stream, ExitStack() as lock:
            if sys.platform != "win32":
                handle = os.dup(stream.fileno())  # it keeps the lock between the closing and the renaming
                lock.callback(os.close, handle)
                with suppress(OSError):  # some network drives have no locks
                    fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            yield part, stream
    finally:
        with suppress(OSError):
            part.unlink(missing_ok=True)


def _remove_abandoned(folder: Path, stem: str) -> None:
    ours = re.compile(f"{re.escape(stem)}[0-9a-f]{{8}}{re.escape(_SUFFIX)}")
    with suppress(OSError):
        for part in folder.glob(f".*{_SUFFIX}"):
            with suppress(OSError):
                if ours.fullmatch(part.name) and _is_abandoned(part):
                    part.unlink()


def _is_abandoned(part: Path) -> bool:
    """Raises OSError if the writer still holds its lock, or if locks do not work here."""
    status = part.stat()
    if time.time() - status.st_mtime > _ABANDONED_SECONDS:
        return True
    if not status.st_size:  # its writer may be just about to lock it
        return False
    if sys.platform != "win32":  # Windows needs no lock: it refuses to delete a file that is open
        with part.open("r+b") as stream:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    return True
