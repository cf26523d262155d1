"""From a passage to its best candidate: one lattice, and one search for each plan."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn import language_model
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.trained.order import new_order_space
from ebmt_cat.stages import Staged, alone
from ebmt_cat.translate.lattice.adaptation import templates_for
from ebmt_cat.translate.lattice.arcs import PackedArcs, arcs_in, new_lattice, with_arcs
from ebmt_cat.translate.lattice.backoff import Backoff
from ebmt_cat.translate.lattice.constraints import Constraints, obeying
from ebmt_cat.translate.lattice.fragments import add_fragments, new_extractor
from ebmt_cat.translate.lattice.overlap import add_overlaps
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.lattice.terms import glossary_arcs, respecting_terms
from ebmt_cat.translate.match.blend import blend, new_blender
from ebmt_cat.translate.match.query import Passage, Query
from ebmt_cat.translate.match.retrieval import Retriever
from ebmt_cat.translate.search.beam import new_searcher
from ebmt_cat.translate.search.candidates import Candidate, candidate_of
from ebmt_cat.translate.search.choice import Agreement, choose, new_chooser
from ebmt_cat.translate.search.draws import new_draws, search_and_draw
from ebmt_cat.translate.search.fluency import new_fluency, tabulate_targets
from ebmt_cat.translate.search.plans import Plans, plans_of
from ebmt_cat.translate.search.ranking import Ranking, ranking_of
from ebmt_cat.translate.search.reordering import new_reordering, tabulate_order
from ebmt_cat.translate.search.rescoring.forms import form_models
from ebmt_cat.translate.search.rescoring.nearest import note_nearest
from ebmt_cat.translate.search.rescoring.networks import Judges, new_rescorer, rescore
from ebmt_cat.translate.search.scoring import Scene, score_arcs
from ebmt_cat.translate.search.settings import Effort, SearchSettings
from ebmt_cat.translate.search.survey import Survey, survey_of
from ebmt_cat.translate.search.whole import CloseMatch
from ebmt_cat.translate.search.word_scores import new_word_scorer

# This many of the most alike examples are read first for fragments, and their targets are a language model.
NEAREST = 10
# A match is close from this similarity, by class.
CLOSE = 0.7
_FREE = Constraints()


class Groundwork(NamedTuple):
    """What all the searches of one passage share."""

    passage: Passage
    retrieved: Array  # see `Retriever.retrieve`
    nearest: Array
    blend: Array
    match: CloseMatch

    @property
    def is_close(self) -> bool:
        return bool(len(self.match.target))


class Task(NamedTuple):
    """All that one search takes from outside the kernels."""

    groundwork: Groundwork
    constraints: Constraints
    templates: list[Template | None]  # None is assembly
    plans: Plans
    arcs: PackedArcs
    free: int  # how many of those are for free steps
    glossary_texts: list[str]  # see `glossary_arcs`


@dataclass(frozen=True)
class Decoding:
    """What a search found. Nothing in it belongs to the working space."""

    passage: Passage
    retrieved: Array
    glossary_texts: list[str]
    candidate: Candidate
    agreement: Agreement
    survey: Survey


class Prepared(NamedTuple):
    """A scored lattice and the plans through it. It lasts until its working space is used again."""

    scene: Scene
    ranking: Ranking
    plans: Plans


class Described(NamedTuple):
    """A candidate, with the networks' inputs for each of its words and each of the input's."""

    candidate: Candidate
    target: Array
    source: Array


class Workspace:
    """The arrays that one thread reuses from passage to passage."""

    def __init__(self, settings: SearchSettings) -> None:
        self.retriever = Retriever()
        self.blender = new_blender()
        self.lattice = new_lattice()
        self.extractor = new_extractor()
        self.order_space = new_order_space()
        self.reordering = new_reordering()
        self.fluency = new_fluency()
        self.word_scorer = new_word_scorer()
        self.states = language_model.new_states(1)[0]
        efforts = settings.effort, settings.close_effort
        self.searcher = new_searcher(max(width.beam for own in efforts for width in (own.assembly, own.template)))
        self.draws = new_draws(0)
        self.rescorer = new_rescorer()
        self.chooser = new_chooser()


class Decoder:
    """Any number of threads may decode at once, but none during `follow`."""

    def __init__(self, view: IndexView, settings: SearchSettings) -> None:
        self.settings = settings
        self._spaces: list[Workspace] = []
        self.follow(view)

    def follow(self, view: IndexView) -> None:
        """Serve another state of the index, and forget what was remembered of the last."""
        self.view, self.backoff = view, Backoff(view)
        for space in self._spaces:
            space.fluency.memo["key"] = 0

    def retrieve(self, query: Query) -> Array:
        with self.workspace() as space:
            return space.retriever.retrieve(self.view, query)

    def groundwork(self, passage: Passage) -> Staged[Groundwork]:
        view, query, retrieved = self.view, passage.query, self.retrieve(passage.query)
        yield
        with self.workspace() as space:
            terms = blend(view, query, retrieved, space.blender)
        nearest = retrieved.take(np.argsort(-retrieved["likeness"] - retrieved["by_class"], kind="stable")[:NEAREST])
        return Groundwork(passage, retrieved, nearest, terms, _close_match(view, query, retrieved))

    def task(self, groundwork: Groundwork, min_adaptability: int = 0, constraints: Constraints = _FREE) -> Staged[Task]:
        passage, words = groundwork.passage, groundwork.passage.query.words
        repairs = yield from self._templates(groundwork, min_adaptability, constraints)
        yield
        term_arcs, glossary_texts = glossary_arcs(passage, self.view.target_words)
        free = self.backoff.arcs(passage.texts, words, self.settings.paradigms) + term_arcs + constraints.arcs()
        yield
        free += dict.fromkeys(arc for template in repairs for arc in template.retained)
        templates: list[Template | None] = [*repairs] if repairs and min_adaptability else [None, *repairs]
        plans, arcs = plans_of(templates, words, free, self._effort(groundwork))
        return Task(groundwork, constraints, templates, plans, arcs, len(free), glossary_texts)

    def decode(self, task: Task) -> Decoding:
        passage, retrieved, templates = task.groundwork.passage, task.groundwork.retrieved, task.templates
        with self.workspace() as space:
            scene = self._search(task, space)
            if self.is_rescored(task.groundwork):
                self._rescore(task, scene, space)
            lattice = scene.lattice
            number, score, agreement = choose(space.draws, templates, self.settings, space.chooser)
            candidate = replace(candidate_of(lattice, space.draws, number, templates), score=score)
            repairs = len(templates) - (templates[0] is None)
            survey = survey_of(lattice, len(passage.texts), repairs, int(space.draws.made[0]))
        return Decoding(passage, retrieved, task.glossary_texts, candidate, agreement, survey)

    def is_rescored(self, groundwork: Groundwork) -> bool:
        """The networks would take a reviewer's correction for a slip, since the rest of the memory is against it."""
        is_large = len(self.view) >= self.settings.fewest_rescored
        return is_large and not self.view.examples["reviewed"][groundwork.nearest["example"]].any()

    def free_task(self, passage: Passage) -> Task:
        """That of a first search, under no constraint."""
        return alone(self.task(alone(self.groundwork(passage))))

    def candidates(self, passage: Passage) -> list[Candidate]:
        """All that a first search would choose from."""
        task = self.free_task(passage)
        with self.workspace() as space:
            lattice = self._search(task, space).lattice
            return [candidate_of(lattice, space.draws, number, task.templates) for number in range(space.draws.made[0])]

    def described(self, task: Task) -> list[Described]:
        """Those that a search would rescore, the best first."""
        with self.workspace() as space:
            scene, rescorer, n = self._search(task, space), space.rescorer, len(task.groundwork.passage.texts)
            found = []
            for place, number in enumerate(rescorer.draws[: self._rescore(task, scene, space)].tolist()):
                candidate = candidate_of(scene.lattice, space.draws, number, task.templates)
                target = rescorer.target_inputs[place, 1 : space.draws.rows["words"][number] + 1]
                found.append(Described(candidate, target.copy(), rescorer.source_inputs[place, :n].copy()))
            return found

    @contextmanager
    def workspace(self) -> Iterator[Workspace]:
        try:
            space = self._spaces.pop()
        except IndexError:
            space = Workspace(self.settings)
        yield space
        self._spaces.append(space)  # not after an error, which may have left it in disorder

    def prepare(self, task: Task, space: Workspace) -> Prepared:
        view, settings, (passage, _, nearest, terms, match) = self.view, self.settings, task.groundwork
        query, lattice, keys = passage.query, space.lattice, space.retriever.keys_for(view)
        add_fragments(view.arrays, query, nearest, settings.longest_fragment, keys, space.extractor, lattice)
        if settings.overlap:
            add_overlaps(lattice)
        lattice = with_arcs(lattice, task.arcs)

        tabulate_order(query, view.order_weights, space.order_space, space.reordering)
        tabulate_targets(view.arrays, nearest, terms, keys, space.fluency.near)
        scene = Scene(
            view.arrays, query, lattice, space.reordering, space.fluency, settings.weights, view.length_ratio, match
        )
        score_arcs(scene, space.word_scorer, space.states)
        usable = respecting_terms(
            lattice, len(arcs_in(lattice)) - len(task.arcs.rows) + task.free, passage.hits, view.target_words
        )
        usable = obeying(view, passage, task.constraints, lattice, usable)
        ranking = ranking_of(lattice.arcs, usable, len(query.words))
        return Prepared(scene, ranking, task.plans)

    def _effort(self, groundwork: Groundwork) -> Effort:
        return self.settings.close_effort if groundwork.is_close else self.settings.effort

    def _templates(
        self, groundwork: Groundwork, min_adaptability: int, constraints: Constraints
    ) -> Staged[list[Template]]:
        settings, (passage, retrieved, *_) = self.settings, groundwork
        if not settings.templates:
            return []
        other_forms = self.backoff.other_forms if settings.paradigms else _no_other_forms
        choice = self._effort(groundwork).examples, min_adaptability, settings.adaptability
        return (yield from templates_for(self.view, passage, retrieved, other_forms, constraints, *choice))

    def _search(self, task: Task, space: Workspace) -> Scene:
        """Leave every plan's translations in the space's draws."""
        settings, effort = self.settings, self._effort(task.groundwork)
        most = effort.assembly.draws + len(task.templates) * effort.template.draws
        if len(space.draws.rows) < most:
            space.draws = new_draws(most)
        scene, ranking, plans = self.prepare(task, space)
        search_and_draw(scene, ranking, plans, effort.margin, settings.temperature, space.searcher, space.draws)
        return scene

    def _rescore(self, task: Task, scene: Scene, space: Workspace) -> int:
        keys, settings = space.retriever.keys_for(self.view), self.settings
        note_nearest(self.view, scene.query, task.groundwork.retrieved, keys, space.rescorer.reading.nearest)
        judges = Judges(settings.of_target, settings.of_source, form_models(self.view))
        return rescore(scene, space.word_scorer, judges, space.draws, space.rescorer)


def _close_match(view: IndexView, query: Query, retrieved: Array) -> CloseMatch:
    if not len(retrieved) or retrieved["by_class"][0] < CLOSE:
        return CloseMatch(np.zeros(0, np.int32), 0.0)
    words = view.target_words.forms["word"][view.tokens(int(retrieved["example"][0])).target["key"]]
    return CloseMatch(words, float(1 - retrieved["by_class"][0]) * len(query.words) * view.length_ratio)


def _no_other_forms(form: int) -> list[int]:
    return []
