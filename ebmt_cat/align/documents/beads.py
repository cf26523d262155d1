"""The search for beads: runs of source sentences paired with runs of target sentences.

A node is a place in both documents: so many sentences of each have been used. A band holds the nodes that are
searched, and a table of scores has a row for each node and a column for each shape of bead that ends there. A bead
with an empty side is a gap. Opening a run of gaps has a price of its own, so that a missing page is one event.
"""

from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, offsets_of
from ebmt_cat.kernels import kernel, step

IMPOSSIBLE = -1e9
# On one side of a bead.
MOST_SENTENCES = 5


class Band(NamedTuple):
    """For each number of source sentences, the fewest and the most target sentences that may go with it."""

    low: Array
    high: Array
    starts: Array  # where each row's nodes start

    def nodes(self) -> tuple[Array, Array]:
        rows = np.repeat(np.arange(len(self.low)), np.diff(self.starts))
        return rows, np.arange(self.starts[-1]) - self.starts[rows] + self.low[rows]


def band_around(path: Array, width: int) -> Band:
    """The nodes within `width` sentences of the straight lines between a path's nodes."""
    steps = offsets_of(np.maximum(np.diff(path, axis=0).max(axis=1), 1))
    rows, columns = (np.interp(np.arange(steps[-1] + 1), steps, side).round().astype(np.int64) for side in path.T)
    every = np.arange(rows[-1] + 1)
    first = columns[np.searchsorted(rows, np.maximum(every - width, 0))]
    last = columns[np.searchsorted(rows, every + width, side="right") - 1]
    low = np.minimum(first, columns[np.searchsorted(rows, every)] - width).clip(0)
    high = np.maximum(last, columns[np.searchsorted(rows, every, side="right") - 1] + width).clip(0, columns[-1])
    return Band(low, high, offsets_of(high - low + 1))


@step
def _node(band: Band, row: int, column: int) -> int:
    if row < 0 or column < band.low[row] or column > band.high[row]:
        return -1
    return int(band.starts[row] + column - band.low[row])


@step
def _log_add(one: float, other: float) -> float:
    larger, smaller = max(one, other), min(one, other)
    return larger if smaller < larger - 20 else float(larger + np.log1p(np.exp(smaller - larger)))


@kernel
def _forward(band: Band, shapes: Array, scores: Array, opening: float, forward: Array) -> None:
    """The log weight of all paths to each node: column 0 ending in a pair, column 1 in a gap."""
    for row in range(len(band.low)):
        for column in range(band.low[row], band.high[row] + 1):
            node = _node(band, row, column)
            for shape in range(len(shapes)):
                before = _node(band, row - shapes[shape, 0], column - shapes[shape, 1])
                if before >= 0 and scores[node, shape] > IMPOSSIBLE:
                    gap = int(shapes[shape, 0] * shapes[shape, 1] == 0)
                    reached = _log_add(forward[before, 0] + gap * opening, forward[before, 1])
                    forward[node, gap] = _log_add(forward[node, gap], reached + scores[node, shape])


@kernel
def _backward(band: Band, shapes: Array, scores: Array, opening: float, forward: Array, backward: Array) -> None:
    """Replace each score with the probability of its bead."""
    total = _log_add(forward[-1, 0], forward[-1, 1])
    for row in range(len(band.low) - 1, -1, -1):
        for column in range(band.high[row], band.low[row] - 1, -1):
            node = _node(band, row, column)
            for shape in range(len(shapes)):
                before = _node(band, row - shapes[shape, 0], column - shapes[shape, 1])
                score, scores[node, shape] = scores[node, shape], 0
                if before >= 0 and score > IMPOSSIBLE:
                    gap = int(shapes[shape, 0] * shapes[shape, 1] == 0)
                    rest = score + backward[node, gap]
                    backward[before, 0] = _log_add(backward[before, 0], rest + gap * opening)
                    backward[before, 1] = _log_add(backward[before, 1], rest)
                    weight = _log_add(forward[before, 0] + gap * opening, forward[before, 1]) + rest - total
                    if weight > -20:
                        scores[node, shape] = np.exp(min(weight, 0))


@kernel
def _choose(band: Band, shapes: Array, probabilities: Array, best: Array, chosen: Array) -> None:
    """Note the last bead of the path to each node that puts the most sentences, in expectation, in the right bead."""
    for row in range(len(band.low)):
        for column in range(band.low[row], band.high[row] + 1):
            node = _node(band, row, column)
            for shape in range(len(shapes)):
                before = _node(band, row - shapes[shape, 0], column - shapes[shape, 1])
                if before >= 0:
                    size = shapes[shape, 0] + shapes[shape, 1]
                    value = best[before] + size * probabilities[node, shape] - 1e-6
                    if value > best[node]:
                        best[node], chosen[node] = value, shape


def best_path(band: Band, shapes: Array, scores: Array, opening: float) -> tuple[Array, Array]:
    """The nodes of the best path from the first node to the last, and the probability of each bead on it.

    `scores` are log weights on entry and probabilities afterwards. The shapes must include both gaps.
    """
    forward, backward = np.full((2, len(scores), 2), IMPOSSIBLE)
    forward[0, 0] = backward[-1] = 0
    _forward(band, shapes, scores, opening, forward)
    _backward(band, shapes, scores, opening, forward, backward)
    best, chosen = np.full(len(scores), IMPOSSIBLE), np.zeros(len(scores), np.int8)
    best[0] = 0
    _choose(band, shapes, scores, best, chosen)
    path, probabilities = [(len(band.low) - 1, int(band.high[-1]))], []
    while path[-1] != (0, 0):
        row, column = path[-1]
        node = band.starts[row] + column - band.low[row]
        probabilities.append(scores[node, chosen[node]])
        path.append((row - int(shapes[chosen[node], 0]), column - int(shapes[chosen[node], 1])))
    return np.array(path[::-1]), np.array(probabilities[::-1], float)
