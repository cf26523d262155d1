"""An open-addressing hash table of counts. Everything counted can be added to, so nothing needs a rebuild."""

import numpy as np

from ebmt_cat.kernels import Array, kernel, step
from ebmt_cat.learn.index.layouts import no_records, record

ENTRY = record(key="i8", a="f4", b="f4", c="f4", d="f4")
FULLEST = 0.8


@step
def slot_of(entries: Array, key: int) -> int:
    """The slot that holds the key, else the empty one where it belongs. An empty slot's counts are 0."""
    slot = ((key >> 32 & 0x7FFFFFFF) * len(entries)) >> 31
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


class Table:
    def __init__(self, entries: Array | None = None, used: int = 0) -> None:
        self.entries = no_records(ENTRY, 1024) if entries is None else entries
        self.used = np.array([used], np.int64)

    def reserve(self, more: int) -> None:
        """Make room for that many new keys."""
        wanted = int(self.used[0]) + more
        if wanted > FULLEST * len(self.entries):
            larger = no_records(ENTRY, int(wanted * 1.8))
            _move(self.entries, larger)
            self.entries = larger
