"""How well a run of words follows those before it: by the language models, and by the nearest examples' targets."""

import math
from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import mix, quick_kernel, step, wide
from ebmt_cat.learn import language_model
from ebmt_cat.learn.index.table import slot_of
from ebmt_cat.learn.index.view import IndexArrays
from ebmt_cat.learn.language_model import MODELS, UNSEEN_CONTEXT, WORDS
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import FIRST_MOVING, Feature
from ebmt_cat.translate.lattice.history import HISTORY, last_words, remember
from ebmt_cat.translate.match.likeness import InputKeys, input_has

NEAR_ORDER = HISTORY + 1
BLEND_ORDER = 2
# Targets are read while their n-grams cannot fill more than three quarters of the table: the nearest examples' one
# half of that, and the blend's the other.
NEAR_SLOTS = 8192
NEAR_TOKENS, BLEND_TOKENS = NEAR_SLOTS * 3 // 8 // NEAR_ORDER, NEAR_SLOTS * 3 // 8 // BLEND_ORDER
# An n-gram has the weight of its best example, and gains this share of what it lacks from each other.
REPEAT_GAIN = 0.15

# Places among the moving features. The language models come first, in their own order.
_NEAR_2 = Feature.NEAR_2 - FIRST_MOVING
_BLEND_1 = Feature.BLEND_1 - FIRST_MOVING
_UNSEEN_PAIRS = Feature.UNSEEN_PAIRS - FIRST_MOVING
_CLASHES = Feature.CLASHES - FIRST_MOVING


class Fluency(NamedTuple):
    """Working space for one thread."""

    near: Array  # a hash table of the n-grams of the nearest examples' targets, and of the blend's
    memo: Array  # for the language models


def new_fluency() -> Fluency:
    return Fluency(
        np.zeros(NEAR_SLOTS, record(key="i8", weight="f4", share="f4", last="i4")), language_model.new_memo()
    )


@step
def _near_key(history: int, key: int, size: int) -> int:
    return mix(last_words(history, size - 1) + size, key)


@step
def _tabulate_near(index: IndexArrays, nearest: Array, keys: InputKeys, near: Array) -> None:
    """Note the n-grams of some retrieved examples' targets, as far as they translate words of the input."""
    for entry in near:
        entry.key, entry.weight, entry.share, entry.last = 0, 0, 0, 0
    room = NEAR_TOKENS
    for item in nearest:
        example = index.examples[item.example]
        room -= example.target_length + 1
        if room <= 0:
            break
        weight = (item.likeness + item.by_class) / 2 * example.weight
        history, usable = wide(0), NEAR_ORDER  # how many of the last tokens translate no other word than the input's
        for token in index.target[example.target : example.target + example.target_length + 1]:
            foreign = token.link > 0 and not input_has(keys, index.source[example.source + token.link - 1].key)
            usable = 0 if foreign else usable + 1
            for size in range(1, min(usable, NEAR_ORDER) + 1):
                key = _near_key(history, wide(token.key), size)
                entry = near[slot_of(near, key)]
                entry.key = key
                entry.weight = max(entry.weight, weight) + REPEAT_GAIN * min(entry.weight, weight) * (1 - entry.weight)
            history = remember(history, wide(token.key))


@step
def _tabulate_blend(index: IndexArrays, terms: Array, near: Array) -> None:
    """Add to the table the share of each n-gram in a blend: the sum of those of the examples that have it."""
    room = BLEND_TOKENS
    for number in range(len(terms)):
        example = index.examples[terms[number].example]
        room -= example.target_length + 1
        if room <= 0:
            break
        history = wide(0)
        for token in index.target[example.target : example.target + example.target_length + 1]:
            for size in range(1, BLEND_ORDER + 1):
                key = _near_key(history, wide(token.key), size)
                entry = near[slot_of(near, key)]
                if entry.last != number + 1:
                    entry.key, entry.last = key, number + 1
                    entry.share += terms[number].share
            history = remember(history, wide(token.key))


@quick_kernel
def tabulate_targets(index: IndexArrays, nearest: Array, terms: Array, keys: InputKeys, near: Array) -> None:
    """Fill the table from some RETRIEVED records and a blend's TERM records. `keys` must hold the input."""
    _tabulate_near(index, nearest, keys, near)
    _tabulate_blend(index, terms, near)


@step
def advance_models(index: IndexArrays, key: int, source_stem: int, memo: Array, states: Array, moving: Array) -> None:
    """Move every model's state on by one target token, and add their scores to the moving features."""
    for model in range(MODELS):
        symbol = language_model.symbol_of(index.target_forms, key, source_stem, model)
        moving[model] += language_model.advance(index.ngrams, memo, states[model], symbol)


@step
def near_entry(near: Array, history: int, key: int, size: int) -> Any:
    """What the table has of the n-gram that a key ends. All of it is 0 if it has nothing."""
    return near[slot_of(near, _near_key(history, key, size))]


@step
def pair_count(index: IndexArrays, states: Array) -> float:
    """How often the targets have the last two words."""
    return 0.0 if states[WORDS, 2] == UNSEEN_CONTEXT else index.ngrams[states[WORDS, 2]].count


@step
def surprise_of(index: IndexArrays, previous: int, states: Array) -> float:
    """If the targets lack the last two words side by side, how often they should have had them, as a logarithm.

    `previous` is the context that the first of them was.
    """
    own = states[WORDS, 1]
    if previous == UNSEEN_CONTEXT or own == UNSEEN_CONTEXT or states[WORDS, 2] != UNSEEN_CONTEXT:
        return 0.0
    return math.log1p(index.ngrams[previous].count * index.ngrams[own].count / len(index.target))


@step
def add_words(
    index: IndexArrays, source: Array, words: Array, history: int, fluency: Fluency, states: Array, moving: Array
) -> int:
    """Score some arc words after a history and the models' states, which move on; return the new history."""
    forms = index.target_forms
    for word in words:
        key, previous = wide(word.key), states[WORDS, 1]
        source_stem = wide(source[word.link].stem) if word.link != NONE and word.twin == NONE else wide(0)
        advance_models(index, key, source_stem, fluency.memo, states, moving)
        surprise = surprise_of(index, previous, states)
        if surprise > 0:
            moving[_UNSEEN_PAIRS] += surprise
            moving[_CLASHES] += forms[key].marker != 0 and forms[key].marker == forms[last_words(history, 1)].marker
        for size in range(1, NEAR_ORDER + 1):
            entry = near_entry(fluency.near, history, key, size)
            if not entry.key:
                break
            if size > 1:
                moving[_NEAR_2 + size - 2] += entry.weight
            if size <= BLEND_ORDER:
                moving[_BLEND_1 + size - 1] += min(max(entry.share, 0), 1)
        history = remember(history, key)
    return history
