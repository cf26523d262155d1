"""Open a memory: files, a store or both, ready to translate and to learn."""

import threading
import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import Warn, ignore_warning
from ebmt_cat.formats.memories.reading import Wanted
from ebmt_cat.model import ClassMember, Example, LanguagePair, Progress, no_progress, plain
from ebmt_cat.store import confirmation
from ebmt_cat.store.records import Review, source_text
from ebmt_cat.store.store import Snapshot, Stamp, Store
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.layers import Layers
from ebmt_cat.workflow.cached_index import Sources, load_engine
from ebmt_cat.workflow.memory_languages import listed, settle_languages, store_lacks

_EDITOR = "confirmed in an editor"
# While clients teach, the store never rests. Comparing it for every request would then put them all in a queue.
_TEACHING_PAUSE_SECONDS = 1


class Memory:
    """An engine and the place where what it learns is kept. Threads can share one."""

    def __init__(
        self, engine: Engine, sources: Sources, opened: Snapshot, jobs: int | None, background: Engine | None = None
    ) -> None:
        self.engine = engine
        self.background = background
        self.languages = sources.languages
        self._sources = sources
        self._opened = opened
        self._last_stored = opened.last_id
        self._compared: Stamp | None = None  # the store's stamp when it was last compared with the engine
        self._compared_at = 0.0
        self._jobs = jobs
        self._confirmed: dict[str, list[Example]] = {}  # by source, where there is no store to remember them
        self._learning = threading.Lock()
        self._relearning = threading.Lock()
        self._following = threading.Lock()

    @property
    def layers(self) -> Layers:
        """What to translate with, as it is now."""
        return Layers(self.engine, self.background)

    def learn(self, examples: Sequence[Example]) -> int:
        """Take confirmed translations, so that each wins from the next segment on. Return how many were news.

        They are durable if there is a store. Memory files are never changed.
        """
        usable = [example for example in examples if plain(example.source).strip() and plain(example.target).strip()]
        if not usable:
            return 0
        review = Review(_EDITOR, self.languages, usable)
        with self._learning:
            store = self._sources.store
            return self._learn_durably(store, review) if store else self._learn_for_now(review)

    def relearn(self) -> None:
        """Learn afresh from all the examples. Other threads can translate and learn meanwhile."""
        with self._relearning:
            with self._learning:
                old, last_id = self.engine, self.engine.last_id
            known = takewhile(lambda example: example.id <= last_id, old.examples())
            new = Engine.learn(known, self.languages, classes=self._sources.classes, jobs=self._jobs)
            with self._learning:
                if old.last_id > last_id:
                    new.add([example for example in old.examples() if example.id > last_id])
                self.engine = new

    def follow_store(self, warn: Warn = ignore_warning) -> None:
        """Take in what other processes have added to the store or removed from it. Other callers wait meanwhile.

        A change that is still being written is not waited for. If the store cannot be read, the engine stays.
        """
        store = self._sources.store
        if store is None:
            return
        with self._following:
            if self._learning.locked() and time.monotonic() - self._compared_at < _TEACHING_PAUSE_SECONDS:
                return
            stamp = store.stamp()
            if (stamp is not None and stamp == self._compared) or store.is_busy():
                return
            try:
                if self._is_behind(store):
                    with self._relearning, self._learning:
                        self.engine, self._opened = load_engine(self._sources, self._jobs, no_progress, warn)
                        self._last_stored = self._opened.last_id
            except InputError as error:
                warn(f"{error} Until then, the examples read earlier are used.")
            self._compared, self._compared_at = stamp, time.monotonic()

    def _is_behind(self, store: Store) -> bool:
        if store.snapshot(self.languages, self._opened.last_id).mark != self._opened.mark:
            return True
        known, last_id = self._last_stored, store.snapshot(self.languages).last_id
        if last_id < known:  # a backup has been restored
            return True
        # Rows that `learn` is writing at this moment are no news, and it brings in all the others.
        return not self._learning.locked() and last_id > self._last_stored

    def _learn_durably(self, store: Store, review: Review) -> int:
        (result,) = store.add_reviews([review], from_editor=True)
        snapshot = store.snapshot(self.languages)
        # This also brings what other processes have added since.
        arrived = [example for _, example in store.units(snapshot, self._last_stored)]
        self.engine.add(self._numbered(arrived) if self._sources.tms else arrived)
        self._last_stored = max(self._last_stored, snapshot.last_id)
        return result.added + result.confirmed

    def _learn_for_now(self, review: Review) -> int:
        news = []
        for (_, text), confirmed in confirmation.by_source(confirmation.prepared([review])).items():
            known = self._confirmed.get(text, [])
            if not confirmation.already_win(confirmed, known):
                date = confirmation.winning_date([*known, *confirmed])
                news += [replace(example, date=date) for example in confirmed]
        numbered = self._numbered(news)
        self.engine.add(numbered)
        for example in numbered:
            self._confirmed.setdefault(source_text(example.source), []).append(example)
        return len(numbered)

    def _numbered(self, examples: list[Example]) -> list[Example]:
        return [replace(example, id=id_) for id_, example in enumerate(examples, self.engine.last_id + 1)]


def open_memory(
    tms: Sequence[Path] = (),
    store: Path | None = None,
    *,
    source_lang: str | None = None,
    target_lang: str | None = None,
    classes: Path | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
    warn: Warn = ignore_warning,
    allow_empty: bool = False,
    any_may_serve: bool = False,
    package: Path | None = None,
    confirmed: Path | None = None,
    backgrounds: Sequence[Path] = (),
) -> Memory:
    """Open the cached index, or learn and cache one. A language that is not given is taken from the memory.

    With `allow_empty`, a memory without examples in the languages is no error, and a missing store is created.
    With `any_may_serve`, it is enough that one of several has them.
    `package` is a job whose own memories join the others. `confirmed` is the one of `tms` that counts as reviewed.
    `backgrounds` are general memories, which are learned apart and only fill gaps.
    """
    tms = [*tms, package] if package else tms
    any_may_serve = any_may_serve and len(tms) + (store is not None) > 1
    if not tms and store is None and not (allow_empty and source_lang and target_lang):
        raise InputError("no memory was given", "Name a memory file or a store.")
    opened = None if store is None else Store(store)
    languages = settle_languages(tms, opened, source_lang, target_lang)
    members: tuple[ClassMember, ...] = ()
    if classes is not None:
        from ebmt_cat.formats.terms.classes import read_classes

        members = read_classes(classes, languages, warn)
    if opened is not None:
        if allow_empty and not opened.exists():
            opened.create()
        _check_store(opened, languages, warn, required=not tms and not allow_empty)
    sources = Sources(tuple(tms), opened, languages, members, allow_empty, any_may_serve, package, confirmed)
    engine, snapshot = load_engine(sources, jobs, progress, warn)
    if any_may_serve and not len(engine):
        cause = f"no memory has translations{Wanted(*languages).phrase()}"
        raise InputError(cause, "Name one that has, with --tm or --store.")
    general = Sources(tuple(backgrounds), None, languages, members, allow_empty, any_may_serve=len(backgrounds) > 1)
    background = load_engine(general, jobs, progress, warn)[0] if backgrounds else None
    return Memory(engine, sources, snapshot, jobs, background)


def _check_store(store: Store, languages: LanguagePair, warn: Warn, *, required: bool) -> None:
    serving = list(store.snapshot(languages).pairs.values())
    if not serving and required:
        raise store_lacks(store, store.pairs(), Wanted(*languages))
    if others := [pair for pair in serving if pair != languages]:
        warn(f"{store.folder}: took {listed(others)} for {listed([languages])}.")
