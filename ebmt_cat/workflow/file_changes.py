"""The files of a memory as the cache sees them: what identifies their content, and how they have grown."""

import hashlib
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import files_in, open_file
from ebmt_cat.model import Example

# Files up to this size are hashed every time. Larger ones are trusted while their size and times are unchanged.
_ALWAYS_HASHED_BYTES = 16 * 2**20
# FAT keeps times to two seconds, so a file as fresh as this could change again without showing it.
_SETTLING_NANOSECONDS = 2 * 10**9


class MemoryFiles:
    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = [file for path in paths for file in files_in(path, jobs=True)]
        self._status = self._present_status()
        self.names = [file.name for file in self.paths]
        is_large = sum(status[1] for status in self._status) > _ALWAYS_HASHED_BYTES
        is_settled = all(abs(time.time_ns() - status[2]) > _SETTLING_NANOSECONDS for status in self._status)
        # What stands for the content while it stays the same; empty where the content must be hashed.
        self.stamps = self._status if is_large and is_settled else []

    @cached_property
    def digests(self) -> list[str]:
        digests = []
        for file in self.paths:
            with open_file(file) as stream:
                digests.append(hashlib.file_digest(stream, "sha256").hexdigest())
        return digests

    @property
    def content(self) -> str:
        return hashlib.sha256(" ".join(self.digests).encode()).hexdigest()

    def are_unchanged(self) -> bool:
        """Whether nothing has written to the files since they were first looked at."""
        return self._status == self._present_status()

    def _present_status(self) -> list[list[Any]]:
        found = []
        for file in self.paths:
            if not file.is_file():
                cause = "this is not an ordinary file" if file.exists() else "there is no such file"
                raise InputError(cause, "Check the name and the folder.", path=file)
            status = file.stat()
            found.append([str(file.resolve()), status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino])
        return found


def growth(
    now: Iterable[Example], learned: Iterator[Example], added: Iterable[Example], most: int
) -> list[Example] | None:
    """The examples that are new, if `now` still holds all the learned ones in their order and all the added ones.

    None if it does not, or if there are more than `most`.
    """
    expected = map(_identity, learned)
    next_expected = next(expected, None)
    unseen = Counter(map(_identity, added))
    new: list[Example] = []
    for example in now:
        identity = _identity(example)
        if identity == next_expected:
            next_expected = next(expected, None)
        elif unseen[identity]:
            unseen[identity] -= 1
        elif len(new) < most:
            new.append(example)
        else:
            return None
    return new if next_expected is None and not unseen.total() else None


def _identity(example: Example) -> tuple[object, ...]:
    """All but the id, and the neighbours that inserting a unit would change."""
    context = example.context if example.reviewed else (example.key, example.plural)
    return example.source, example.target, example.date, example.origin, example.feedback, example.links, context
