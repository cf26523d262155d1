"""An array with spare room at its end, so that adding an example copies nothing."""

import numpy as np

from ebmt_cat.kernels import Array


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
            larger = np.zeros((self.size + self.size // 8 + 4096, *self.room.shape[1:]), self.room.dtype)
            larger[:start] = self.room[:start]
            self.room = larger
        return self.room[start : self.size]
