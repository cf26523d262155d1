"""A folder of indexes: the user's cache, or the `index` folder of a store.

Each index is a folder named `FAMILY-RANDOM`. It counts only once its checksummed manifest is there, which is
written last. Its arrays are never changed afterwards, because other processes may have them mapped. One lock for
each family keeps two processes from learning the same memory, and a third from deleting it meanwhile.
"""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.atomic import write_text
from ebmt_cat.model import Progress, no_progress

DEFAULT_MEGABYTES = 4096
_MANIFEST = "manifest.json"
_ENTRY = re.compile(r"[0-9a-f]{16}-[0-9a-f]{8}")


def cache_folder() -> Path:
    if chosen := os.environ.get("EBMT_CAT_CACHE"):
        return Path(chosen).expanduser()
    import platformdirs

    return platformdirs.user_cache_path("ebmt-cat", appauthor=False)


def cache_shelf() -> "Shelf":
    return Shelf(cache_folder() / "indexes")


def family_of(*settings: object) -> str:
    """A name for the indexes that were learned with these settings."""
    return hashlib.sha256(json.dumps(settings, default=repr).encode()).hexdigest()[:16]


@dataclass(frozen=True, slots=True)
class Entry:
    folder: Path
    manifest: dict[str, Any]  # empty if the index is unfinished or damaged

    @property
    def index(self) -> Path:
        return self.folder / "engine"


class Shelf:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @contextmanager
    def locked(self, family: str, progress: Progress = no_progress) -> Iterator[None]:
        """Hold a family's lock. The system frees it if the process dies."""
        self.folder.parent.mkdir(0o700, parents=True, exist_ok=True)
        self.folder.mkdir(0o700, exist_ok=True)
        lock = self._lock(family)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            progress("Waiting for another process that is using this memory", 0, 0)
            lock.acquire()
        try:
            yield
        finally:
            lock.release()

    def entries(self, family: str = "") -> list[Entry]:
        """The indexes of one family or of all, the last used first."""
        found = []
        for folder in self.folder.glob(f"{family}*"):
            with suppress(OSError):
                if _ENTRY.fullmatch(folder.name):
                    found.append((folder.stat().st_mtime_ns, Entry(folder, _read_manifest(folder))))
        return [entry for _, entry in sorted(found, key=lambda item: item[0], reverse=True)]

    def put(self, family: str, save: Callable[[Path], None], manifest: dict[str, Any]) -> None:
        """Add an index. The caller holds the family's lock."""
        entry = Entry(self.folder / f"{family}-{os.urandom(4).hex()}", manifest)
        try:
            entry.folder.mkdir(0o700)
            entry.index.mkdir(0o700)
            save(entry.index)
            for file in _files(entry.index):
                with file.open("rb+") as stream:  # or a power cut could leave a manifest without its arrays
                    os.fsync(stream.fileno())
                _make_private(file)
            self.update(entry, manifest)
        except BaseException:
            self.discard(entry)
            raise

    def update(self, entry: Entry, manifest: dict[str, Any]) -> None:
        text = json.dumps(manifest)
        write_text(entry.folder / _MANIFEST, json.dumps({"sha256": _checksum(text), "manifest": manifest}))
        _make_private(entry.folder / _MANIFEST)

    def touch(self, entry: Entry) -> None:
        with suppress(OSError):
            os.utime(entry.folder)

    def discard(self, entry: Entry) -> bool:
        """Delete an index. On Windows, one that a process has mapped stays, as an unfinished one, for later."""
        with suppress(OSError):
            (entry.folder / _MANIFEST).unlink()
        shutil.rmtree(entry.folder, ignore_errors=True)
        return not entry.folder.exists()

    def trim(self, family: str) -> None:
        """Delete unfinished indexes, and the least recently used beyond the size limit.

        The caller holds the lock of `family`. The latest index stays, however large it is.
        """
        room = _limit_bytes()
        for place, entry in enumerate(self.entries()):
            room -= _size(entry.folder) if entry.manifest else 0
            if entry.manifest and (room >= 0 or place == 0):
                continue
            if entry.folder.name.startswith(family):
                self.discard(entry)
                continue
            with suppress(Timeout), self._lock(entry.folder.name[:16]).acquire(blocking=False):
                if entry.manifest or not _read_manifest(entry.folder):  # it may have been finished meanwhile
                    self.discard(entry)

    def clear(self, chosen: Callable[[Entry], bool] = lambda entry: True) -> tuple[int, int]:
        """Delete indexes, waiting for any that is being written. Return how many, and their bytes."""
        count = size = 0
        kept = []
        for entry in filter(chosen, self.entries()):
            with self.locked(entry.folder.name[:16]):
                count, size = count + 1, size + _size(entry.folder)
                if not self.discard(entry):
                    kept.append(entry.folder)
        if kept:
            remedy = "Stop `ebmt-cat serve` and close OmegaT, then delete that folder."
            raise InputError("an index is in use and could not be deleted", remedy, path=kept[0])
        return count, size

    def _lock(self, family: str) -> FileLock:
        return FileLock(self.folder / f"{family}.lock", mode=0o600)


def _limit_bytes() -> int:
    setting = os.environ.get("EBMT_CAT_CACHE_MB", "")
    return 2**20 * (int(setting) if setting.isdecimal() else DEFAULT_MEGABYTES)


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _read_manifest(folder: Path) -> dict[str, Any]:
    try:
        saved = json.loads((folder / _MANIFEST).read_bytes())
        manifest: dict[str, Any] = saved["manifest"]
        return manifest if saved["sha256"] == _checksum(json.dumps(manifest)) else {}
    except (OSError, ValueError, LookupError, TypeError):
        return {}


def _files(folder: Path) -> list[Path]:
    return [path for path in folder.rglob("*") if path.is_file()]


def _size(folder: Path) -> int:
    try:
        return sum(file.stat().st_size for file in _files(folder))
    except OSError:  # another process is deleting it
        return 0


def _make_private(file: Path) -> None:
    with suppress(OSError):  # some file systems have no permissions
        file.chmod(0o600)
