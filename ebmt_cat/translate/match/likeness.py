"""Which of the input's words an example has: a quick measure that ignores their order."""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array
from ebmt_cat.kernels import step, wide
from ebmt_cat.translate.match.query import Query

# Ten for each word of the longest input, so that a look-up seldom has to try a second.
_SLOTS = 2048


class InputKeys(NamedTuple):
    """Working space for one thread."""

    positions: Array  # a hash table from the input's keys to their first positions, counted from 1
    matched_in: Array  # by position: the last comparison in which it was matched
    comparisons: Array  # their number so far


def new_input_keys() -> InputKeys:
    return InputKeys(np.zeros(_SLOTS, np.int32), np.zeros(MAX_WORDS, np.int64), np.zeros(1, np.int64))


@step
def _slot(keys: InputKeys, words: Array, key: int) -> int:
    slot = key & (_SLOTS - 1)
    while keys.positions[slot] and words[keys.positions[slot] - 1].key != key:
        slot = (slot + 1) & (_SLOTS - 1)
    return slot


@step
def note_input(keys: InputKeys, words: Array) -> None:
    for slot in range(_SLOTS):
        keys.positions[slot] = 0
    for position in range(len(words) - 1, -1, -1):
        keys.positions[_slot(keys, words, words[position].key)] = position + 1


@step
def position_of(keys: InputKeys, words: Array, key: int) -> int:
    """Where the input first has a key, or -1."""
    return wide(keys.positions[_slot(keys, words, key)]) - 1


@step
def likeness_of(tokens: Array, query: Query, keys: InputKeys) -> float:
    """How much of the input, by rarity, an example's source has, times the root of their Dice coefficient."""
    keys.comparisons[0] += 1
    shared, matches, n = 0.0, 0, len(query.words)
    for token in tokens:
        position = position_of(keys, query.words, token.key)
        if position >= 0 and keys.matched_in[position] != keys.comparisons[0]:
            keys.matched_in[position] = keys.comparisons[0]
            shared += query.rarity[position]
            matches += 1
    return shared / query.rarity[n] * math.sqrt(2 * matches / (n + len(tokens)))  # type: ignore[no-any-return]
