"""Which of a word's translations suits the words around it: a linear model over hashed features.

It learns to tell the translation that an example has from one that the same word has elsewhere, so its score is
how much likelier a translation is here than at large. It chooses between senses, and between forms that must
agree, where Gaijin compares convictions: "drawings" nearby speaks for "aktiven" rather than "aktive".
"""

import math

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.kernels import Array, kernel, mix, step
from ebmt_cat.learn.index.layouts import FORM, no_records

WEIGHTS = 1 << 21
NEAR = 3
FARTHEST = 8
FEATURES = 64
MOST_TOKENS = 500_000
RIVALS = 2
RATE = 0.15


@step
def _slot(target: int, template: int, value: int) -> int:
    return mix(target << 8 | template, value) >> 30 & (WEIGHTS - 1)


@step
def list_features(words: Array, n: int, i: int, forms: Array, key: int, slots: Array) -> int:
    """The features of a target word that translates word i of n; returns their number."""
    word, stem, ending = forms[key].word, forms[key].stem, forms[key].ending
    count, marker = 0, 0
    for offset in range(-NEAR, NEAR + 1):
        inside, at = 0 <= i + offset < n, 8 * (offset + NEAR)
        other = words[i + offset if inside else i]
        if offset:
            slots[count] = _slot(word, at, other.key * inside)
            slots[count + 1] = _slot(ending, at + 1, other.key * inside)
            slots[count + 2] = _slot(ending, at + 2, other.cluster * inside)
            slots[count + 3] = _slot(word, at + 3, other.cluster * inside)
            count += 4
    for j in range(max(i - FARTHEST, 0), min(i + FARTHEST + 1, n)):
        if j < i and (words[j].marker > 1 or words[j].pause):
            marker = words[j].key
        if j != i:
            slots[count] = _slot(stem, 100 + (j > i) * (words[j].marker != 0), words[j].stem)
            count += 1
    slots[count], slots[count + 1] = _slot(ending, 110, marker), _slot(word, 111, marker)
    slots[count + 2] = _slot(ending, 112, words[0].key)
    return count + 3


@kernel
def _train(
    weights: Array,
    examples: Array,
    source: Array,
    source_forms: Array,
    forms: Array,
    cases: Array,
    words: Array,
    slots: Array,
) -> None:
    """One pass of AdaGrad over rows of a source position, its translation and that translation's rivals."""
    loaded = -1
    for case in cases:
        example = examples[source[case[0]].owner]
        for i in range(example.source_length if loaded != example.source else 0):
            words[i] = source_forms[source[example.source + i].key]
        loaded = example.source
        for rival in case[2:]:
            if forms[rival].word == forms[case[1]].word:
                continue
            margin, count = 0.0, 0
            for side in range(2):
                count = list_features(
                    words, example.source_length, case[0] - loaded, forms, rival if side else case[1], slots[side]
                )
                for slot in slots[side, :count]:
                    margin += (1 - 2 * side) * weights[slot, 0]
            error = 1 / (1 + math.exp(margin))
            for feature in range(FEATURES):
                if feature < count and slots[0, feature] != slots[1, feature]:
                    for side in range(2):
                        slot = slots[side, feature]
                        weights[slot, 1] += error * error
                        weights[slot, 0] += (1 - 2 * side) * RATE * error / math.sqrt(weights[slot, 1] + 1)


def train_context(examples: Array, source: Array, source_forms: Array, target: Array, forms: Array) -> Array:
    """The weights, from a shuffled sample of the examples that are believed."""
    chance = np.random.RandomState(0)
    chosen = examples[chance.permutation(np.flatnonzero(examples["weight"] > 0.5))]
    chosen = chosen[np.cumsum(chosen["target_length"], dtype=np.int64) <= MOST_TOKENS]
    lengths = chosen["target_length"].astype(np.int64)
    tokens = target[np.repeat(chosen["target"] - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())]
    usable = (tokens["link"] > 0) & (tokens["twin"] == 0)
    places, keys = (np.repeat(chosen["source"], lengths) + tokens["link"] - 1)[usable], tokens["key"][usable]
    # A rival translates the same source word, and is a marker only if the real translation is one.
    groups = 2 * source["key"][places].astype(np.int64) + (forms["marker"][keys] > 0)
    order = np.argsort(groups, kind="stable")
    sizes = np.bincount(groups)
    starts = (np.cumsum(sizes) - sizes)[groups]
    rivals = [keys[order[starts + (chance.rand(len(keys)) * sizes[groups]).astype(np.int64)]] for _ in range(RIVALS)]
    weights = np.zeros((WEIGHTS, 2), np.float32)
    scratch = no_records(FORM, MAX_WORDS), np.zeros((2, FEATURES), np.int64)
    _train(
        weights, examples, source, source_forms, forms, np.stack([places, keys, *rivals], 1).astype(np.int32), *scratch
    )
    return weights[:, 0].copy()
