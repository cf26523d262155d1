"""Guards the files in which numba keeps compiled kernels.

numba runs whatever it finds there, so a damaged file would crash every run. Each file therefore gets a seal, which
holds its checksum, as soon as it is written. Before a folder is used, every kernel file without a matching seal is
deleted, and numba compiles that kernel again.
"""

import zlib
from contextlib import suppress
from pathlib import Path

# numba's index of a kernel's signatures, and the machine code for one of them.
_KERNEL_SUFFIXES = (".nbi", ".nbc")
_SEAL_SUFFIX = ".seal"


def _kernel_files(folder: Path, name: str = "") -> list[Path]:
    return [path for path in folder.glob("*") if path.suffix in _KERNEL_SUFFIXES and name in path.name]


def _seal_of(path: Path) -> Path:
    return path.with_name(path.name + _SEAL_SUFFIX)


def _checksum(path: Path) -> bytes:
    return b"%d" % zlib.crc32(path.read_bytes())


def _is_intact(path: Path) -> bool:
    try:
        return _seal_of(path).read_bytes() == _checksum(path)
    except OSError:
        return False


def _delete(path: Path) -> None:
    for file in (path, _seal_of(path)):
        with suppress(OSError):  # another process has deleted it, or on Windows is reading it
            file.unlink()


def seal(folder: Path, name: str) -> None:
    """Vouch for the files of the kernel that has just been compiled."""
    for path in _kernel_files(folder, f".{name}-"):
        with suppress(OSError):  # without its seal, the kernel is only compiled again
            _seal_of(path).write_bytes(_checksum(path))


def holds(folder: Path, name: str) -> bool:
    return bool(_kernel_files(folder, f".{name}-"))


def discard_unsound(folder: Path, fingerprint: str) -> None:
    """Delete the kernels that are damaged, or were compiled from other code."""
    for path in _kernel_files(folder):
        if fingerprint not in path.name or not _is_intact(path):
            _delete(path)


def clear(folder: Path) -> int:
    """Delete every kernel, and return the number of files."""
    paths = _kernel_files(folder)
    for path in paths:
        _delete(path)
    return sum(not path.exists() for path in paths)
