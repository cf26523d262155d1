"""Get the engine for some memory files and a store: from its index where there is one, else by learning.

An index is reused when the files have the content that it was learned from, or still hold all of that in the same
order with a few units more, and when the store has only grown. The new examples are then added on opening. Any
other change, such as a removed or edited unit, means learning afresh, so no text outlives its place in a memory.

Ids: a store's examples keep their own, and those of files follow.
"""

import hashlib
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ebmt_cat import __version__
from ebmt_cat.errors import DamagedIndexError, InputError
from ebmt_cat.formats.containers import files_in, open_file
from ebmt_cat.formats.decoding import Warn
from ebmt_cat.formats.memories import read_memories
from ebmt_cat.model import ClassMember, Example, LanguagePair, Progress
from ebmt_cat.store.records import columns_of, example_of
from ebmt_cat.store.shelf import Shelf, cache_shelf, family_of
from ebmt_cat.store.store import Snapshot, Store
from ebmt_cat.translate.engine import Engine

# Files up to this size are hashed every time. Larger ones are trusted while their size and times are unchanged.
_ALWAYS_HASHED_BYTES = 16 * 2**20
# FAT keeps times to two seconds, so a file as fresh as this could change again without showing it.
_SETTLING_NANOSECONDS = 2 * 10**9


@dataclass(frozen=True)
class Sources:
    """All that an engine is learned from."""

    tms: tuple[Path, ...]
    store: Store | None
    languages: LanguagePair
    classes: tuple[ClassMember, ...]
    allow_empty: bool


def load_engine(sources: Sources, jobs: int | None, progress: Progress, warn: Warn) -> tuple[Engine, int]:
    """The engine, and the id of the last row of the store that it knows."""
    loader = _Loader(sources, progress, warn)
    with ExitStack() as stack:
        try:
            stack.enter_context(loader.shelf.locked(loader.family, progress))
            writable = True
        except OSError as error:
            warn(f"{loader.shelf.folder}: no index can be kept here ({error.strerror}), so every run may be slow.")
            writable = False
        engine = loader.reuse()
        if engine is None:
            engine = loader.learn(jobs, keep=writable)
    return engine, loader.snapshot.last_id


def most_additions(size: int) -> int:
    """How many examples are worth adding each time that an index of this size is opened, rather than relearning."""
    return 100 + size // 100


class _Loader:
    def __init__(self, sources: Sources, progress: Progress, warn: Warn) -> None:
        self._sources = sources
        self._progress = progress
        self._warn = warn
        self._files = [file for path in sources.tms for file in files_in(path)]
        store = sources.store
        self.shelf = Shelf(store.index_folder) if store and not sources.tms else cache_shelf()
        # File names are part of the key because examples carry them as their origin.
        names = [file.name for file in self._files]
        self.family = family_of(
            __version__, sources.languages, sources.classes, sources.allow_empty and bool(sources.tms), names
        )
        self._place = {
            "paths": [str(path.resolve()) for path in sources.tms],
            "store": str(store.folder.resolve()) if store and sources.tms else "",
        }

    @cached_property
    def snapshot(self) -> Snapshot:
        store = self._sources.store
        return store.snapshot(self._sources.languages) if store else Snapshot({}, 0, "")

    def reuse(self) -> Engine | None:
        entries = [entry for entry in self.shelf.entries(self.family) if entry.manifest]
        entries = [entry for entry in entries if self._store_has_only_grown(entry.manifest)]
        stamps = self._stamps
        entry = next((entry for entry in entries if stamps and entry.manifest["stamps"] == stamps), None)
        unchanged = entry is not None
        entry = entry or next((entry for entry in entries if entry.manifest["content"] == self._content), None)
        entry = entry or next((entry for entry in entries if entry.manifest["place"] == self._place), None)
        if entry is None:
            return None
        try:
            self._progress("Opening the memory", 0, 0)
            engine = Engine.open(entry.index)
            manifest = entry.manifest if unchanged else self._brought_up_to_date(entry.manifest, engine)
            if manifest is None or not self._catch_up(engine, manifest):
                return None
        except DamagedIndexError:
            self._warn("The index of this memory is damaged or from another version, so it is being learned again.")
            self.shelf.discard(entry)
            return None
        if manifest != entry.manifest and self._files_are_still():
            with suppress(InputError):  # the index serves just as well; the next run has a little more to do
                self.shelf.update(entry, manifest)
        self.shelf.touch(entry)
        self._repeat_notes(manifest)
        return engine

    def learn(self, jobs: int | None, *, keep: bool) -> Engine:
        sources, notes = self._sources, list[str]()
        manifest = {
            "place": self._place,
            "store": [self.snapshot.last_id, self.snapshot.mark, sorted(self.snapshot.pairs)],
            **self._files_manifest([], notes),
        }
        examples = chain(self._stored(0), self._read(notes, self.snapshot.last_id + 1))
        engine = Engine.learn(examples, sources.languages, classes=sources.classes, jobs=jobs, progress=self._progress)
        self._repeat_notes(manifest)
        if keep and self._files_are_still():
            self._keep(engine, manifest)
        return engine

    def _keep(self, engine: Engine, manifest: dict[str, Any]) -> None:
        self._progress("Saving the index", 0, 0)
        for entry in self.shelf.entries(self.family):
            if not entry.manifest or entry.manifest["place"] == self._place:
                self.shelf.discard(entry)
        try:
            self.shelf.put(self.family, engine.save, manifest)
        except (OSError, InputError) as error:
            cause = error.cause if isinstance(error, InputError) else error.strerror or error
            self._warn(f"{self.shelf.folder}: the index could not be saved ({cause}), so the next run learns again.")
        self.shelf.trim(self.family)

    def _store_has_only_grown(self, manifest: dict[str, Any]) -> bool:
        last_id, mark, pair_ids = manifest["store"]
        store = self._sources.store
        if store is None:
            return not mark
        then = store.snapshot(self._sources.languages, last_id)
        return bool(then.mark == mark and set(pair_ids) <= then.pairs.keys())

    def _brought_up_to_date(self, manifest: dict[str, Any], engine: Engine) -> dict[str, Any] | None:
        """The manifest for the files as they are now, unless they have changed in another way than by growing."""
        if manifest["content"] == self._content:
            return {**manifest, "stamps": self._stamps}
        notes: list[str] = []
        learned = (example for example in engine.examples() if example.id > manifest["store"][0])
        expected, added, limit = next(learned, None), list[Example](), most_additions(len(engine))
        for example in self._read(notes, 1):
            if expected is not None and _is_same_unit(example, expected):
                expected = next(learned, None)
            elif len(added) < limit:
                added.append(example)
            else:
                return None
        return {**manifest, **self._files_manifest(added, notes)} if expected is None else None

    def _catch_up(self, engine: Engine, manifest: dict[str, Any]) -> bool:
        """Add what came after the index was learned, unless that is so much that it should be learned again."""
        last_stored, limit = manifest["store"][0], most_additions(len(engine))
        added = [*islice(self._stored(last_stored), limit + 1), *map(example_of, manifest["added"])]
        if len(added) > limit:
            return False
        if self._sources.tms:
            added = [replace(example, id=id_) for id_, example in enumerate(added, engine.last_id + 1)]
        if self._sources.store:
            for example_id, value in self._sources.store.feedback(last_stored).items():
                with suppress(LookupError):  # it is of another language pair, or no longer in use
                    engine.set_feedback(example_id, value)
        if added:
            self._progress("Adding new examples", 0, 0)
            engine.add(added)
        return not (added and engine.needs_relearning)

    def _stored(self, after: int) -> Iterator[Example]:
        if store := self._sources.store:
            for _, example in store.units(self.snapshot, after):
                yield example

    def _read(self, notes: list[str], first_id: int) -> Iterator[Example]:
        sources = self._sources
        examples = read_memories(sources.tms, sources.languages, notes.append, allow_empty=sources.allow_empty)
        for id_, e in enumerate(examples, first_id):  # dataclasses.replace() takes twice as long
            yield Example(
                e.source, e.target, id_, e.origin, e.date, e.previous, e.following, e.reviewed, e.feedback, e.links
            )

    def _files_manifest(self, added: list[Example], notes: list[str]) -> dict[str, Any]:
        return {
            "stamps": self._stamps,
            "content": self._content,
            "added": [columns_of(example) for example in added],
            "notes": notes,
            "named": [str(path) for path in self._sources.tms],
        }

    def _repeat_notes(self, manifest: dict[str, Any]) -> None:
        """Give the readers' warnings, whether or not the files had to be read, under the names used this time."""
        for note in manifest["notes"]:
            names = zip(manifest["named"], self._sources.tms, strict=False)
            self._warn(next((f"{new}{note[len(old) :]}" for old, new in names if note.startswith(old)), note))

    @cached_property
    def _status(self) -> list[list[Any]]:
        return _status_of(self._files)

    def _files_are_still(self) -> bool:
        return self._status == _status_of(self._files)

    @cached_property
    def _stamps(self) -> list[list[Any]]:
        """What stands for the files' content while it stays the same; empty where the content must be hashed."""
        is_large = sum(status[1] for status in self._status) > _ALWAYS_HASHED_BYTES
        is_settled = all(abs(time.time_ns() - status[2]) > _SETTLING_NANOSECONDS for status in self._status)
        return self._status if is_large and is_settled else []

    @cached_property
    def _content(self) -> str:
        digests = []
        for file in self._files:
            with open_file(file) as stream:
                digests.append(hashlib.file_digest(stream, "sha256").hexdigest())
        return hashlib.sha256(" ".join(digests).encode()).hexdigest()


def _status_of(files: list[Path]) -> list[list[Any]]:
    found = []
    for file in files:
        if not file.is_file():
            cause = "this is not an ordinary file" if file.exists() else "there is no such file"
            raise InputError(cause, "Check the name and the folder.", path=file)
        status = file.stat()
        found.append([str(file.resolve()), status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino])
    return found


def _is_same_unit(new: Example, old: Example) -> bool:
    """Whether two examples differ at most in their ids, and in the neighbours that an inserted unit changes."""
    return (
        (new.source, new.target, new.date, new.origin) == (old.source, old.target, old.date, old.origin)
        and (new.reviewed, new.feedback, new.links) == (old.reviewed, old.feedback, old.links)
        and (not new.reviewed or (new.previous, new.following) == (old.previous, old.following))
    )
