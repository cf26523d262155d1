"""In what order the memory translates source words: two linear models over hashed features.

One says whether two words change places (Tromble and Eisner, 2009); the other, which word is translated next
(Bisazza and Federico, 2013). Both see words, induced classes and what lies between. Positions are counted from 1:
position 0 and the one after the last word are the edges.
"""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.align.words.links import ACTIVE
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import kernel, mix, step, wide
from ebmt_cat.learn.index.contents import ORDER_WEIGHTS, Index
from ebmt_cat.learn.index.layouts import CASE_BITS, CLOSES, FORM, INSIDE, OPENS
from ebmt_cat.learn.trained.adagrad import Learner, believed_sample, new_learner, update

SWAP, NEXT = 0, 1
FEATURES = 14
# Words further apart are not trained on; they keep their order.
REACH = 14
MOST_TOKENS = 300_000
RATE, DAMPING = 0.12, 0.5
# Without evidence, words keep their order: these are the log odds of a swap, and that the following word is next.
SWAP_PRIOR, NEXT_PRIOR = -1.5, 2.0
# A smaller error changes no weight, which saves most of the time.
NEGLIGIBLE_ERROR = 0.01

# What the models see of a position.
TRAITS = record(
    key="i8",
    cluster="i8",
    shape="i8",
    pauses="i8",  # how many there are up to here
    markers="i8",
    head="i8",  # the last marker or pause
)
# Where an example translates a position: by the target position of its link, then by its own.
_PLACEMENT = record(rank="i8", strength="i8")
_RANKS_APART = 256


class OrderSpace(NamedTuple):
    """Working space for one thread."""

    traits: Array
    slots: Array  # the features of the last pair that was scored


def new_order_space() -> OrderSpace:
    return OrderSpace(np.zeros(MAX_WORDS + 3, TRAITS), np.zeros(FEATURES, np.int64))


@step
def describe(words: Array, tokens: Array, traits: Array) -> None:
    """Fill `traits` for a sentence. Position 0 is never written, so it stays an edge."""
    n = len(words)
    for i in range(n):
        word, own, before = words[i], traits[i + 1], traits[i]
        own.key, own.cluster = word.key, word.cluster + 1
        own.shape = tokens[i].shape & (INSIDE | OPENS | CLOSES) | (word.case != 0 and i > 0)
        own.pauses = before.pauses + word.pause
        own.markers = before.markers + (word.marker != 0)
        own.head = word.key if word.marker or word.pause else before.head
    traits[n + 1] = traits[n + 2] = traits[0]
    traits[n + 1].pauses, traits[n + 1].markers = traits[n].pauses, traits[n].markers


@step
def _slot(template: int, one: int, two: int, three: int) -> int:
    return mix(one << 31 | two, template << 8 ^ three & 255) >> 36 & (ORDER_WEIGHTS - 1)


@step
def log_odds(weights: Array, model: int, i: int, j: int, space: OrderSpace) -> float:
    """The log odds that j goes before i (SWAP) or straight after it (NEXT)."""
    traits, slots = space
    one, other = traits[i], traits[j]
    # Distances of 4 to 6 count as one, and so do all that are longer.
    apart = abs(j - i)
    distance = (apart if apart < 4 else 4 if apart < 7 else 5) * (1 if j > i else -1)
    pauses = min(abs(other.pauses - one.pauses), 2)
    markers = min(abs(other.markers - one.markers), 3)
    between = pauses * 4 + markers
    # Each model has its own templates for the following word, a later one and an earlier one.
    first = 64 * model + 16 * (2 if j == i + 1 else 1 if j > i else 0)
    slots[0] = _slot(first, distance, pauses, markers)
    slots[1] = _slot(first + 1, one.cluster, other.cluster, pauses)
    slots[2] = _slot(first + 2, one.key, pauses, markers)
    slots[3] = _slot(first + 3, other.key, pauses, markers)
    slots[4] = _slot(first + 4, one.key, other.cluster, pauses)
    slots[5] = _slot(first + 5, one.cluster, other.key, pauses)
    slots[6] = _slot(first + 6, one.key, other.key, pauses)
    slots[7] = _slot(first + 7, one.cluster, traits[i + 1].cluster, markers)
    slots[8] = _slot(first + 8, traits[j - 1].cluster, other.cluster, markers)
    slots[9] = _slot(first + 9, traits[max(i - 1, 0)].cluster, one.cluster, between)
    slots[10] = _slot(first + 10, other.cluster, traits[j + 1].cluster, between)
    slots[11] = _slot(first + 11, one.head, other.head, between)
    slots[12] = _slot(first + 12, one.shape, other.shape, distance)
    slots[13] = _slot(first + 13, other.head, traits[i + 1].cluster, between)
    total = SWAP_PRIOR if model == SWAP else NEXT_PRIOR if j == i + 1 else -NEXT_PRIOR
    for feature in range(FEATURES):
        total += weights[slots[feature]]
    return total


@step
def _place(links: Array, n: int, placements: Array) -> None:
    """Rank the positions of an example in the order of their translations. An unlinked word goes with the next."""
    for i in range(n + 2):
        placements[i].rank = placements[i].strength = 0
    placements[n + 1].rank = (MAX_WORDS + 2) * _RANKS_APART
    for link in links:
        own = placements[link.source + 1]
        if link.strength >= ACTIVE and link.strength > own.strength:
            own.rank, own.strength = (link.target + 1) * _RANKS_APART + link.source + 1, link.strength
    for i in range(n, 0, -1):
        if not placements[i].strength:
            placements[i].rank = placements[i + 1].rank - 1


@step
def _learn_pair(learner: Learner, model: int, i: int, j: int, truth: bool, space: OrderSpace) -> None:
    error = truth - 1 / (1 + math.exp(-log_odds(learner.weights, model, i, j, space)))
    if abs(error) > NEGLIGIBLE_ERROR:
        for slot in space.slots:
            update(learner, slot, error)


@kernel
def _train(
    learner: Learner,
    examples: Array,
    source: Array,
    forms: Array,
    links: Array,
    words: Array,
    placements: Array,
    space: OrderSpace,
) -> None:
    """One pass over the examples. `words` and `placements` are scratch space."""
    for example in examples:
        n, tokens = wide(example.source_length), source[example.source :]
        for i in range(n):
            words[i] = forms[tokens[i].key]
            words[i].case = tokens[i].shape & CASE_BITS
        describe(words[:n], tokens, space.traits)
        _place(links[example.links : example.links + example.link_count], n, placements)
        for i in range(n + 1):
            own, following = placements[i], n + 1
            for j in range(1, n + 1):
                if own.rank < placements[j].rank < placements[following].rank:
                    following = j
            for j in range(max(i - REACH, 1), min(i + REACH, n + 1) + 1):
                other = placements[j]
                if i < j and own.strength and other.strength:
                    _learn_pair(learner, SWAP, i, j, other.rank < own.rank, space)
                if other.rank > own.rank:
                    _learn_pair(learner, NEXT, i, j, j == following, space)


def train_order(index: Index) -> None:
    learner = new_learner(ORDER_WEIGHTS, RATE, DAMPING)
    _train(
        learner,
        believed_sample(index.examples.filled, "source_length", MOST_TOKENS, np.random.RandomState(0)),
        index.source.filled,
        index.source_words.forms,
        index.links.filled,
        np.zeros(MAX_WORDS, FORM),
        np.zeros(MAX_WORDS + 2, _PLACEMENT),
        new_order_space(),
    )
    index.order_weights = learner.weights.copy()
