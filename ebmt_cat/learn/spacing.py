"""Which white space the memory's targets have between two tokens."""

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel, mix, quick_kernel, step, wide
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.table import claim, slot_of
from ebmt_cat.learn.index.view import IndexView

# Each join is counted four times. These bits say which of its tokens count as themselves, rather than by script.
BY_SCRIPTS, BY_LEFT, BY_RIGHT, BY_BOTH = range(4)
LEVELS = 4


@step
def _key(forms: Array, left: int, right: int, level: int) -> int:
    one = left if level & BY_LEFT else -1 - wide(forms[left].script)
    other = right if level & BY_RIGHT else -1 - wide(forms[right].script)
    return mix(mix(1, one), other)


@kernel
def _count(spacing: Array, used: Array, examples: Array, target: Array, forms: Array) -> None:
    for example in examples:
        for j in range(example.target + 1, example.target + example.target_length):
            for level in range(LEVELS):
                slot = claim(spacing, used, _key(forms, wide(target[j - 1].key), wide(target[j].key), level))
                spacing[slot].gaps[target[j].gap] += 1


def count_gaps(index: Index, numbers: Array) -> None:
    examples, table = index.examples.filled.take(numbers), index.spacing
    table.reserve(LEVELS * int(examples["target_length"].sum()))
    _count(table.entries, table.used, examples, index.target.filled, index.target_words.forms)


@quick_kernel
def _find(spacing: Array, forms: Array, keys: Array, slots: Array) -> None:
    for level in range(LEVELS):
        for join in range(len(keys) - 1):
            slots[level, join] = slot_of(spacing, _key(forms, keys[join], keys[join + 1], level))


def gap_counts(view: IndexView, keys: list[int]) -> Array:
    """By level, join and gap: how often the memory has that gap where these target tokens meet."""
    slots = np.zeros((LEVELS, len(keys) - 1), np.int64)
    _find(view.spacing, view.target_words.forms, np.array(keys, np.int64), slots)
    return view.spacing.take(slots)["gaps"]
