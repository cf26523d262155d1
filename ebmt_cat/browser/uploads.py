"""The private folder of one run, and the files that are sent into it.

A file is announced with its size, so that one over a limit is refused before any of it is sent. It then comes in
pieces, none larger than the body of any other request.
"""

import secrets
import shutil
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from filelock import FileLock, Timeout

from ebmt_cat.browser.clients import PRIVATE
from ebmt_cat.browser.file_names import distinct, safe_name
from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.atomic import write_error

MOST_FILES = 200
MOST_MEGABYTES = 2048  # for the files of one upload together
# An upload that has had no piece for this long was left by a page that has closed.
ABANDONED_SECONDS = 600


@contextmanager
def run_folder(data: Path) -> Iterator[Path]:
    """A folder that is deleted at the end. Those of runs that crashed go first; a live run holds its lock."""
    runs = data / "runs"
    runs.mkdir(PRIVATE, parents=True, exist_ok=True)
    for left in [path for path in runs.iterdir() if path.is_dir()]:
        with suppress(Timeout), _holding(left):
            pass
    folder = runs / secrets.token_hex(4)
    with _holding(folder):
        folder.mkdir(PRIVATE)
        yield folder


@contextmanager
def _holding(folder: Path) -> Iterator[None]:
    lock = FileLock(folder.with_suffix(".lock"), mode=0o600)
    lock.acquire(blocking=False)
    try:
        yield
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        lock.release()
        with suppress(OSError):
            Path(lock.lock_file).unlink()


@dataclass
class Upload:
    folder: Path
    sizes: dict[Path, int]
    touched: float = field(default_factory=time.monotonic)


class Uploads:
    """Those that no task has taken yet. Threads can share it."""

    def __init__(self, run: Path) -> None:
        self._run = run
        self._open: dict[str, Upload] = {}
        self._lock = threading.Lock()

    def begin(self, files: Sequence[tuple[str, int]]) -> str:
        """Make an empty file for each name and size, and return the upload's id."""
        self._check_limits(files)
        folder = self._run / secrets.token_hex(4)
        folder.mkdir(PRIVATE)
        names = distinct(safe_name(name) for name, _ in files)
        upload = Upload(folder, {folder / name: size for name, (_, size) in zip(names, files, strict=True)})
        with self._lock:
            self._open[folder.name] = upload
        for path in upload.sizes:
            path.touch(0o600)
        return folder.name

    def append(self, upload_id: str, number: int, offset: int, piece: bytes) -> None:
        with self._lock:
            upload = self._open.get(upload_id)
            if upload is None or number >= len(upload.sizes):
                raise _broken()
            path, size = list(upload.sizes.items())[number]
            if offset != path.stat().st_size or offset + len(piece) > size:
                raise _broken()
            upload.touched = time.monotonic()
            try:
                with path.open("ab") as stream:
                    stream.write(piece)
            except OSError as error:
                raise write_error(error, Path(path.name)) from None

    def take(self, upload_id: str) -> tuple[Path, ...]:
        """Hand over the files of a complete upload. The caller deletes their folder."""
        with self._lock:
            upload = self._open.get(upload_id)
            if upload is None or any(path.stat().st_size != size for path, size in upload.sizes.items()):
                raise _broken()
            return tuple(self._open.pop(upload_id).sizes)

    def discard(self, upload_id: str) -> None:
        with self._lock:
            if upload := self._open.pop(upload_id, None):
                shutil.rmtree(upload.folder, ignore_errors=True)

    def discard_abandoned(self) -> None:
        for upload_id, upload in self._open.copy().items():
            if time.monotonic() - upload.touched > ABANDONED_SECONDS:
                self.discard(upload_id)

    def _check_limits(self, files: Sequence[tuple[str, int]]) -> None:
        total = sum(size for _, size in files)
        if not 0 < len(files) <= MOST_FILES:
            raise InputError(f"The page takes 1 to {MOST_FILES} files at a time", "Give them in smaller groups.")
        if total > MOST_MEGABYTES * 2**20:
            cause = f"The page takes {MOST_MEGABYTES:,} MB at a time, and this is {-(-total // 2**20):,} MB"
            raise InputError(cause, "Give fewer files at once, or zip a large memory.")
        if total > shutil.disk_usage(self._run).free:
            raise InputError("The disk has no room for a copy of these files", "Free some space and try again.")


def _broken() -> InputError:
    return InputError("The files did not arrive whole", "Choose them again.")
