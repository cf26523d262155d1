"""The files that a path stands for: itself, what it holds once gunzipped, or the members of a zip or a folder.

Archives are read as streams and never unpacked to disk. The kind of a file is told by its content; inside a zip
or a folder, the name decides which files are looked at.
"""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePath, PurePosixPath
from typing import IO, Any, TypeAlias, cast

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import BLOCK_BYTES, MAX_FILE_BYTES, Warn

MEMORY_SUFFIXES = (".tmx", ".po", ".mo", ".csv", ".tsv")
# Real memories shrink 5 to 40 times, the latter in UTF-16. Small files may do better, so they are not held to it.
MAX_EXPANSION = 200
UNCHECKED_BYTES = 32 * 2**20
MAX_UNPACKED_BYTES = 16 * 2**30

_Buffered: TypeAlias = "io.BufferedReader[Any]"
_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")


@dataclass(frozen=True, slots=True)
class Member:
    """An open file. It is closed when the next one is asked for."""

    label: str  # for messages
    name: str  # the file's own name, without .gz
    head: bytes  # its first bytes, which are still to be read
    stream: IO[bytes]

    def read_whole(self) -> bytes:
        data = bytearray()
        while block := self.stream.read(BLOCK_BYTES):
            data += block
            if len(data) > MAX_FILE_BYTES:
                cause = f"the file is over the limit of {MAX_FILE_BYTES >> 20} MB for this format"
                raise InputError(cause, "Split it up, or convert it to TMX.", path=self.label)
        return bytes(data)


def files_in(path: Path) -> list[Path]:
    """The path itself or, for a folder, the memories in and below it, in the order of their names."""
    if not path.is_dir():
        return [path]
    named = (file for file in path.rglob("*") if _is_wanted(file.relative_to(path), (*MEMORY_SUFFIXES, ".zip")))
    # OmegaT keeps machine translations in tm/mt, and nothing should be learned from those.
    files = [file for file in named if file.is_file() and not _is_machine_output(file, path)]
    if not files:
        raise _holds_no_memory("folder", path)
    return sorted(files, key=lambda file: file.parts)


def members_of(path: Path, warn: Warn) -> Generator[Member, None, None]:
    for file in files_in(path):
        with open_file(file) as raw:
            if raw.peek(4).startswith(_ZIP):
                yield from _zip_members(raw, file, warn)
            else:
                yield _member(raw, str(file), printable_name(file), _Budget(file, raw.tell))


@contextmanager
def open_file(path: Path) -> Iterator[_Buffered]:
    try:
        raw = io.BufferedReader(io.FileIO(path), BLOCK_BYTES)
    except FileNotFoundError:
        raise InputError("there is no such file", "Check the name and the folder.", path=path) from None
    except OSError as error:
        cause = f"the file cannot be read ({error.strerror})"
        raise InputError(cause, "Check that it is a file and that you may open it.", path=path) from None
    with raw:
        yield raw


def printable_name(path: Path) -> str:
    """A file's name as text, even where the file system holds it in a legacy encoding."""
    return (path.name or path.resolve().name).encode("utf-8", "replace").decode()


def _is_wanted(path: PurePath, suffixes: tuple[str, ...]) -> bool:
    hidden = any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in path.parts)
    return not hidden and path.name.lower().removesuffix(".gz").endswith(suffixes)


def _is_machine_output(file: Path, folder: Path) -> bool:
    parts = (folder.resolve().name, *file.relative_to(folder).parts)
    return any(parts[i : i + 2] == ("tm", "mt") for i in range(len(parts)))


def _holds_no_memory(kind: str, path: Path) -> InputError:
    return InputError(
        f"this {kind} holds no TMX, PO, MO, CSV or TSV file", "Check that it is the right one.", path=path
    )


class _Budget:
    """Counts what one archive has unpacked to, against its own size."""

    def __init__(self, path: Path, packed: Callable[[], int]) -> None:
        self._path = path
        self._packed = packed
        self._unpacked = 0

    def spend(self, count: int) -> None:
        self._unpacked += count
        if self._unpacked > MAX_UNPACKED_BYTES:
            cause = f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 30} GB"
        elif self._unpacked > UNCHECKED_BYTES and self._unpacked > MAX_EXPANSION * self._packed():
            cause = f"it unpacks to more than the limit of {MAX_EXPANSION} times its size"
        else:
            return
        raise InputError(cause, "If you trust it, unpack it and give the file inside.", path=self._path)


class _Unpacked(io.RawIOBase):
    """A decompressing stream whose faults are InputErrors."""

    def __init__(self, stream: io.BufferedIOBase, label: str, budget: _Budget | None) -> None:
        self._stream = stream
        self._label = label
        self._budget = budget

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._stream.tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """What is unpacked a second time counts once."""
        before = self._stream.tell()
        place = self._stream.seek(offset, whence)
        if self._budget:
            self._budget.spend(place - before)
        return place

    def readinto(self, buffer: Any) -> int:
        try:
            count = self._stream.readinto(buffer)
        except (EOFError, OSError, zlib.error, zipfile.BadZipFile) as error:
            raise _damaged(error, self._label) from None
        if self._budget:
            self._budget.spend(count)
        return count


def _damaged(error: Exception, label: Path | str) -> InputError:
    return InputError(f"the archive is damaged or cut short ({error})", "Get a new copy of it.", path=label)


def _member(stream: _Buffered, label: str, name: str, budget: _Budget) -> Member:
    if stream.peek(2).startswith(_GZIP):
        stream = io.BufferedReader(_Unpacked(gzip.GzipFile(fileobj=stream), label, budget), BLOCK_BYTES)
    name = name[:-3] if name.lower().endswith(".gz") else name
    return Member(label, name, stream.peek(BLOCK_BYTES), stream)


def _zip_members(raw: _Buffered, path: Path, warn: Warn) -> Iterator[Member]:
    try:
        archive = zipfile.ZipFile(raw)
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
        raise _damaged(error, path) from None
    names = archive.namelist()
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise InputError("this is an office document", "Save its table as CSV (UTF-8) and give that.", path=path)
    entries = [entry for entry in archive.infolist() if _is_wanted(PurePosixPath(entry.filename), MEMORY_SUFFIXES)]
    if not entries:
        raise _holds_no_memory("zip", path)
    if inner := [name for name in names if _is_wanted(PurePosixPath(name), (".zip",))]:
        warn(f"{path}: a zip inside a zip is not read ({inner[0]}). Unpack it first.")
    size = path.stat().st_size
    budget = _Budget(path, lambda: size)
    budget.spend(sum(entry.file_size for entry in entries))  # zipfile never reads past the declared size
    for entry in sorted(entries, key=lambda entry: entry.filename):
        label = f"{path}/{entry.filename}"
        # zipfile unpacks bzip2 and LZMA without bound, whatever size is asked for.
        if entry.flag_bits & 1 or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            cause = "it has a password or an unusual kind of compression"
            raise InputError(cause, "Unpack the zip and give the folder.", path=label)
        try:
            opened = archive.open(entry)
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
            raise _damaged(error, label) from None
        with opened:
            stream = io.BufferedReader(_Unpacked(cast(io.BufferedIOBase, opened), label, None), BLOCK_BYTES)
            yield _member(stream, label, PurePosixPath(entry.filename).name, budget)
