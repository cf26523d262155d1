"""What the engine's numpy arrays have in common."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Inside kernels the element types are checked by the compiler rather than by mypy.
Array = NDArray[Any]


def record(**fields: str) -> "np.dtype[np.void]":
    """A record type from its fields' names and types, laid out as a C struct would be."""
    return np.dtype(list(fields.items()), align=True)


def records_of(rows: Iterable[Iterable[int]], layout: "np.dtype[np.void]") -> Array:
    """Records whose fields are all 32-bit integers. numpy reads one run of numbers much faster than many rows."""
    return np.fromiter(chain.from_iterable(rows), np.int32).view(layout)


def offsets_of(lengths: Array | list[int]) -> Array:
    """Where each of several runs starts when they are laid end to end, and where the last one ends."""
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(lengths, dtype=np.int64)])


def read_only(array: Array) -> Array:
    """A view of the array through which nothing can be written."""
    view = array.view()
    view.flags.writeable = False
    return view


def positions_of(flags: Array) -> list[int]:
    """Where some flags are set. For a sentence's words it takes a quarter of the time of `np.flatnonzero`."""
    found: list[int] = flags.nonzero()[0].tolist()
    return found


def among(values: Array, others: Array | list[int]) -> Array:
    """Whether each value is one of the others. For a sentence's words it takes a tenth of the time of `np.isin`."""
    return np.asarray((values[:, None] == others).any(axis=1))


def mean_of(values: Array) -> float:
    """For a sentence's words it takes a fifth of the time of `np.mean`."""
    return float(sum(values.tolist())) / len(values)
