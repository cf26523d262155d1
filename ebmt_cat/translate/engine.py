"""The engine: one learned memory, in one language pair. Any number of threads may use it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, Self

from ebmt_cat.align.words.links import sure_pairs
from ebmt_cat.arrays import Array
from ebmt_cat.errors import DamagedIndexError
from ebmt_cat.learn import filling, inspection
from ebmt_cat.learn.index import files
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.learning import learn
from ebmt_cat.learn.reading.sides import learned_sides, written_positions
from ebmt_cat.model import (
    Chunk,
    ClassMember,
    Example,
    LanguagePair,
    LexiconEntry,
    Match,
    Progress,
    Proposal,
    Request,
    Segment,
    no_progress,
    plain,
)
from ebmt_cat.stages import AT_ONCE, Result, Staged, side_by_side
from ebmt_cat.text.measures import share_unedited
from ebmt_cat.threads import in_threads, thread_count
from ebmt_cat.translate.addition import add_examples
from ebmt_cat.translate.consistency import tasks_of
from ebmt_cat.translate.finish import confidence
from ebmt_cat.translate.held_back import held_back
from ebmt_cat.translate.locking import SharedLock
from ebmt_cat.translate.match.glossary import Glossary
from ebmt_cat.translate.match.query import Terms
from ebmt_cat.translate.options import Options
from ebmt_cat.translate.planning import Planner, with_nearest
from ebmt_cat.translate.plans import Plan
from ebmt_cat.translate.proposals import Searched, propose
from ebmt_cat.translate.search.decoder import Decoder
from ebmt_cat.translate.search.settings import SearchSettings, shipped
from ebmt_cat.translate.stored.choice import alike, ranked, with_text
from ebmt_cat.workers import in_processes

# Confidence is calibrated on a tenth of the memory, up to MOST_HELD_BACK units, if that makes at least the fewest.
FEWEST_HELD_BACK, MOST_HELD_BACK = 60, 240
# The models are trained again once the memory has grown by this share, but not for fewer or after more examples.
GROWTH = 0.2
FEWEST_ADDED, MOST_ADDED = 20, 3000
# Examples added together wait for each other in batches of this many, so that later ones can follow earlier ones.
ADDED_AT_ONCE = 16

# Starting a process takes about as long as this many segments do; it must also repeat the changes since saving.
SEGMENTS_FOR_A_PROCESS = 400
MOST_REPEATED = 2000

_DEFAULTS = Options()
_NO_TERMS: Terms = {}

# Examples that were added together, or an example's id and its new feedback.
Change = list[Example] | tuple[int, int]


class Saved(NamedTuple):
    """Where an engine is on disk, and what has happened to it since."""

    folder: Path
    checksum: int
    changes: tuple[Change, ...] = ()


class Engine:
    def __init__(self, index: Index, settings: SearchSettings | None = None) -> None:
        self.index = index
        self._decoder = Decoder(IndexView(index), settings or shipped())
        self._lock = SharedLock()
        self._saved: Saved | None = None
        self._glossary: tuple[object, Glossary] = (), Glossary((), index.languages)

    @classmethod
    def learn(
        cls,
        examples: Iterable[Example],
        languages: LanguagePair,
        *,
        classes: Sequence[ClassMember] = (),
        jobs: int | None = None,
        progress: Progress = no_progress,
        calibrate: bool = True,
    ) -> Self:
        """Learn from examples whose ids rise."""

        def hide(count: int) -> list[int]:
            wanted = min(count // 10, MOST_HELD_BACK)
            return held_back(count, wanted) if calibrate and wanted >= FEWEST_HELD_BACK else []

        index, hidden = learn(examples, languages, classes, hide, jobs, progress)
        if len(hidden):
            cls(index)._calibrate(hidden, jobs, progress)
            filling.count(index, hidden)
        return cls(index)

    @classmethod
    def open(cls, folder: Path) -> Self:
        """Map a saved engine. Raises DamagedIndexError if it has to be learned again."""
        index, checksum = files.load(folder)
        engine = cls(index)
        engine._saved = Saved(folder.resolve(), checksum)
        return engine

    def save(self, folder: Path) -> None:
        with self._lock.reading():
            self._saved = Saved(folder.resolve(), files.save(self.index, folder))

    @property
    def view(self) -> IndexView:
        """The index as it is now, for reading."""
        return self._decoder.view

    @property
    def languages(self) -> LanguagePair:
        return self.index.languages

    @property
    def last_id(self) -> int:
        with self._lock.reading():
            return self.view.id_of(-1) if len(self) else 0

    @property
    def needs_relearning(self) -> bool:
        learned = self.view.statistics.learned
        return len(self) - learned > min(max(GROWTH * learned, FEWEST_ADDED), MOST_ADDED)

    def __len__(self) -> int:
        return len(self.index)

    def add(self, examples: Iterable[Example]) -> None:
        """Learn more examples at once, in memory. Their ids must be above `last_id`."""
        waiting = iter(examples)
        while batch := list(islice(waiting, ADDED_AT_ONCE)):
            with self._lock.writing():
                with self._decoder.workspace() as space:
                    add_examples(self.index, batch, space.retriever, self._decoder.settings.analogy)
                self._decoder.follow(IndexView(self.index))
                self._note(batch)

    def set_feedback(self, example_id: int, feedback: int) -> None:
        with self._lock.writing():
            filling.set_feedback(self.index, self.view.number_of(example_id), feedback)
            self._note((example_id, feedback))

    def example(self, example_id: int) -> Example:
        with self._lock.reading():
            return self.view.example(self.view.number_of(example_id))

    def examples(self) -> Iterator[Example]:
        for number in range(len(self)):
            with self._lock.reading():
                example = self.view.example(number)
            yield example

    def quality(self, example_id: int) -> float:
        """From 0 to 1, how well an example's two sides align. Under 0.5 it is doubtful."""
        with self._lock.reading():
            return float(self.view.examples["quality"][self.view.number_of(example_id)])

    def links(self, example_id: int) -> list[tuple[int, int]]:
        """An example's word links, as positions of tokens."""
        with self._lock.reading():
            number = self.view.number_of(example_id)
            example, pairs = self.view.example(number), sure_pairs(self.view.tokens(number).links)
        sides = learned_sides(example)
        if sides == (example.source, example.target):
            return pairs
        source, target = map(written_positions, (example.source, example.target), sides)
        return [(source[i], target[j]) for i, j in pairs]

    def chunks(self, example_id: int) -> list[Chunk]:
        with self._lock.reading():
            return inspection.chunks_of(self.view, self.view.number_of(example_id))

    def lexicon(self) -> Iterator[LexiconEntry]:
        with self._lock.reading():
            return iter(inspection.lexicon_of(self.view))

    def matches(self, source: Segment, limit: int = 1) -> list[Match]:
        """The nearest examples, as a CAT tool would show them."""
        with self._lock.reading():
            same = ranked(with_text(alike(self.view, plain(source)), plain(source)), Request(source))
            return with_nearest(self._decoder, [Match(stored.example, 100) for stored in same], source, limit)

    def translate(self, request: Request, options: Options = _DEFAULTS) -> Proposal:
        (plan,) = self._plans([request], options)
        sources = list(dict.fromkeys(plan.searches))
        found = self._searches([(source, _NO_TERMS) for source in sources], options)
        return plan.finish({source: searched.proposal for source, searched in zip(sources, found, strict=True)})

    def translate_all(
        self,
        requests: Sequence[Request],
        options: Options = _DEFAULTS,
        *,
        jobs: int | None = None,
        progress: Progress = no_progress,
    ) -> list[Proposal]:
        """Translate a job. A repeated segment is searched once; a near-identical one keeps to the first's terms."""
        plans = self._plans(requests, options)
        new = list(dict.fromkeys(source for plan in plans for source in plan.searches))
        tasks = [
            [[new[number] for number in family] for family in task]
            for task in tasks_of([plain(source) for source in new])
        ]
        work = partial(self._translate_families, options)
        workers = min(thread_count(jobs), len(new) // SEGMENTS_FOR_A_PROCESS + 1) - 1
        results: Iterator[tuple[int, list[Proposal]]]
        if workers and self._saved:
            results = in_processes(work, (_twin, (self._saved, options)), tasks, workers)
        else:
            results = enumerate(in_threads(work, tasks, jobs))
        proposals: dict[Segment, Proposal] = {}
        for position, done in results:
            families = tasks[position]
            sources = chain((family[0] for family in families), *(family[1:] for family in families))
            proposals.update(zip(sources, done, strict=True))
            progress("Translating", len(proposals), len(new))
        return [plan.finish(proposals) for plan in plans]

    def search(self, source: Segment, options: Options = _DEFAULTS, terms: Terms = _NO_TERMS) -> Searched:
        """Translate a segment that has text, without looking for an exact match."""
        return self._searches([(source, terms)], options)[0]

    def _searches(self, sources: Iterable[tuple[Segment, Terms]], options: Options) -> list[Searched]:
        glossary = self._glossary_of(options)
        return self._in_stages(propose(self._decoder, source, options, glossary, terms) for source, terms in sources)

    def _plans(self, requests: Iterable[Request], options: Options) -> list[Plan]:
        glossary = self._glossary_of(options)
        return self._in_stages(Planner(self._decoder, options, glossary).plan(request) for request in requests)

    def _in_stages(self, works: Iterator[Staged[Result]]) -> list[Result]:
        """The index may change between one batch and the next."""
        results: list[Result] = []
        while True:
            with self._lock.reading():
                batch = side_by_side(islice(works, AT_ONCE))
            results += batch
            if len(batch) < AT_ONCE:
                return results

    def _translate_families(self, options: Options, families: list[list[Segment]]) -> list[Proposal]:
        """The proposals of the leaders, and then of their followers."""
        leaders = self._searches([(family[0], _NO_TERMS) for family in families], options)
        terms = [leader.terms if family[1:] else _NO_TERMS for leader, family in zip(leaders, families, strict=True)]
        followers = [(source, own) for own, family in zip(terms, families, strict=True) for source in family[1:]]
        return [searched.proposal for searched in (*leaders, *self._searches(followers, options))]

    def _note(self, change: Change) -> None:
        """Keep a change for worker processes to repeat, while that is quicker than doing without them."""
        if self._saved and len(self._saved.changes) < MOST_REPEATED:
            self._saved = self._saved._replace(changes=(*self._saved.changes, change))
        else:
            self._saved = None

    def _calibrate(self, hidden: Array, jobs: int | None, progress: Progress) -> None:
        examples = [self.view.example(number) for number in hidden.tolist()]
        plans = self._plans([Request(example.source) for example in examples], _DEFAULTS)
        new = [example for example, plan in zip(examples, plans, strict=True) if plan.searches]
        sources = [(example.source, _NO_TERMS) for example in new]
        batches = [sources[start : start + AT_ONCE] for start in range(0, len(new), AT_ONCE)]
        outcomes = chain.from_iterable(in_threads(partial(self._searches, options=_DEFAULTS), batches, jobs))
        estimates, shares = [], []
        for example, outcome in zip(new, outcomes, strict=True):
            estimates.append(outcome.estimate)
            shares.append(share_unedited(plain(outcome.proposal.target), plain(example.target)))
            progress("Calibrating confidence", len(shares), len(new))
        if len(new) >= FEWEST_HELD_BACK // 2:
            self.index.statistics.calibration = confidence.fit_line(estimates, shares)

    def _glossary_of(self, options: Options) -> Glossary:
        terms, glossary = self._glossary
        if terms is not options.glossary:
            glossary = Glossary(options.glossary, self.languages)
            self._glossary = options.glossary, glossary
        return glossary


def _twin(saved: Saved, options: Options) -> Callable[[list[list[Segment]]], list[Proposal]]:
    """In a worker process, an engine in the state of the one that started it."""
    index, checksum = files.load(saved.folder, is_checked=True)
    if checksum != saved.checksum:
        raise DamagedIndexError(f"The index in {saved.folder} has been replaced")
    engine = Engine(index)
    for change in saved.changes:
        if isinstance(change, list):
            engine.add(change)
        else:
            engine.set_feedback(*change)
    return partial(engine._translate_families, options)
