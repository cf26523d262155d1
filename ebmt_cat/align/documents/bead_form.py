"""What the form of a bead says: its shape, the lengths of its sides and the breaks at its end and inside it.

Every score is a log likelihood ratio against the same sentences left unpaired, so that beads of all shapes and gaps
compare. Lengths follow Gale and Church (1993), with heavier tails. All is re-estimated from the beads last found.
"""

from collections.abc import Sequence
from enum import IntEnum
from math import lgamma, log

import numpy as np

from ebmt_cat.align.documents.beads import IMPOSSIBLE
from ebmt_cat.arrays import Array, offsets_of


class Break(IntEnum):
    """What follows a sentence."""

    STOP = 0
    PAUSE = 1  # a colon, semicolon or comma
    QUESTION = 2  # or an exclamation
    BARE = 3  # no punctuation
    PARAGRAPH = 4  # the end of a paragraph, list item or table cell
    SECTION = 5  # a heading comes next
    HEADING = 6  # the sentence is a heading


# Both gaps come first.
SIMPLE_SHAPES = np.array([(0, 1), (1, 0), (1, 1), (1, 2), (2, 1)])
ALL_SHAPES = np.array(
    [(0, 1), (1, 0), *((m, n) for m in range(1, 6) for n in range(1, 6) if m + n <= 7 and m * n != 10)]
)
# The odds of a bead change by these factors for each further sentence, and for having several on both sides.
FURTHER_SENTENCE = 0.2
BOTH_SIDES = 2.0
GAP_OPENS, GAP_CONTINUES = 0.02, 0.5
OPENING = log(GAP_OPENS / GAP_CONTINUES)
# How many beads the first guesses are worth.
SHAPE_PRIOR_WEIGHT = 50
# The spread of the difference in length, over the root of the length; and the tails of its Student distribution.
FIRST_SPREAD = 1.7
FREEDOM = 4
# Of the logarithms of lengths: sentences that are all alike must not look better unpaired.
LEAST_VARIANCE = 0.2
# A bead of several sentences whose form scores this far below a plain pair's is not looked at further.
HOPELESS = -14.0
# By Break: how likely it is to fall inside a bead, beside an average break.
_INSIDE = np.array([1, 2, 0.7, 1, 0.1, 0.01, 0.01])


def _first_ends() -> Array:
    """By the Break of each side: how likely the two are to end one bead, beside chance."""
    ends = np.full((len(Break), len(Break)), 0.7)
    ends[Break.PARAGRAPH :, :] = ends[:, Break.PARAGRAPH :] = 0.2
    ends[Break.PARAGRAPH, Break.SECTION] = ends[Break.SECTION, Break.PARAGRAPH] = 0.5
    ends[Break.HEADING, :] = ends[:, Break.HEADING] = 0.05
    np.fill_diagonal(ends, [1.1, 2, 6, 3, 2, 5, 8])
    return ends


class Side:
    """The lengths and breaks of a document's sentences."""

    def __init__(self, sentences: Sequence[str], breaks: Sequence[Break]) -> None:
        self.lengths = np.array([max(1, len("".join(sentence.split()))) for sentence in sentences])
        self.before = offsets_of(self.lengths)
        self.breaks = np.array(breaks, np.int64)
        logs = np.log(self.lengths)
        variance = max((logs.var() * len(logs) + 0.5 * 5) / (len(logs) + 5), LEAST_VARIANCE)
        density = -logs - 0.5 * np.log(2 * np.pi * variance) - np.minimum((logs - logs.mean()) ** 2 / variance, 9) / 2
        self.chance_before = np.concatenate([[0], np.cumsum(density)])


class Form:
    def __init__(self, source: Side, target: Side) -> None:
        self.sides = (source, target)
        self.ratio = float(target.lengths.mean() / source.lengths.mean())
        self.spread = FIRST_SPREAD
        self.shapes = self._first_shapes = _first_shapes()
        self.ends = _first_ends()
        # A document without structure says nothing about the other's.
        for side, rows in ((source, self.ends.T), (target, self.ends)):
            if not (side.breaks == Break.HEADING).any():
                rows[Break.HEADING, :], rows[Break.SECTION, :] = rows[Break.PARAGRAPH], rows[Break.PARAGRAPH]
        self._first_ends = self.ends
        self.inside = [_INSIDE, _INSIDE]

    def learn(self, path: Array, probabilities: Array) -> None:
        """Re-estimate from the beads between a path's nodes."""
        sizes = np.diff(path, axis=0)
        paired = sizes.min(axis=1) > 0
        firsts, lasts, weights = path[:-1][paired], path[1:][paired], probabilities[paired]
        ours, theirs = (side.before[lasts[:, way]] - side.before[firsts[:, way]] for way, side in enumerate(self.sides))
        guess = 3 * self.sides[0].lengths.mean()
        self.ratio = float((theirs @ weights + guess * self.ratio) / (ours @ weights + guess))
        errors = np.abs(self._difference(ours, theirs)[0])
        self.spread = float((errors @ weights + 10 * FIRST_SPREAD) / (weights.sum() + 10))  # as for Student's with 4
        counts = SHAPE_PRIOR_WEIGHT * self._first_shapes
        np.add.at(counts, tuple(sizes[paired].T), 1)
        self.shapes = counts / counts.sum()
        closing = [side.breaks[lasts[:, way] - 1] for way, side in enumerate(self.sides)]
        seen = np.zeros_like(self.ends)
        np.add.at(seen, tuple(closing), 1)
        by_chance = np.outer(seen.sum(axis=1), seen.sum(axis=0)) / max(len(lasts), 1)
        prior = 2 / np.sqrt(self._first_ends)
        self.ends = (seen + prior * self._first_ends) / (by_chance + prior)
        for way, side in enumerate(self.sides):
            within = [
                place for first, last in zip(firsts, lasts, strict=True) for place in range(first[way], last[way] - 1)
            ]
            inside, ending = (np.bincount(part, minlength=len(Break)) for part in (side.breaks[within], closing[way]))
            by_chance = ending * len(within) / max(len(lasts), 1)
            self.inside[way] = (inside + 3 * np.minimum(_INSIDE, 1)) / (by_chance + 3 / np.maximum(_INSIDE, 1))

    def _difference(self, ours: Array, theirs: Array) -> tuple[Array, Array]:
        """The difference of two lengths on a common scale, over its natural unit; and that unit."""
        one, other = ours * np.sqrt(self.ratio), theirs / np.sqrt(self.ratio)
        unit = np.sqrt((one + other) / 2)
        return (other - one) / unit, unit

    def scores(self, nodes: tuple[Array, Array], shapes: Array) -> Array:
        """The score of each shape of bead ending at each node."""
        scores = np.full((len(nodes[0]), len(shapes)), IMPOSSIBLE, np.float32)
        closing = [side.breaks[ends - 1] for side, ends in zip(self.sides, nodes, strict=True)]
        ending = np.log(self.ends)[tuple(closing)]
        for column, shape in enumerate(shapes.tolist()):
            fits = (nodes[0] >= shape[0]) & (nodes[1] >= shape[1])
            if 0 in shape:
                scores[fits, column] = np.log(GAP_CONTINUES)
                continue
            score = ending + np.log(self.shapes[tuple(shape)])
            lengths = []
            for side, inside, ends, size in zip(self.sides, self.inside, nodes, shape, strict=True):
                last = np.arange(len(side.before))
                first = np.maximum(last - size, 0)
                length = np.maximum(side.before - side.before[first], 1)
                breaks_before = np.concatenate([[0], np.cumsum(np.log(inside)[side.breaks])])
                # Given the length of the whole, any division into sentences is as likely as another.
                division = lgamma(size) - (size - 1) * np.log(length)
                own = (division - side.chance_before + side.chance_before[first]) / 2
                score += (own + breaks_before[np.maximum(last - 1, 0)] - breaks_before[first])[ends]
                lengths.append(length[ends])
            difference, unit = self._difference(*lengths)
            score += np.log(0.375 / (self.spread * unit))
            score -= (FREEDOM + 1) / 2 * np.log1p((difference / self.spread) ** 2 / FREEDOM)
            fits &= (score > HOPELESS) | (shape == [1, 1])
            scores[fits, column] = score[fits]
        return scores


def _first_shapes() -> Array:
    odds = np.zeros((6, 6))
    for m, n in ALL_SHAPES[2:]:
        odds[m, n] = FURTHER_SENTENCE ** (m + n - 2) * (BOTH_SIDES if min(m, n) > 1 else 1)
    return np.asarray(odds / odds.sum())
