"""Where the memory's units end and the next begin: a linear model over hashed features.

The sources are laid end to end in a random order, and it learns to tell a place between two of them from a place
within one. A place is that before a token.
"""

import math

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel, mix, quick_kernel, step, wide
from ebmt_cat.learn.index.contents import EDGE_WEIGHTS, Index
from ebmt_cat.learn.index.layouts import CASE_BITS, NAME, WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import CLASS_KEYS, is_translated_name
from ebmt_cat.learn.trained.adagrad import Learner, believed_sample, new_learner, places_in, update
from ebmt_cat.text.facts.kinds import Kind

MOST_TOKENS = 120_000
# A small sample is read more often, in another order each time, up to this many tokens in all.
MOST_PASSES, ENOUGH_TOKENS = 6, 440_000
RATE, DAMPING = 0.07, 0.3
# The log odds of an edge, without evidence.
PRIOR = -2.5

# What is seen of a token: its word, induced class, ending, shape, the word if it is a marker, and the last and the
# next marker. The first is blank.
_TRAITS = "_wcesmln"
# A feature is up to four traits, each with its token's offset from the place: "w-1 c0" is the word before and the
# class after.
_FEATURES = """
    w-1, w-2, w-3, w-4, w-5, w1, w2, w3, w4, c-1, c-2, c-3, c1, c2, e-1, e-2, e0, e1, w0 s0, c0 s0,
    w-2 w-1, w-3 w-2, w-4 w-3, w0 w1 s0, w1 w2, w2 w3, w-3 w-2 w-1, w0 w1 w2, w-2 c-1, c-2 w-1, w0 c1, c0 w1,
    c-2 c-1, c-3 c-2, c0 c1, c1 c2, c-3 c-2 c-1, c0 c1 c2, m-3 m-2 m-1, m0 m1 m2, m0 m1 m2 m3,
    w-1 w0, w-2 w0, w-3 w0, w-1 w1, w-1 w2, w-2 w-1 w0, w-1 w0 w1, c-1 c0, c-2 c-1 c0, c-1 c0 c1, e-1 e0,
    w-1 c0, c-1 w0, w-1 e0, e-1 w0, w-1 m0, m-1 w0, s-1 s0 s1, s-2 s-1 s0, m-2 m-1 m0 m1,
    l-1, n0, l-1 n0, l-1 c0, c-1 n0, l-1 w0, w-1 n0, l-1 c-1 n0, l-1 c0 n0
"""
_PARTS, _REACH, _MARKER_REACH = 4, 5, 8


def _offsets_of(feature: str) -> list[int]:
    """Where its traits are in a table of them, from those of the token after the place."""
    offsets = [int(part[1:]) * len(_TRAITS) + _TRAITS.index(part[0]) for part in feature.split()]
    return offsets + [0] * (_PARTS - len(offsets))


_OFFSETS = np.array([_offsets_of(feature) for feature in _FEATURES.split(",")], np.int64)
_WIDTH = len(_TRAITS)
_NAME = CLASS_KEYS[Kind.NAME]


def _carried_on(markers: Array) -> Array:
    """For each token, the last marker up to it, if that is within reach."""
    places = np.arange(len(markers))
    last = np.maximum.accumulate(places * (markers != 0))
    return np.asarray(markers[last] * (places - last < _MARKER_REACH))


def _traits_of(forms: Array, words: Array) -> Array:
    """A flat table of the traits of some of a vocabulary's FORM records, with blank rows before and after."""
    traits = np.zeros((len(words) + 2 * _REACH, _WIDTH), np.int32)
    own = traits[_REACH:-_REACH, 1:]
    shapes = 8 * words["case"] + words["kind"]
    markers = words["key"] * (words["marker"] != 0)
    nearest = _carried_on(markers), _carried_on(markers[::-1])[::-1]
    own.T[:] = words["key"], words["cluster"], words["ending"], shapes, markers << 3 | words["kind"], *nearest
    # A name that the memory translates stands where others do.
    for i in np.flatnonzero(is_translated_name(words)).tolist():
        own[i, :5] = _NAME, forms["cluster"][_NAME], forms["ending"][_NAME], shapes[i] + NAME - WORD, NAME
    return traits.ravel()


@step
def _slot(traits: Array, place: int, offsets: Array, feature: int) -> int:
    key, row = wide(feature), (place + _REACH) * _WIDTH
    for part in range(0, _PARTS, 2):
        key = mix(key, wide(traits[row + offsets[feature, part]]) << 32 | traits[row + offsets[feature, part + 1]])
    return key >> 30 & (EDGE_WEIGHTS - 1)


@kernel
def _train(learner: Learner, traits: Array, is_edge: Array, offsets: Array, slots: Array) -> None:
    """One pass over the places. `slots` is scratch space for the features of one."""
    for place in range(len(is_edge)):
        odds = PRIOR
        for feature in range(len(offsets)):
            slots[feature] = _slot(traits, place, offsets, feature)
            odds += learner.weights[slots[feature]]
        error = is_edge[place] - 1 / (1 + math.exp(-odds))
        for slot in slots:
            update(learner, slot, error)


@quick_kernel
def _add_weights(weights: Array, traits: Array, offsets: Array, odds: Array) -> None:
    for place in range(len(odds)):
        for feature in range(len(offsets)):
            odds[place] += weights[_slot(traits, place, offsets, feature)]


def edge_odds(view: IndexView, words: Array) -> Array:
    """For the place before each of some FORM records, the log odds that a unit begins there."""
    odds = np.full(len(words), PRIOR)
    _add_weights(view.edge_weights, _traits_of(view.source_words.forms, words), _OFFSETS, odds)
    return odds


def train_edges(index: Index) -> None:
    chance, learner = np.random.RandomState(0), new_learner(EDGE_WEIGHTS, RATE, DAMPING)
    sample = believed_sample(index.examples.filled, "source_length", MOST_TOKENS, chance)
    source, size = index.source.filled, int(sample["source_length"].sum())
    for _ in range(min(ENOUGH_TOKENS // max(size, 1), MOST_PASSES)):
        places = places_in(sample.take(chance.permutation(len(sample))), "source")
        words = index.source_words.forms.take(source["key"][places])
        words["case"] = source["shape"][places] & CASE_BITS
        traits, is_edge = _traits_of(index.source_words.forms, words), source["key"][places - 1] == 0
        _train(learner, traits, is_edge, _OFFSETS, np.zeros(len(_OFFSETS), np.int64))
    index.edge_weights = learner.weights.copy()
