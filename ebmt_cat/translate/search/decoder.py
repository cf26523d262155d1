"""From a passage to its best candidate: one lattice, and one search for each plan."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn import language_model
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.trained.order import new_order_space
from ebmt_cat.translate.lattice.adaptation import templates_for
from ebmt_cat.translate.lattice.arcs import NONE, arcs_in, new_lattice, with_arcs
from ebmt_cat.translate.lattice.backoff import Backoff
from ebmt_cat.translate.lattice.constraints import Constraints, obeying
from ebmt_cat.translate.lattice.features import FEATURES, Feature
from ebmt_cat.translate.lattice.fragments import add_fragments, new_extractor
from ebmt_cat.translate.lattice.overlap import add_overlaps
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.lattice.terms import glossary_arcs, respecting_terms
from ebmt_cat.translate.match.blend import blend, new_blender
from ebmt_cat.translate.match.query import Passage, Query, in_known_pairs
from ebmt_cat.translate.match.retrieval import Retriever
from ebmt_cat.translate.search.beam import Limits, new_searcher, search
from ebmt_cat.translate.search.candidates import Candidate, candidate_of
from ebmt_cat.translate.search.choice import Agreement, choose
from ebmt_cat.translate.search.draws import draw, new_draws
from ebmt_cat.translate.search.fluency import new_fluency, tabulate_blend, tabulate_near
from ebmt_cat.translate.search.offers import Ranking, ranking_of
from ebmt_cat.translate.search.plans import plan_of
from ebmt_cat.translate.search.reordering import new_reordering, tabulate_order
from ebmt_cat.translate.search.scoring import Scene, score_arcs
from ebmt_cat.translate.search.settings import SearchSettings
from ebmt_cat.translate.search.whole import CloseMatch
from ebmt_cat.translate.search.word_scores import new_word_scorer

# This many of the most alike examples are read first for fragments, and their targets are a language model.
NEAREST = 10
# A fragment whose best occurrence aligns with this probability is well aligned.
WELL_ALIGNED = 0.25
# A match is close from this similarity, by class.
CLOSE = 0.7
_FREE = Constraints()


class Survey(NamedTuple):
    """What a search had to work with."""

    fragments: int
    overlaps: int
    templates: int
    candidates: int
    matched: Array  # by input token: whether the memory has it in a run of two or more
    aligned: Array  # and whether such a run aligns well


@dataclass(frozen=True)
class Decoding:
    """What a search found. Nothing in it belongs to the working space."""

    passage: Passage
    retrieved: Array  # see `Retriever.retrieve`
    glossary_texts: list[str]  # see `glossary_arcs`
    candidate: Candidate
    agreement: Agreement
    survey: Survey


class Prepared(NamedTuple):
    """A scored lattice and the plans through it. It lasts until its working space is used again."""

    scene: Scene
    ranking: Ranking
    templates: list[Template | None]  # None is assembly
    plans: list[Array]
    retrieved: Array
    glossary_texts: list[str]


class _Groundwork(NamedTuple):
    """What all the searches of one passage share: its examples, its tables and its scored fragments."""

    passage: Passage
    retrieved: Array
    scene: Scene
    used: tuple[int, int]  # the lattice's arcs and words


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
        self.searcher = new_searcher(max(settings.beam, settings.template_beam))
        self.draws = new_draws(0)
        self.groundwork: _Groundwork | None = None  # of the last passage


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
            space.fluency.memo["key"], space.groundwork = 0, None

    def retrieve(self, query: Query) -> Array:
        with self.workspace() as space:
            return space.retriever.retrieve(self.view, query)

    def decode(self, passage: Passage, min_adaptability: int = 0, constraints: Constraints = _FREE) -> Decoding:
        with self.workspace() as space:
            prepared = self.prepare(passage, min_adaptability, space, constraints)
            self._search(prepared, space)
            number, agreement = choose(space.draws, prepared.templates, self.settings)
            candidate = candidate_of(prepared.scene.lattice, space.draws, number, prepared.templates)
            survey = _survey(prepared, int(space.draws.made[0]))
        return Decoding(passage, prepared.retrieved, prepared.glossary_texts, candidate, agreement, survey)

    def candidates(self, passage: Passage) -> list[Candidate]:
        """All that `decode` would choose from."""
        with self.workspace() as space:
            prepared = self.prepare(passage, 0, space)
            self._search(prepared, space)
            lattice, count = prepared.scene.lattice, space.draws.made[0]
            return [candidate_of(lattice, space.draws, number, prepared.templates) for number in range(count)]

    @contextmanager
    def workspace(self) -> Iterator[Workspace]:
        try:
            space = self._spaces.pop()
        except IndexError:
            space = Workspace(self.settings)
        yield space
        self._spaces.append(space)  # not after an error, which may have left it in disorder

    def prepare(
        self, passage: Passage, min_adaptability: int, space: Workspace, constraints: Constraints = _FREE
    ) -> Prepared:
        view, settings, query = self.view, self.settings, passage.query
        if space.groundwork is None or space.groundwork.passage is not passage:
            space.groundwork = self._groundwork(passage, space)
        _, retrieved, scene, used = space.groundwork
        lattice = scene.lattice
        lattice.used[0] = used

        repairs = self._templates(passage, retrieved, min_adaptability, constraints)
        term_arcs, glossary_texts = glossary_arcs(passage, view.target_words)
        arcs = self.backoff.arcs(passage.texts, query.words, settings.paradigms) + term_arcs + constraints.arcs()
        arcs += dict.fromkeys(arc for template in repairs for arc in template.retained)

        # The arcs so far are for free steps. Those of the fixed steps follow.
        offset = len(arcs_in(lattice))
        free = offset + len(arcs)
        templates: list[Template | None] = [*repairs] if repairs and min_adaptability else [None, *repairs]
        plans = [plan_of(template, query.words, arcs, offset) for template in templates]
        lattice = with_arcs(lattice, arcs)

        scene = scene._replace(lattice=lattice)
        score_arcs(scene, offset, space.word_scorer, space.states)
        usable = respecting_terms(lattice, free, passage.hits, view.target_words)
        usable = obeying(view, passage, constraints, lattice, usable)
        return Prepared(
            scene, ranking_of(lattice, usable, len(query.words)), templates, plans, retrieved, glossary_texts
        )

    def _groundwork(self, passage: Passage, space: Workspace) -> _Groundwork:
        view, settings, query, lattice = self.view, self.settings, passage.query, space.lattice
        retrieved, keys = space.retriever.retrieve(view, query), space.retriever.keys
        nearest = retrieved.take(np.argsort(-retrieved["likeness"] - retrieved["by_class"], kind="stable")[:NEAREST])
        lattice.used[0] = 0, 0
        numbers = nearest["example"].copy()
        add_fragments(view.arrays, query, numbers, settings.longest_fragment, keys, space.extractor, lattice)
        if settings.overlap:
            add_overlaps(lattice)

        tabulate_order(query, view.order_weights, space.order_space, space.reordering)
        tabulate_near(view.arrays, nearest, keys, space.fluency.near)
        tabulate_blend(view.arrays, blend(view, query, retrieved, space.blender), space.fluency.near)
        match = _close_match(view, query, retrieved)
        scene = Scene(
            view.arrays, query, lattice, space.reordering, space.fluency, settings.weights, view.length_ratio, match
        )
        score_arcs(scene, 0, space.word_scorer, space.states)
        return _Groundwork(passage, retrieved, scene, lattice.used.item())

    def _templates(
        self, passage: Passage, retrieved: Array, min_adaptability: int, constraints: Constraints
    ) -> list[Template]:
        if not self.settings.templates:
            return []
        other_forms = self.backoff.other_forms if self.settings.paradigms else _no_other_forms
        return templates_for(
            self.view, passage, retrieved, other_forms, constraints, min_adaptability, self.settings.adaptability
        )

    def _search(self, prepared: Prepared, space: Workspace) -> None:
        """Leave every plan's translations in the space's draws."""
        settings, scene = self.settings, prepared.scene
        most = settings.draws + len(prepared.plans) * settings.template_draws
        if len(space.draws.rows) < most:
            space.draws = new_draws(most)
        space.draws.made[0] = 0
        for number, (template, plan) in enumerate(zip(prepared.templates, prepared.plans, strict=True)):
            width, turns, features = settings.beam, settings.draws, np.zeros(FEATURES, np.float32)
            if template:
                width, turns = settings.template_beam, settings.template_draws
                for feature, value in template.features.items():
                    features[feature] = value
            best = search(scene, prepared.ranking, plan, Limits(width, settings.margin), space.searcher)
            if best != NONE:
                draw(scene, space.searcher, best, number, features, turns, settings.temperature, space.draws)


def _close_match(view: IndexView, query: Query, retrieved: Array) -> CloseMatch:
    if not len(retrieved) or retrieved["by_class"][0] < CLOSE:
        return CloseMatch(np.zeros(0, np.int32), 0.0)
    words = view.target_words.forms["word"][view.tokens(int(retrieved["example"][0])).target["key"]]
    return CloseMatch(words, float(1 - retrieved["by_class"][0]) * len(query.words) * view.length_ratio)


def _no_other_forms(form: int) -> list[int]:
    return []


def _survey(prepared: Prepared, candidates: int) -> Survey:
    lattice, query = prepared.scene.lattice, prepared.scene.query
    arcs, size = arcs_in(lattice), len(query.words) + 1
    is_fragment = arcs["kind"] == Feature.FRAGMENT.value
    well_aligned = lattice.features[: len(arcs), Feature.ALIGNED] > np.log(WELL_ALIGNED)
    good = is_fragment & well_aligned & (arcs["end"] - arcs["start"] > 1)
    depths = np.cumsum(
        np.bincount(arcs["start"][good], minlength=size) - np.bincount(arcs["end"][good], minlength=size)
    )
    return Survey(
        fragments=int(np.count_nonzero(is_fragment)),
        overlaps=int(np.count_nonzero(arcs["kind"] == Feature.OVERLAP.value)),
        templates=sum(template is not None for template in prepared.templates),
        candidates=candidates,
        matched=in_known_pairs(query),
        aligned=depths[:-1] > 0,
    )
