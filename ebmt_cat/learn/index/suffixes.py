"""The index of every source position (PanEBMT's full index), as a suffix array sorted to a fixed depth."""

import numpy as np

from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import kernel, quick_kernel, step, wide

# The longest fragment, in tokens. Longer runs are reached through overlap and templates.
DEPTH = 7

# A run of a suffix array.
RANGE = record(low="i8", high="i8")


@kernel
def _sort_by(keys: Array, depth: int, positions: Array, counts: Array, out: Array) -> None:
    """One stable pass of a radix sort."""
    last = len(keys) - 1
    for position in range(len(keys)):
        if keys[position]:
            counts[keys[min(position + depth, last)] + 1] += 1
    for key in range(1, len(counts)):
        counts[key] += counts[key - 1]
    for position in positions:
        key = keys[min(position + depth, last)]
        out[counts[key]] = position
        counts[key] += 1


def sorted_suffixes(tokens: Array, start: int) -> Array:
    """The positions from `start` on, in the order of what follows them. The last token must be an edge."""
    keys = np.ascontiguousarray(tokens["key"][start:])
    positions = np.flatnonzero(keys).astype(np.int32)
    if not len(positions):
        return positions
    spare = np.empty_like(positions)
    for depth in reversed(range(DEPTH)):
        _sort_by(keys, depth, positions, np.zeros(keys.max() + 2, np.int32), spare)
        positions, spare = spare, positions
    return positions + np.int32(start)


@step
def first_at_least(tokens: Array, suffixes: Array, low: int, high: int, depth: int, key: int) -> int:
    """Among suffixes that agree up to `depth`, the first whose next key is `key` or more."""
    while low < high:
        middle = (low + high) >> 1
        if tokens[suffixes[middle] + depth].key < key:
            low = middle + 1
        else:
            high = middle
    return low


@quick_kernel
def find_spans(tokens: Array, suffixes: Array, words: Array, ranges: Array) -> None:
    """Set `ranges[start, length - 1]` to the suffixes that begin with each span of the input's words."""
    for start in range(len(words)):
        low, high = 0, wide(len(suffixes))
        for depth in range(DEPTH):
            if start + depth < len(words):
                key = wide(words[start + depth].key)
                low = first_at_least(tokens, suffixes, low, high, depth, key)
                high = first_at_least(tokens, suffixes, low, high, depth, key + 1)
            else:
                high = low
            ranges[start, depth].low, ranges[start, depth].high = low, high
