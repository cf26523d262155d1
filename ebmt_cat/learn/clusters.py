"""Word classes induced from the memory, which stand in for a tagger.

The exchange algorithm (Kneser and Ney, 1993) moves each word to the class that makes a class bigram model
likeliest. Rare words are pooled by their ending first, which also gives an unknown word a class. What is moved, a
frequent word or such a pool, is called a unit.
"""

from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, offsets_of
from ebmt_cat.kernels import kernel, step
from ebmt_cat.learn.index.vocabulary import ENDING_GROUPS, Vocabulary
from ebmt_cat.text.stems import text_hash

# Class 0 is the edge's alone.
CLUSTERS = 64
# A word seen less often than this is pooled.
RARE = 4
# The commonest words are their own ending.
COMMONEST = 100
MOST_TOKENS = 400_000
PASSES = 3


class _Bigrams(NamedTuple):
    """The class bigram model, and scratch space for one unit."""

    pairs: Array  # by left class and right class
    sizes: Array  # by class
    n_log_n: Array  # by n
    on_left: Array  # by class: the unit's neighbours
    on_right: Array
    gains: Array  # by class: how much likelier the text is with the unit in it


@step
def _count_neighbours(units: Array, places: Array, classes: Array, model: _Bigrams) -> int:
    """Count the classes beside a unit's places, and return how often it follows itself."""
    for other in range(CLUSTERS):
        model.on_left[other] = model.on_right[other] = 0
    repeats = 0
    for place in places:
        unit, left, right = units[place], units[place - 1], units[place + 1]
        repeats += left == unit
        model.on_left[classes[left]] += left != unit
        model.on_right[classes[right]] += right != unit
    return repeats


@step
def _shift(model: _Bigrams, cluster: int, count: int, repeats: int, sign: int) -> None:
    """Put the unit's counts into a class, or with a sign of -1 take them out."""
    for other in range(CLUSTERS):
        model.pairs[other, cluster] += sign * model.on_left[other]
        model.pairs[cluster, other] += sign * model.on_right[other]
    model.pairs[cluster, cluster] += sign * repeats
    model.sizes[cluster] += sign * count


@step
def _best_class(model: _Bigrams, old: int, count: int) -> int:
    pairs, n_log_n, gains = model.pairs, model.n_log_n, model.gains
    for new in range(CLUSTERS):
        gains[new] = 0
    for other in range(CLUSTERS):
        left, right = model.on_left[other], model.on_right[other]
        if left or right:
            for new in range(CLUSTERS):
                gains[new] += n_log_n[pairs[other, new] + left] - n_log_n[pairs[other, new]]
                gains[new] += n_log_n[pairs[new, other] + right] - n_log_n[pairs[new, other]]
    for new in range(CLUSTERS):
        gains[new] -= 2 * (n_log_n[model.sizes[new] + count] - n_log_n[model.sizes[new]])
    best = old
    for new in range(1, CLUSTERS):
        if gains[new] > gains[best]:
            best = new
    return best


@kernel
def _exchange(units: Array, by_unit: Array, starts: Array, classes: Array, model: _Bigrams) -> None:
    """One pass over every unit but the edge."""
    for unit in range(1, len(classes)):
        places = by_unit[starts[unit] : starts[unit + 1]]
        if len(places):
            repeats = _count_neighbours(units, places, classes, model)
            _shift(model, classes[unit], len(places), repeats, -1)
            classes[unit] = _best_class(model, classes[unit], len(places))
            _shift(model, classes[unit], len(places), repeats, 1)


def _classes_of(units: Array, count: int) -> Array:
    """The class of each unit, from a text of units that starts and ends with the edge."""
    classes = 1 + np.arange(count) % (CLUSTERS - 1)
    classes[0] = 0
    pairs = np.bincount(classes[units[:-1]] * CLUSTERS + classes[units[1:]], minlength=CLUSTERS**2)
    numbers = np.arange(2 * len(units) + 2)
    model = _Bigrams(
        pairs=pairs.reshape(CLUSTERS, CLUSTERS),
        sizes=np.bincount(classes[units], minlength=CLUSTERS),
        n_log_n=numbers * np.log(np.maximum(numbers, 1)),
        on_left=np.zeros(CLUSTERS, np.int64),
        on_right=np.zeros(CLUSTERS, np.int64),
        gains=np.zeros(CLUSTERS),
    )
    by_unit, starts = np.argsort(units, kind="stable"), offsets_of(np.bincount(units, minlength=count))
    for _ in range(PASSES):
        _exchange(units, by_unit, starts, classes, model)
    return classes


def whole_ending(word: str) -> int:
    """The `ending` that a word has if it is among the commonest."""
    return text_hash(f"whole {word}")


def induce_classes(vocabulary: Vocabulary, starts: Array, token_forms: Array) -> None:
    """Give every form of the vocabulary its cluster, and the commonest words their own ending."""
    forms = vocabulary.forms
    keys = forms["key"][token_forms[:MOST_TOKENS]]
    keys = np.insert(keys, np.append(starts[starts < len(keys)], len(keys)), 0)  # edges around every sentence
    counts = np.bincount(keys, minlength=len(forms))
    counts[0] = len(keys)  # so that the edge is unit 0
    frequent = np.argsort(-counts, kind="stable")[: max(np.count_nonzero(counts >= RARE), 1)]
    unit_of = len(frequent) + forms["ending"].astype(np.int64) % ENDING_GROUPS
    unit_of[frequent] = np.arange(len(frequent))

    classes = _classes_of(unit_of[keys], len(frequent) + ENDING_GROUPS)
    vocabulary.ending_clusters[:] = classes[len(frequent) :]
    forms["cluster"] = classes[unit_of[forms["key"]]]
    for key in frequent[:COMMONEST].tolist():
        forms["ending"][key] = whole_ending(vocabulary.texts[key])
    forms["ending"] = forms["ending"][forms["key"]]
