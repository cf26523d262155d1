"""The last words of a path, packed into one number."""

from ebmt_cat.kernels import step, wide

HISTORY = 3
# Words whose numbers differ by a multiple of two million look alike here, which at worst merges two paths.
_WORD_BITS = 21
_ALL_BITS = (1 << _WORD_BITS * HISTORY) - 1
# The history of an arc that is scored alone. No run of words ends like it.
NO_HISTORY = -1


@step
def remember(history: int, key: int) -> int:
    return (history << _WORD_BITS | wide(key) & ((1 << _WORD_BITS) - 1)) & _ALL_BITS


@step
def last_words(history: int, count: int) -> int:
    return history if count >= HISTORY else history & ((1 << _WORD_BITS * wide(count)) - 1)
