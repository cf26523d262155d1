"""The files that a path stands for: itself, what it holds once gunzipped, or the members of a zip or a folder.

Archives are read as streams and never unpacked to disk. The kind of a file is told by its content; inside a zip
or a folder, the name decides which files are looked at. An office file or a CAT tool's package is a zip too, but
stands for itself.
"""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePath, PurePosixPath
from typing import IO, Any, TypeAlias, cast

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import BLOCK_BYTES, MAX_FILE_BYTES, Encoding, Warn, marked_encoding

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_TEXT_SUFFIX = ".txt"  # taken only for a Wordfast memory
MEMORY_SUFFIXES = (".tmx", ".sdltm", ".po", ".mo", ".csv", ".tsv", _TEXT_SUFFIX, *_WORKBOOK_SUFFIXES)
PACKAGE_SUFFIXES = (".sdlppx", ".sdlrpx", ".mqxlz")
ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
# Real memories shrink 5 to 40 times, the latter in UTF-16. Small files may do better, so they are not held to it.
MAX_EXPANSION = 200
UNCHECKED_BYTES = 32 * 2**20
MAX_UNPACKED_BYTES = 16 * 2**30

_Buffered: TypeAlias = "io.BufferedReader[Any]"
_XLIFF_SUFFIX = re.compile(r"\.\w*(?:xliff|xlf)2?", re.IGNORECASE)
_PACKAGE_KEY = re.compile(r"[^/\\]+\.sdlproj|document\.mqxliff", re.IGNORECASE)
_GZIP = b"\x1f\x8b"
_SQLITE = b"SQLite format 3"
_OFFICE_PARTS = ("[Content_Types].xml", "mimetype")
# Within the first lines, the header's count of units; or, where that was deleted, a unit with a date and two languages.
_WORDFAST = re.compile(
    r"(?:[^\r\n]*+[\r\n]++){0,5}?"
    r'(?:"?%[^\r\n]*\t *"?%TU=|[0-9x]{8}~[0-9]{6}(?:\t[^\t\r\n]*){2}(?:\t[a-z]{2,3}(?:-\w+)*\t[^\t\r\n]*){2})',
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class Member:
    """An open file. It is closed when the next one is asked for."""

    label: str  # for messages
    name: str  # the file's own name, without .gz
    head: bytes  # its first bytes, which are still to be read
    stream: IO[bytes]
    is_named: bool = False  # by the user, rather than met in a folder or a zip
    path: Path | None = None  # if it is an ordinary file, and not packed
    holds_package: bool = False  # its content shows that, whatever its name

    @property
    def is_package(self) -> bool:
        return self.holds_package or (self.name.lower().endswith(PACKAGE_SUFFIXES) and not self.start.startswith("<"))

    @property
    def start(self) -> str:
        """The text of its head, less any leading white space. Only the ASCII in it is sure to be right."""
        encoding = marked_encoding(self.head) or Encoding("latin-1")
        text = self.head[len(encoding.bom) :].decode(encoding.name, "replace")
        return text.lstrip("\ufeff").lstrip()

    @property
    def is_database(self) -> bool:
        return self.head.startswith(_SQLITE)

    @property
    def is_wordfast_memory(self) -> bool:
        return _WORDFAST.match(self.start) is not None

    def read_whole(self) -> bytes:
        data = bytearray()
        while block := self.stream.read(BLOCK_BYTES):
            data += block
            if len(data) > MAX_FILE_BYTES:
                cause = f"the file is over the limit of {MAX_FILE_BYTES >> 20} MB for this format"
                raise InputError(cause, "Split it up, or convert it to TMX.", path=self.label)
        return bytes(data)


def files_in(path: Path, *, jobs: bool = False) -> list[Path]:
    """The path itself or, for a folder, the memories in and below it, in the order of their names.

    With `jobs`, XLIFF files and packages count as memories.
    """
    if not path.is_dir():
        return [path]
    suffixes = (*MEMORY_SUFFIXES, ".zip")
    named = (file for file in path.rglob("*") if _is_wanted(file.relative_to(path), suffixes, jobs=jobs))
    # OmegaT keeps machine translations in tm/mt, and nothing should be learned from those.
    files = [
        file for file in named if file.is_file() and not _is_machine_output(file, path) and not _is_other_text(file)
    ]
    if not files:
        raise _holds_no_memory("folder", path)
    return sorted(files, key=lambda file: file.parts)


def members_of(path: Path, warn: Warn, *, jobs: bool = False) -> Generator[Member, None, None]:
    for file in files_in(path, jobs=jobs):
        with open_file(file) as raw:
            holds_package = False
            stands_alone = file.name.lower().endswith(_WORKBOOK_SUFFIXES + PACKAGE_SUFFIXES)
            if raw.peek(4).startswith(ZIP_MARKS) and not stands_alone:
                archive = Archive(raw, str(file), file.stat().st_size)
                holds_package = jobs and package_key(archive) is not None
                if not holds_package and not any(entry.filename in _OFFICE_PARTS for entry in archive.entries):
                    yield from _zip_members(archive, file, warn, jobs=jobs)
                    continue
                raw.seek(0)
            member = _member(raw, str(file), printable_name(file), _Budget(file, raw.tell))
            on_disk = file if member.stream is raw and file.is_file() else None
            yield replace(member, is_named=file == path, path=on_disk, holds_package=holds_package)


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


def is_hidden(path: PurePath) -> bool:
    """Whether a relative path is hidden, or is what Office or macOS leaves beside a file."""
    return any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in path.parts)


def is_named_as_job(path: PurePath) -> bool:
    """Whether it has the ending of a package or of XLIFF, in any dialect."""
    return path.suffix.lower() in PACKAGE_SUFFIXES or _XLIFF_SUFFIX.fullmatch(path.suffix) is not None


def _is_wanted(path: PurePath, suffixes: tuple[str, ...], *, jobs: bool = False) -> bool:
    name = path.name.lower().removesuffix(".gz")
    return not is_hidden(path) and (name.endswith(suffixes) or (jobs and is_named_as_job(PurePath(name))))


def _is_other_text(file: Path) -> bool:
    """Whether a file is a .txt that is no memory, such as a read-me."""
    if not _is_wanted(PurePath(file.name), (_TEXT_SUFFIX,)):
        return False
    try:
        with open_file(file) as raw:
            return not _member(raw, str(file), file.name, _Budget(file, raw.tell)).is_wordfast_memory
    except InputError:
        return True


def _is_machine_output(file: Path, folder: Path) -> bool:
    parts = (folder.resolve().name, *file.relative_to(folder).parts)
    return any(parts[i : i + 2] == ("tm", "mt") for i in range(len(parts)))


def _holds_no_memory(kind: str, path: Path) -> InputError:
    cause = f"this {kind} holds no TMX, PO, MO, CSV or TSV file, no workbook, no Trados or Wordfast memory and no job"
    return InputError(cause, "Check that it is the right one.", path=path)


class _Budget:
    """Counts what one archive has unpacked to, against its own size."""

    def __init__(self, path: Path | str, packed: Callable[[], int]) -> None:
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

    def foresee(self, count: int) -> None:
        """Refuse at once what would pass a limit later."""
        self.spend(count)
        self.spend(-count)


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
            raise damaged_archive(error, self._label) from None
        if self._budget:
            self._budget.spend(count)
        return count


def damaged_archive(error: Exception | str, label: Path | str) -> InputError:
    return InputError(f"the archive is damaged or cut short ({error})", "Get a new copy of it.", path=label)


def _member(stream: _Buffered, label: str, name: str, budget: _Budget) -> Member:
    if stream.peek(2).startswith(_GZIP):
        stream = io.BufferedReader(_Unpacked(gzip.GzipFile(fileobj=stream), label, budget), BLOCK_BYTES)
    name = name[:-3] if name.lower().endswith(".gz") else name
    return Member(label, name, stream.peek(BLOCK_BYTES), stream)


class Archive:
    """A zip whose faults are InputErrors, and whose entries together are held to the limits."""

    def __init__(self, file: IO[bytes], label: str, size: int) -> None:
        try:
            self._zip = zipfile.ZipFile(file)
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
            raise damaged_archive(error, label) from None
        self.entries = self._zip.infolist()
        self.comment = self._zip.comment
        self.directory_offset = self._zip.start_dir
        self.budget = _Budget(label, lambda: size)

    @contextmanager
    def open(self, entry: zipfile.ZipInfo, label: str) -> Iterator[_Buffered]:
        self.budget.spend(entry.file_size)  # zipfile never reads past the declared size
        if not is_readable(entry):
            cause = "it has a password or an unusual kind of compression"
            raise InputError(cause, "Unpack the zip and give the folder.", path=label)
        try:
            opened = self._zip.open(entry)
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
            raise damaged_archive(error, label) from None
        with opened:
            yield io.BufferedReader(_Unpacked(cast(io.BufferedIOBase, opened), label, None), BLOCK_BYTES)


def is_readable(entry: zipfile.ZipInfo) -> bool:
    """zipfile unpacks bzip2 and LZMA without bound, whatever size is asked for."""
    return not entry.flag_bits & 1 and entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def package_key(archive: Archive) -> zipfile.ZipInfo | None:
    """The member that makes a zip a package: a Trados project, or memoQ's document."""
    return next((entry for entry in archive.entries if _PACKAGE_KEY.fullmatch(entry.filename)), None)


def _zip_members(archive: Archive, path: Path, warn: Warn, *, jobs: bool) -> Iterator[Member]:
    entries = sorted(archive.entries, key=lambda entry: entry.filename)
    # Some Windows programs write backslashes.
    names = [PurePosixPath(entry.filename.replace("\\", "/")) for entry in entries]
    named = zip(entries, names, strict=True)
    wanted = [(entry, name) for entry, name in named if _is_wanted(name, MEMORY_SUFFIXES, jobs=jobs)]
    if inner := [name for name in names if _is_wanted(name, (".zip",))]:
        warn(f"{path}: a zip inside a zip is not read ({inner[0]}). Unpack it first.")
    archive.budget.foresee(sum(entry.file_size for entry, _ in wanted))
    is_empty = True
    for entry, name in wanted:
        label = f"{path}/{entry.filename}"
        with archive.open(entry, label) as stream:
            member = _member(stream, label, name.name, archive.budget)
            if member.is_wordfast_memory or not _is_wanted(name, (_TEXT_SUFFIX,)):
                is_empty = False
                yield member
    if is_empty:
        raise _holds_no_memory("zip", path)
