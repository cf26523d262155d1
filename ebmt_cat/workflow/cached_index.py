"""Get the engine for some memory files and a store: from its index where there is one, else by learning.

An index is reused when the files have the content that it was learned from, or still hold all of that in the same
order with a few units more, and when the store has only grown. The new examples are then added on opening. Any
other change, such as a removed or edited unit, means learning afresh, so no text outlives its place in a memory.

Ids: a store's examples keep their own, and those of files follow. With both, later additions take the next free ones.
"""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ebmt_cat import __version__
from ebmt_cat.errors import DamagedIndexError, InputError
from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.model import ClassMember, Example, LanguagePair, Progress
from ebmt_cat.store.records import columns_of, example_of
from ebmt_cat.store.shelf import Entry, Shelf, cache_shelf, family_of
from ebmt_cat.store.store import Snapshot, Store
from ebmt_cat.threads import together
from ebmt_cat.translate.engine import MOST_ADDED, Engine
from ebmt_cat.workflow.file_changes import MemoryFiles, growth
from ebmt_cat.workflow.outlines import Outlines
from ebmt_cat.workflow.warming import compile_engine

# Adding this many examples takes a quarter of a second. Past that, the index is saved with them in it.
_MOST_REPLAYED = 100
# Files with fewer examples are read again in a second or two, and get no outlines.
_FEWEST_OUTLINED = 20_000
_MANIFEST_VERSION = 4  # raise it when the fields change, or a reader gives other examples for the same file


@dataclass(frozen=True)
class Sources:
    """All that an engine is learned from."""

    tms: tuple[Path, ...]
    store: Store | None
    languages: LanguagePair
    classes: tuple[ClassMember, ...]
    allow_empty: bool
    any_may_serve: bool = False  # one of several memories may lack the languages
    package: Path | None = None  # the one of `tms` that is being translated, and gives only the memories in it
    confirmed: Path | None = None  # the one of `tms` that holds a person's own work, and counts as reviewed


@dataclass(frozen=True)
class _Manifest:
    """What a saved index holds. The fields are JSON as they stand."""

    paths: list[str]  # where the files were
    store: str  # and the store, if the index is not inside it
    content: str
    stamps: list[list[Any]]
    notes: list[str]  # the readers' warnings
    named: list[str]  # the files, as the warnings name them
    stored: list[Any]  # the store's last id, mark and pairs
    file_ids: list[int]  # the first and last id of the examples learned from the files
    added: list[list[Any]] = field(default_factory=list)  # examples that the files gained, and the index holds
    pending: list[list[Any]] = field(default_factory=list)  # and those that it does not
    renumbered: list[list[int]] = field(default_factory=list)  # ids in the store and in the index, where they differ


def load_engine(sources: Sources, jobs: int | None, progress: Progress, warn: Warn) -> tuple[Engine, Snapshot]:
    """The engine, and the state of the store that it knows."""
    loader = _Loader(sources, jobs, progress, warn)
    with ExitStack() as stack:
        try:
            stack.enter_context(loader.shelf.locked(loader.family, progress))
        except OSError as error:
            warn(f"{loader.shelf.folder}: no index can be kept here ({error.strerror}), so every run may be slow.")
            loader.may_write = False
        engine = loader.reuse()
        if engine is None:
            engine = loader.learn()
    return engine, loader.snapshot


def _most_additions(engine: Engine) -> int:
    """Adding an example costs about ten times as much as learning it with the rest."""
    return min(100 + len(engine) // 20, MOST_ADDED)


class _Loader:
    def __init__(self, sources: Sources, jobs: int | None, progress: Progress, warn: Warn) -> None:
        self._sources = sources
        self._jobs = jobs
        self._progress = progress
        self._warn = warn
        self._files = MemoryFiles(sources.tms)
        self._paths = [str(path.resolve()) for path in sources.tms]
        store = sources.store
        self._store_path = str(store.folder.resolve()) if store and sources.tms else ""
        self.shelf = Shelf(store.index_folder) if store and not sources.tms else cache_shelf()
        self.may_write = True
        self._outlines: Outlines | None = None  # of the present files, if they came with the search for new units
        # File names are part of the key because examples carry them as their origin.
        settings = sources.languages, sources.classes, sources.allow_empty and bool(sources.tms), self._files.names
        reading = sources.any_may_serve, sources.package is not None, sources.confirmed is not None
        self.family = family_of(__version__, _MANIFEST_VERSION, self._store_path, *settings, *reading)

    @cached_property
    def snapshot(self) -> Snapshot:
        store = self._sources.store
        return store.snapshot(self._sources.languages) if store else Snapshot({}, 0, "")

    def reuse(self) -> Engine | None:
        found = self._best_entry()
        if found is None:
            return None
        entry, saved = found
        compile_engine(self._jobs, self._progress)
        self._progress("Opening the memory", 0, 0)
        try:
            engine = Engine.open(entry.index)
        except DamagedIndexError:
            self._warn("The index of this memory is damaged or from another version, so it is being learned again.")
            self.shelf.discard(entry)
            return None
        size = len(engine)
        manifest = self._for_present_files(entry, saved, engine)
        caught_up = manifest and self._catch_up(engine, manifest)
        if manifest is None or caught_up is None:
            return None
        self._repeat_notes(manifest)
        self.shelf.touch(entry)
        if len(engine) - size > _MOST_REPLAYED:
            self._keep(engine, replace(caught_up, paths=self._paths))
        elif manifest != saved and self.may_write and self._files.are_unchanged():
            with suppress(InputError):  # the index serves just as well; the next run has a little more to do
                self.shelf.update(entry, vars(manifest))
            if manifest.content != saved.content:
                self._keep_outlines(entry, manifest, self._outlines_for(manifest))
        return engine

    def learn(self) -> Engine:
        sources, files, notes = self._sources, self._files, list[str]()
        content, first_id = files.content, self.snapshot.last_id + 1

        def examples() -> Iterator[Example]:
            yield from self._stored(0)
            yield from self._read(notes, first_id)
            compile_engine(self._jobs, self._progress)  # only now, so that a faulty file is refused without the wait

        engine = Engine.learn(
            examples(), sources.languages, classes=sources.classes, jobs=self._jobs, progress=self._progress
        )
        named, file_ids = [str(path) for path in sources.tms], [first_id, engine.last_id]
        manifest = _Manifest(
            self._paths, self._store_path, content, files.stamps, notes, named, self._store_state(), file_ids
        )
        self._repeat_notes(manifest)
        self._keep(engine, manifest)
        return engine

    def _best_entry(self) -> tuple[Entry, _Manifest] | None:
        """The index of this very content, or else the last one of the files at these paths."""
        saved = [(entry, _Manifest(**entry.manifest)) for entry in self.shelf.entries(self.family) if entry.manifest]
        usable = [(entry, manifest) for entry, manifest in saved if self._store_has_only_grown(manifest)]
        candidates = chain(
            (found for found in usable if self._files.stamps and found[1].stamps == self._files.stamps),
            (found for found in usable if found[1].content == self._files.content),
            (found for found in usable if found[1].paths == self._paths),
        )
        return next(candidates, None)

    def _keep(self, engine: Engine, manifest: _Manifest) -> None:
        if not (self.may_write and self._files.are_unchanged()):
            return
        self._progress("Saving the index", 0, 0)
        for entry in self.shelf.entries(self.family):
            if not entry.manifest or entry.manifest["paths"] == self._paths:
                self.shelf.discard(entry)
        outlines = together(partial(self._outlines_for, manifest), partial(self._save, engine, manifest), self._jobs)[0]
        for entry in self.shelf.entries(self.family):
            if entry.manifest.get("paths") == self._paths:
                self._keep_outlines(entry, manifest, outlines)
        self.shelf.trim(self.family)

    def _save(self, engine: Engine, manifest: _Manifest) -> None:
        try:
            self.shelf.put(self.family, engine.save, vars(manifest))
        except (OSError, InputError) as error:
            cause = error.cause if isinstance(error, InputError) else error.strerror or "the disk may be full"
            self._warn(f"{self.shelf.folder}: the index could not be saved ({cause}), so the next run learns again.")

    def _outlines_for(self, manifest: _Manifest) -> Outlines | None:
        first, last = manifest.file_ids
        if last - first + 1 < _FEWEST_OUTLINED:
            return None
        return self._outlines or Outlines.of(self._files, self._sources.languages)

    def _keep_outlines(self, entry: Entry, manifest: _Manifest, outlines: Outlines | None) -> None:
        if outlines and self._files.are_unchanged():
            outlines.save(entry.folder, manifest.content)

    def _store_state(self) -> list[Any]:
        return [self.snapshot.last_id, self.snapshot.mark, sorted(self.snapshot.pairs)]

    def _store_has_only_grown(self, manifest: _Manifest) -> bool:
        last_id, mark, pair_ids = manifest.stored
        if self._sources.store is None:
            return True
        then = self._sources.store.snapshot(self._sources.languages, last_id)
        return bool(then.mark == mark and set(pair_ids) <= then.pairs.keys())

    def _for_present_files(self, entry: Entry, manifest: _Manifest, engine: Engine) -> _Manifest | None:
        """The manifest for the files as they are now, unless they have changed in another way than by growing."""
        files = self._files
        if (files.stamps and files.stamps == manifest.stamps) or files.content == manifest.content:
            return replace(manifest, stamps=files.stamps)
        self._progress("Looking for what is new in the memory", 0, 0)
        sources, most = self._sources, _most_additions(engine)
        earlier = Outlines.load(entry.folder, manifest.content)
        if earlier and (gain := earlier.gain(files, sources.languages, self._notes(manifest), sources.confirmed, most)):
            self._outlines = gain.outlines
            notes, pending = gain.notes, [*manifest.pending, *map(columns_of, gain.examples)]
        else:
            notes, (first, last) = [], manifest.file_ids
            learned = (example for example in engine.examples() if first <= example.id <= last)
            new = growth(self._read(notes, 1), learned, map(example_of, manifest.added), most)
            if new is None:
                return None
            pending = [columns_of(example) for example in new]
        named = [str(path) for path in sources.tms]
        return replace(manifest, content=files.content, stamps=files.stamps, notes=notes, named=named, pending=pending)

    def _catch_up(self, engine: Engine, manifest: _Manifest) -> _Manifest | None:
        """Add what the index lacks, and describe the result; or None if it is better to learn afresh."""
        last_stored, most = manifest.stored[0], _most_additions(engine)
        stored = list(islice(self._stored(last_stored), most + 1))
        new = [*stored, *map(example_of, manifest.pending)]
        if len(new) > most:
            return None
        renumbered = manifest.renumbered
        if self._sources.tms:
            new = [replace(example, id=id_) for id_, example in enumerate(new, engine.last_id + 1)]
            renumbered = renumbered + [[old.id, example.id] for old, example in zip(stored, new, strict=False)]
        if self._sources.store:
            self._apply_feedback(engine, self._sources.store.feedback(last_stored), manifest)
        if new:
            self._progress("Adding new examples", 0, 0)
            engine.add(new)
            if engine.needs_relearning:
                return None
        added = manifest.added + manifest.pending
        return replace(manifest, stored=self._store_state(), added=added, pending=[], renumbered=renumbered)

    def _apply_feedback(self, engine: Engine, values: dict[int, int], manifest: _Manifest) -> None:
        ids = {pair[0]: pair[1] for pair in manifest.renumbered}
        for stored, value in values.items():
            if stored in ids or stored < manifest.file_ids[0] or not self._sources.tms:
                with suppress(KeyError):  # it is of another language pair, or no longer in use
                    engine.set_feedback(ids.get(stored, stored), value)

    def _stored(self, after: int) -> Iterator[Example]:
        if store := self._sources.store:
            for _, example in store.units(self.snapshot, after):
                yield example

    def _read(self, notes: list[str], first_id: int) -> Iterator[Example]:
        examples = chain.from_iterable(self._read_file(path, notes.append) for path in self._sources.tms)
        for id_, example in enumerate(examples, first_id):
            # Nothing else has it yet, and a copy would cost a tenth of the time that reading it does.
            object.__setattr__(example, "id", id_)
            yield example

    def _read_file(self, path: Path, warn: Warn) -> Iterator[Example]:
        from ebmt_cat.formats.job_memories import read_finished_job  # slow to import, and a cached memory is not read

        sources = self._sources
        if path == sources.package:
            return self._read_package(path, warn)
        allow_empty = sources.allow_empty or sources.any_may_serve
        examples = read_memories([path], sources.languages, warn, allow_empty=allow_empty, read_job=read_finished_job)
        if path == sources.confirmed:
            examples = (replace(example, reviewed=True) for example in examples)
        if first := next(examples, None):
            return chain([first], examples)
        if sources.any_may_serve:
            warn(f"{path}: it has no translations from {' to '.join(sources.languages)}.")
        return iter(())

    def _read_package(self, path: Path, warn: Warn) -> Iterator[Example]:
        """The user did not ask for its memory, so a fault there stops nothing while there is another."""
        from ebmt_cat.formats.job_memories import read_package_memories

        sources = self._sources
        try:
            yield from read_memories([path], sources.languages, warn, read_job=read_package_memories)
        except InputError as error:
            if len(sources.tms) == 1 and sources.store is None:
                cause = f"the package's memory cannot be used: {error.cause}"
                raise InputError(cause, "Name another with --tm or --store.", path=error.path) from None
            warn(f"{error.path}: the package's memory was left out: {error.cause}.")

    def _repeat_notes(self, manifest: _Manifest) -> None:
        """Give the readers' warnings, whether or not the files had to be read."""
        for note in self._notes(manifest):
            self._warn(note)

    def _notes(self, manifest: _Manifest) -> list[str]:
        """The readers' warnings, under the names that the files have this time."""
        names = list(zip(manifest.named, self._sources.tms, strict=False))
        return [
            next((f"{new}{note[len(old) :]}" for old, new in names if note.startswith(old)), note)
            for note in manifest.notes
        ]
