"""An array with spare room at its end, so that adding an example copies nothing."""

import numpy as np

from ebmt_cat.arrays import Array

# An array that has run out of room gets an eighth more than it needs, and at least this many rows.
_LEAST_SPARE = 4096


def with_spare(size: int) -> int:
    return size + size // 8 + _LEAST_SPARE


class Growing:
    def __init__(self, room: Array, size: int = 0) -> None:
        self.room = room
        self.size = size

    @property
    def filled(self) -> Array:
        return self.room[: self.size]

    def grow(self, more: int) -> Array:
        """Add zeroed rows, and return them."""
        start, self.size = self.size, self.size + more
        if self.size > len(self.room):
            larger = np.zeros(with_spare(self.size), self.room.dtype)
            larger[:start] = self.room[:start]
            self.room = larger
        return self.room[start : self.size]
