"""In what order the memory translates source words: two linear models over hashed features.

One says whether two words change places (Tromble and Eisner, 2009); the other, which word is translated next
(Bisazza and Federico, 2013). Both see words, induced classes and what lies between.
"""

import math

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.kernels import Array, kernel, mix, step, wide
from ebmt_cat.learn.index.layouts import CLOSES, FORM, INSIDE, OPENS, no_records

WEIGHTS = 1 << 19
FEATURES = 14
SWAP, NEXT = 0, 1
# Words further apart are not trained on; they keep their order.
REACH = 14
MOST_TOKENS = 300_000
RATE = 0.12
# What the models see of a position. Position 0 and the one after the last word are the edges.
KEY, CLUSTER, SHAPE, PAUSES, MARKERS, HEAD, TRAITS = range(7)


@step
def describe(words: Array, tokens: Array, n: int, traits: Array) -> None:
    for trait in range(TRAITS):
        traits[0, trait] = traits[n + 1, trait] = traits[n + 2, trait] = 0
    for i in range(n):
        row, before = traits[i + 1], traits[i]
        row[KEY], row[CLUSTER] = words[i].key, words[i].cluster + 1
        row[SHAPE] = tokens[i].shape & (INSIDE | OPENS | CLOSES) | (words[i].case != 0 and i > 0)
        row[PAUSES] = before[PAUSES] + words[i].pause
        row[MARKERS] = before[MARKERS] + (words[i].marker != 0)
        row[HEAD] = words[i].key if words[i].marker or words[i].pause else before[HEAD]
    traits[n + 1, PAUSES], traits[n + 1, MARKERS] = traits[n, PAUSES], traits[n, MARKERS]


@step
def _slot(template: int, one: int, two: int, three: int) -> int:
    return mix(one << 31 | two, template << 8 ^ three & 255) >> 36 & (WEIGHTS - 1)


@step
def score(weights: Array, traits: Array, model: int, i: int, j: int, slots: Array) -> float:
    """The log odds that j goes before i (SWAP) or straight after it (NEXT). Leaves the features in `slots`."""
    apart = abs(j - i)
    distance = (apart if apart < 4 else 4 if apart < 7 else 5) * (1 if j > i else -1)
    near = 64 * model + 16 * (2 if j == i + 1 else 1 if j > i else 0)
    pauses = min(abs(traits[j, PAUSES] - traits[i, PAUSES]), 2)
    markers = min(abs(traits[j, MARKERS] - traits[i, MARKERS]), 3)
    one, other = traits[i, CLUSTER], traits[j, CLUSTER]
    before = max(i - 1, 0)
    slots[0] = _slot(near, distance, pauses, markers)
    slots[1] = _slot(near + 1, one, other, pauses)
    slots[2] = _slot(near + 2, traits[i, KEY], pauses, markers)
    slots[3] = _slot(near + 3, traits[j, KEY], pauses, markers)
    slots[4] = _slot(near + 4, traits[i, KEY], other, pauses)
    slots[5] = _slot(near + 5, one, traits[j, KEY], pauses)
    slots[6] = _slot(near + 6, traits[i, KEY], traits[j, KEY], pauses)
    slots[7] = _slot(near + 7, one, traits[i + 1, CLUSTER], markers)
    slots[8] = _slot(near + 8, traits[j - 1, CLUSTER], other, markers)
    slots[9] = _slot(near + 9, traits[before, CLUSTER], one, pauses * 4 + markers)
    slots[10] = _slot(near + 10, other, traits[j + 1, CLUSTER], pauses * 4 + markers)
    slots[11] = _slot(near + 11, traits[i, HEAD], traits[j, HEAD], pauses * 4 + markers)
    slots[12] = _slot(near + 12, traits[i, SHAPE], traits[j, SHAPE], distance)
    slots[13] = _slot(near + 13, traits[j, HEAD], traits[i + 1, CLUSTER], pauses * 4 + markers)
    total = (2.0 if j == i + 1 else -2.0) if model == NEXT else -1.5  # without evidence, words keep their order
    for feature in range(FEATURES):
        total += weights[slots[feature], 0]
    return total


@kernel
def _train(
    weights: Array,
    examples: Array,
    chosen: Array,
    source: Array,
    forms: Array,
    links: Array,
    words: Array,
    traits: Array,
    scratch: Array,
) -> None:
    """One pass of AdaGrad. A weight's second column is the sum of its squared gradients."""
    place, strength, slots = scratch[0], scratch[1], scratch[2]
    for number in chosen:
        example = examples[number]
        n = wide(example.source_length)
        for i in range(n):
            words[i] = forms[source[example.source + i].key]
            words[i].case = source[example.source + i].shape & 3
            strength[i + 1] = 0
        describe(words, source[example.source :], n, traits)
        for row in range(example.links, example.links + example.link_count):
            i = links[row, 0] + 1
            if links[row, 2] > max(strength[i], 76):
                place[i], strength[i] = (links[row, 1] + 1) * 256 + i, links[row, 2]
        place[0], place[n + 1], strength[0], strength[n + 1] = 0, 1 << 20, 1, 1
        for i in range(n, 0, -1):
            if not strength[i]:
                place[i] = place[i + 1] - 1  # an unlinked word goes with the next
        for i in range(n + 1):
            following = n + 1
            for j in range(1, n + 1):
                following = j if place[i] < place[j] < place[following] else following
            for j in range(max(i - REACH, 1), min(i + REACH, n + 1) + 1):
                for model in range(2):
                    swap = 0 < i < j <= n and strength[i] > 0 and strength[j] > 0
                    if not (swap if model == SWAP else place[j] > place[i]):
                        continue
                    truth = place[j] < place[i] if model == SWAP else j == following
                    error = truth - 1 / (1 + math.exp(-score(weights, traits, model, i, j, slots)))
                    for feature in range(FEATURES if abs(error) > 0.01 else 0):
                        slot = slots[feature]
                        weights[slot, 1] += error * error
                        weights[slot, 0] += RATE * error / math.sqrt(weights[slot, 1] + 0.5)


def new_traits() -> Array:
    return np.zeros((MAX_WORDS + 3, TRAITS), np.int64)


def train_order(examples: Array, source: Array, forms: Array, links: Array) -> Array:
    """The weights of both models, from a shuffled sample of the examples that are believed."""
    chosen = np.random.RandomState(0).permutation(np.flatnonzero(examples["weight"] > 0.5))
    chosen = chosen[np.cumsum(examples["source_length"][chosen], dtype=np.int64) <= MOST_TOKENS]
    weights = np.zeros((WEIGHTS, 2), np.float32)
    scratch = no_records(FORM, MAX_WORDS), new_traits(), np.zeros((3, MAX_WORDS + 2), np.int64)
    _train(weights, examples, chosen, source, forms, links, *scratch)
    return weights[:, :1].copy()
