"""An open-addressing hash table of records. Everything counted can be added to, so nothing needs a rebuild."""

from typing import Self

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel, step

# Searches slow down sharply in a table that is fuller than this.
FULLEST = 0.8
# An enlarged table has this many slots for each key.
SLOTS_PER_KEY = 1.8
# Or this many for each key that is foreseen, if that is more. No more are foreseen than this many for each that it has.
SLOTS_PER_FORESEEN_KEY, MOST_FORESEEN = 1.35, 5


@step
def slot_of(entries: Array, key: int) -> int:
    """The slot that holds the key, else the empty one where it belongs. An empty slot is all zeros."""
    slot = ((key >> 32 & 0x7FFFFFFF) * len(entries)) >> 31  # the key's high bits, scaled to the table's size
    while entries[slot].key != key and entries[slot].key != 0:
        slot = slot + 1 if slot + 1 < len(entries) else 0
    return slot


@step
def claim(entries: Array, used: Array, key: int) -> int:
    """The key's slot, taken if need be."""
    slot = slot_of(entries, key)
    if entries[slot].key == 0:
        entries[slot].key = key
        used[0] += 1
    return slot


@kernel
def _move(old: Array, new: Array) -> None:
    for slot in range(len(old)):
        if old[slot].key:
            new[slot_of(new, old[slot].key)] = old[slot]


class HashTable:
    """Its records have a field `key`, which is never 0."""

    def __init__(self, entries: Array, used: int) -> None:
        self.entries = entries
        self.used = np.array([used], np.int64)  # an array, so that kernels can count in it

    @classmethod
    def empty(cls, layout: "np.dtype[np.void]") -> Self:
        return cls(np.zeros(1, layout), 0)

    def reserve(self, more: int, foreseen: int = 0) -> None:
        """Make room for that many new keys. Kernels rely on it: they never enlarge a table.

        Enlarging it often is slow, so the caller may say how many new keys there are likely to be in the end.
        """
        used = int(self.used[0])
        if used + more > FULLEST * len(self.entries):
            in_the_end = (used + min(foreseen, MOST_FORESEEN * used)) * SLOTS_PER_FORESEEN_KEY
            larger = np.zeros(int(max((used + more) * SLOTS_PER_KEY, in_the_end)) + 1, self.entries.dtype)
            _move(self.entries, larger)
            self.entries = larger
