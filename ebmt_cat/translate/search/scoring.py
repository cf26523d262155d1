"""Each arc's features and score, as far as they can be known before the search."""

from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel, step, wide
from ebmt_cat.learn import language_model
from ebmt_cat.learn.index.view import IndexArrays
from ebmt_cat.translate.lattice.arcs import NONE, Lattice
from ebmt_cat.translate.lattice.features import FEATURES, FIRST_MOVING, MOVING, Feature
from ebmt_cat.translate.lattice.history import NO_HISTORY
from ebmt_cat.translate.match.query import Query
from ebmt_cat.translate.search.fluency import Fluency, add_words
from ebmt_cat.translate.search.reordering import Reordering
from ebmt_cat.translate.search.whole import CloseMatch
from ebmt_cat.translate.search.word_scores import WordScorer, forget_rows, score_words


class Scene(NamedTuple):
    """All that the searches for one passage read."""

    arrays: IndexArrays
    query: Query
    lattice: Lattice
    reordering: Reordering
    fluency: Fluency
    weights: Array
    length_ratio: float  # the memory's target tokens for each source token
    match: CloseMatch


@step
def _note_edges(arc: Any, words: Array) -> None:
    """Note where an arc starts and stops in the input.

    If it starts with the first of its linked words, it starts at its edge, and likewise at the other end.
    """
    first, last, lowest, highest = NONE, NONE, MAX_WORDS, NONE
    for word in words:
        link = wide(word.link)
        if arc.start <= link < arc.end:
            first, last = link if first == NONE else first, link
            lowest, highest = min(lowest, link), max(highest, link)
    arc.entry = first if first > lowest else arc.start
    arc.exit = last if last < highest else arc.end - 1


@step
def _score_terms(forms: Array, terms: Array, arc: Any, words: Array, features: Array) -> None:
    for i in range(len(terms)):
        if not terms[i]:
            continue
        covered, present = arc.start <= i < arc.end, False
        for word in words:
            covered |= word.link == i and arc.start == arc.end and not forms[word.key].marker
            present |= forms[word.key].stem == terms[i] or word.twin >= len(terms)
        features[Feature.INCONSISTENT.value] += covered and not present


@step
def _total(scene: Scene, arc: Any, words: Array, states: Array, features: Array) -> None:
    """Weigh an arc's features. For the estimate, its words are scored as if nothing came before."""
    moving = features[FIRST_MOVING:]
    language_model.forget(scene.arrays.ngrams, states)
    history = add_words(scene.arrays, scene.query.words, words[: arc.head], NO_HISTORY, scene.fluency, states, moving)
    for feature in range(MOVING):
        moving[feature] = 0
    add_words(scene.arrays, scene.query.words, words[arc.head :], history, scene.fluency, states, moving)
    score = guess = np.float32(0)
    for feature in range(FIRST_MOVING):
        score += scene.weights[feature] * features[feature]
    for feature in range(FIRST_MOVING, FEATURES):
        guess += scene.weights[feature] * features[feature]
        features[feature] = 0  # the search finds the real value
    arc.score, arc.estimate = score, score + guess


@kernel
def score_arcs(scene: Scene, scorer: WordScorer, states: Array) -> None:
    """Complete the features, score and estimate of every arc. `states` is scratch space for the language models."""
    index, query, lattice = scene.arrays, scene.query, scene.lattice
    forget_rows(scorer)
    for number in range(lattice.used[0].arcs):
        arc, features = lattice.arcs[number], lattice.features[number]
        with_head = lattice.words[arc.first - arc.head : arc.first + arc.length]
        own = with_head[arc.head :]
        features[arc.kind], features[Feature.GUESS.value] = 1, arc.guess
        if arc.end > arc.start:
            features[Feature.EMPTY.value] = arc.length == 0
            features[Feature.LENGTH_GAP.value] = abs(arc.length - scene.length_ratio * (arc.end - arc.start))
        score_words(index, query.words, arc, with_head, scorer, features)
        _note_edges(arc, own)
        _score_terms(index.target_forms, query.terms, arc, with_head, features)
        _total(scene, arc, with_head, states, features)
