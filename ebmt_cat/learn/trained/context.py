"""Which of a word's translations suits the words around it: a linear model over hashed features.

It learns to tell the translation that an example has from one that the same word has elsewhere, so its score is
how much likelier a translation is here than at large. It chooses between senses, and between forms that must
agree, where Gaijin compares convictions: "drawings" nearby speaks for "aktiven" rather than "aktive".
"""

import math
from typing import Any

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import kernel, mix, step, wide
from ebmt_cat.learn.index.contents import CONTEXT_WEIGHTS, Index
from ebmt_cat.learn.index.layouts import FORM
from ebmt_cat.learn.index.vocabulary import DETERMINER
from ebmt_cat.learn.trained.adagrad import Learner, believed_sample, new_learner, places_in, update

# Source words this near count in their places, with four features each; those up to FARTHEST count as a bag.
NEAR = 3
FARTHEST = 8
MOST_FEATURES = 2 * NEAR * 4 + 2 * FARTHEST + 3
MOST_TOKENS = 500_000
RIVALS = 2
RATE, DAMPING = 0.15, 1.0

# The numbers of the feature templates. Those of the near words are below the first, eight apart for each place.
_IN_THE_BAG, _MARKER_AHEAD = 100, 101
_ENDING_UNDER_MARKER, _WORD_UNDER_MARKER, _ENDING_UNDER_FIRST = 110, 111, 112

# A source position, the key of its translation there, and those of its translations elsewhere.
_CASE = record(place="i4", translation="i4", rivals=f"{RIVALS}i4")


@step
def _slot(target: int, template: int, value: int) -> int:
    return mix(target << 8 | template, value) >> 30 & (CONTEXT_WEIGHTS - 1)


@step
def list_features(words: Array, i: int, translation: Any, slots: Array) -> int:
    """Put the features of a target form that translates word i into `slots`, and return their number."""
    word, stem, ending = wide(translation.word), wide(translation.stem), wide(translation.ending)
    count = 0
    for offset in range(-NEAR, NEAR + 1):
        if offset == 0:
            continue
        key = cluster = 0
        if 0 <= i + offset < len(words):
            key, cluster = wide(words[i + offset].key), wide(words[i + offset].cluster)
        template = 8 * (offset + NEAR)
        slots[count] = _slot(word, template, key)
        slots[count + 1] = _slot(ending, template + 1, key)
        slots[count + 2] = _slot(ending, template + 2, cluster)
        slots[count + 3] = _slot(word, template + 3, cluster)
        count += 4
    governor = 0  # the last marker or pause before the word that may govern its case, as no determiner does
    for j in range(max(i - FARTHEST, 0), min(i + FARTHEST + 1, len(words))):
        if j < i and (words[j].marker > DETERMINER or words[j].pause):
            governor = wide(words[j].key)
        if j != i:
            slots[count] = _slot(stem, _MARKER_AHEAD if j > i and words[j].marker else _IN_THE_BAG, wide(words[j].stem))
            count += 1
    slots[count] = _slot(ending, _ENDING_UNDER_MARKER, governor)
    slots[count + 1] = _slot(word, _WORD_UNDER_MARKER, governor)
    slots[count + 2] = _slot(ending, _ENDING_UNDER_FIRST, wide(words[0].key))
    return count + 3


@step
def score(weights: Array, words: Array, i: int, translation: Any, slots: Array) -> float:
    """How well a target form suits word i. `slots` is scratch space for its features."""
    total = 0.0
    for slot in slots[: list_features(words, i, translation, slots)]:
        total += weights[slot]
    return total


@step
def _prefer(learner: Learner, right: Array, wrong: Array) -> None:
    """Move the weights towards one list of features and away from another."""
    margin = 0.0
    for slot in right:
        margin += learner.weights[slot]
    for slot in wrong:
        margin -= learner.weights[slot]
    error = 1 / (1 + math.exp(margin))
    for feature in range(len(right)):
        if right[feature] != wrong[feature]:
            update(learner, right[feature], error)
            update(learner, wrong[feature], -error)


@kernel
def _train(
    learner: Learner,
    cases: Array,
    examples: Array,
    source: Array,
    source_forms: Array,
    target_forms: Array,
    sentence: Array,
    slots: Array,
) -> None:
    """One pass over the cases. `sentence` is scratch space for a source, and `slots` for two lists of features."""
    right, wrong, start = slots[0], slots[1], -1
    for case in cases:
        example = examples[source[case.place].owner]
        words = sentence[: example.source_length]
        if start != example.source:
            start = example.source
            for i in range(len(words)):
                words[i] = source_forms[source[start + i].key]
        translation = target_forms[case.translation]
        count = list_features(words, case.place - start, translation, right)
        for number in range(RIVALS):
            rival = target_forms[case.rivals[number]]
            if rival.word != translation.word:
                list_features(words, case.place - start, rival, wrong)
                _prefer(learner, right[:count], wrong[:count])


def _cases(index: Index) -> Array:
    chance = np.random.RandomState(0)
    chosen = believed_sample(index.examples.filled, "target_length", MOST_TOKENS, chance)
    lengths, tokens = chosen["target_length"], index.target.filled.take(places_in(chosen, "target"))
    usable = (tokens["link"] > 0) & (tokens["twin"] == 0)
    cases = np.zeros(np.count_nonzero(usable), _CASE)
    cases["place"] = (np.repeat(chosen["source"], lengths) + tokens["link"] - 1)[usable]
    cases["translation"] = keys = tokens["key"][usable]

    # A rival translates the same source word, and is a marker only if the real translation is one.
    source_keys = index.source.filled["key"][cases["place"]].astype(np.int64)
    groups = 2 * source_keys + (index.target_words.forms["marker"][keys] > 0)
    by_group, sizes = np.argsort(groups, kind="stable"), np.bincount(groups)
    starts = (np.cumsum(sizes) - sizes)[groups]
    for number in range(RIVALS):
        cases["rivals"][:, number] = keys[by_group[starts + (chance.rand(len(keys)) * sizes[groups]).astype(np.int64)]]
    return cases


def train_context(index: Index) -> None:
    learner = new_learner(CONTEXT_WEIGHTS, RATE, DAMPING)
    _train(
        learner,
        _cases(index),
        index.examples.filled,
        index.source.filled,
        index.source_words.forms,
        index.target_words.forms,
        np.zeros(MAX_WORDS, FORM),
        np.zeros((2, MOST_FEATURES), np.int64),
    )
    index.context_weights = learner.weights.copy()
