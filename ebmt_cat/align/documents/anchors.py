"""A first rough path through two documents, so that the search for beads can keep to a band around it.

An anchor is a source sentence, a target sentence and a weight. Anchors come from the documents' structure, from rare
words and from runs of lengths. Many are wrong, but only the right ones line up, and the path is their heaviest chain.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from ebmt_cat.arrays import Array

Anchor = tuple[int, int, float]

# Lengths are compared in runs of this many sentences, at no more than this many places of the source.
_RUN = 12
_MOST_PROBES = 1500


def word_anchors(rare_pairs: Iterable[tuple[Array, Array]]) -> Iterator[Anchor]:
    for ours, theirs in rare_pairs:
        weight = 1 / max(len(ours), len(theirs))
        yield from ((one, other, weight) for one in ours.tolist() for other in theirs.tolist())


def length_anchors(source_lengths: Array, target_lengths: Array) -> Iterator[Anchor]:
    """Where the lengths of a run of source sentences rise and fall most like the target's. It needs no words."""
    if min(len(source_lengths), len(target_lengths)) < 4 * _RUN:
        return
    ours, theirs = _runs(source_lengths), _runs(target_lengths)
    for start in range(0, len(ours), max(_RUN // 2, len(ours) // _MOST_PROBES)):
        likeness = np.einsum("ij,j", theirs, ours[start])
        if (best := likeness.max()) > 0.85:
            yield start + _RUN // 2, int(likeness.argmax()) + _RUN // 2, float(best)


def _runs(lengths: Array) -> Array:
    runs = np.lib.stride_tricks.sliding_window_view(np.sqrt(lengths, dtype=np.float32), _RUN)
    runs = runs - runs.mean(axis=1, keepdims=True)
    return np.asarray(runs / (np.linalg.norm(runs, axis=1, keepdims=True) + 1e-3))


def heaviest_chain(anchors: Iterable[Anchor], sources: int, targets: int) -> Array:
    """The nodes of a path from the start of both documents to their end, through the anchors that agree."""
    weights: dict[tuple[int, int], float] = {}
    for one, other, weight in anchors:
        weights[one, other] = weights.get((one, other), 0) + weight
    points = sorted(weights, key=lambda point: (point[0], -point[1]))
    tree = [(0.0, -1)] * (targets + 2)  # a Fenwick tree of the heaviest chain that ends before each target sentence
    earlier = []
    for index, point in enumerate(points):
        best, place = (0.0, -1), point[1]
        while place:
            best, place = max(best, tree[place]), place & (place - 1)
        earlier.append(best[1])
        best, place = (best[0] + weights[point], index), point[1] + 1
        while place < len(tree):
            tree[place], place = max(best, tree[place]), place + (place & -place)
    chain, index = [(sources, targets)], max(tree)[1]
    while index >= 0:
        chain.append(points[index])
        index = earlier[index]
    return np.array([(0, 0), *chain[::-1]])
