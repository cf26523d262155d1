"""Which of the input's words an example has: a quick measure that ignores their order."""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array
from ebmt_cat.kernels import step
from ebmt_cat.translate.match.query import Query


class InputKeys(NamedTuple):
    """Working space for one thread. Positions are counted from 1."""

    positions: Array  # by key: its first position in the input, or 0
    noted: Array  # by position: the input's key, or 0
    rarity: Array  # by position
    matched_in: Array  # by position: the last comparison in which it was matched
    comparisons: Array  # their number so far


def new_input_keys(vocabulary_size: int) -> InputKeys:
    noted, matched_in = np.zeros((2, MAX_WORDS + 1), np.int64)
    rarity = np.zeros(MAX_WORDS + 1, np.float32)
    return InputKeys(np.zeros(vocabulary_size, np.uint8), noted, rarity, matched_in, np.zeros(1, np.int64))


@step
def note_input(keys: InputKeys, query: Query) -> None:
    for key in keys.noted:
        keys.positions[key] = 0
    for position in range(len(query.words), 0, -1):
        keys.noted[position], keys.rarity[position] = query.words[position - 1].key, query.rarity[position - 1]
        keys.positions[keys.noted[position]] = position


@step
def input_has(keys: InputKeys, key: int) -> bool:
    return keys.positions[key] != 0  # type: ignore[no-any-return]


@step
def likeness_of(tokens: Array, query: Query, keys: InputKeys) -> float:
    """How much of the input, by rarity, an example's source has, times the root of their Dice coefficient."""
    keys.comparisons[0] += 1
    shared, matches, n, comparison = 0.0, 0, len(query.words), keys.comparisons[0]
    keys.matched_in[0] = comparison
    for token in tokens:
        # A product rather than a test, whose outcome the processor could not foresee.
        position = keys.positions[token.key]
        is_new = keys.matched_in[position] != comparison
        keys.matched_in[position] = comparison
        shared += keys.rarity[position] * is_new
        matches += is_new
    return shared / query.rarity[n] * math.sqrt(2 * matches / (n + len(tokens)))  # type: ignore[no-any-return]
