"""The hidden Markov alignment model for one pair of sentences (Vogel, Ney and Tillmann, 1996).

Emissions are likelihood ratios: how much likelier a word is beside its partner than at large. An unlinked word
stays at the position of the last link.
"""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel, step

# Longer sentences are not aligned: the cost grows with the cube of the length. Positions fit a byte.
MAX_WORDS = 200
# Jumps of this length or more share one probability.
FAR = 8
JUMPS = 2 * FAR + 1
# The probability that a word is left unlinked, before its own ratio is counted.
UNLINKED = 0.2
# A jump has two weights: for the class of the word that it leads to, and for that of the word before.
INTO, OUT_OF = 0, 1
# No jump is followed from a place that is less likely than this.
_NEGLIGIBLE = 1e-6
# Keeps a total from being 0.
_TINY = 1e-30


class Trellis(NamedTuple):
    """Working space for one thread."""

    linked: Array  # by word and place: the forward probability, with the word linked there
    unlinked: Array  # the same, with the word unlinked and the last link there
    moves: Array  # by word: the weight of a jump of d is at `places + d`
    scales: Array  # by word and place: what makes the weights of the jumps from there add up to 1
    later: Array  # by place: the backward probability
    later_linked: Array  # the same, with the word linked there
    sums: Array  # in double precision: the weight of a rare jump would vanish in a difference of two


def new_trellis() -> Trellis:
    size = MAX_WORDS + 1
    linked, unlinked, scales = np.zeros((3, size, size), np.float32)
    later, later_linked = np.zeros((2, size), np.float32)
    moves = np.zeros((size, 2 * size), np.float32)
    return Trellis(linked, unlinked, moves, scales, later, later_linked, np.zeros(2 * size))


def first_jumps(classes: int) -> Array:
    """Jump weights before any training: a step forward is likeliest."""
    weights = 1 / (1 + np.abs(np.arange(-FAR, FAR + 1) - 1)) ** 1.5
    return np.tile(weights.astype(np.float32), (2, classes, 1))


@step
def _weigh_jumps(into: Array, out_of: Array, places: int, move: Array, sums: Array) -> None:
    """Fill `move` with the weight of each jump, and `sums` with their running total."""
    sums[0] = 0
    for index in range(2 * places + 1):
        jump = min(max(index - places, -FAR), FAR) + FAR
        move[index] = into[jump] * out_of[jump]
        sums[index + 1] = sums[index] + move[index]


@step
def _forward(ratios: Array, alone: Array, word: int, places: int, trellis: Trellis) -> float:
    """Extend the forward probabilities by one word, and return its likelihood ratio."""
    linked, unlinked, move, sums = trellis.linked[word], trellis.unlinked[word], trellis.moves[word], trellis.sums
    if word == 0:
        for place in range(places):
            linked[place] = move[places + place + 1] / (sums[2 * places + 1] - sums[places + 1])
            unlinked[place] = linked[place] * UNLINKED * alone[word]
    else:
        for place in range(places):
            linked[place] = 0
        for origin in range(places):
            trellis.scales[word, origin] = 1 / (sums[2 * places - origin] - sums[places - origin])
            before = trellis.linked[word - 1, origin] + trellis.unlinked[word - 1, origin]
            unlinked[origin] = before * np.float32(UNLINKED) * alone[word]
            if before > _NEGLIGIBLE:
                weight, from_origin = before * trellis.scales[word, origin], move[places - origin :]
                for place in range(places):
                    linked[place] += weight * from_origin[place]
    total = np.float32(_TINY)
    for place in range(places):
        linked[place] *= np.float32(1 - UNLINKED) * ratios[word, place]
        total += linked[place] + unlinked[place]
    for place in range(places):
        linked[place] /= total
        unlinked[place] /= total
    return total  # type: ignore[return-value]


@step
def _backward(ratios: Array, alone: Array, word: int, places: int, trellis: Trellis, out: Array) -> None:
    """Write one word's posteriors, and take the backward probabilities to the word before."""
    later, later_linked = trellis.later, trellis.later_linked
    total = np.float32(_TINY)
    for place in range(places):
        total += (trellis.linked[word, place] + trellis.unlinked[word, place]) * later[place]
    for place in range(places):
        later[place] /= total
        out[word, place] = trellis.linked[word, place] * later[place]
        later_linked[place] = later[place] * np.float32(1 - UNLINKED) * ratios[word, place]
    if word == 0:
        return
    for origin in range(places):
        from_origin, total = trellis.moves[word, places - origin :], np.float32(0)
        for place in range(places):
            total += from_origin[place] * later_linked[place]
        later[origin] = total * trellis.scales[word, origin] + later[origin] * np.float32(UNLINKED) * alone[word]


@kernel
def posteriors(
    ratios: Array, alone: Array, classes: Array, jumps: Array, words: int, places: int, trellis: Trellis, out: Array
) -> float:
    """Fill `out[word, place]` with the probability of each link, and return the log likelihood ratio.

    `alone` is each word's ratio when unlinked, and `classes` has each word's class of jump weights.
    """
    likelihood = 0.0
    for word in range(words):
        into, out_of = jumps[INTO, classes[word]], jumps[OUT_OF, classes[word - 1] if word else 0]
        _weigh_jumps(into, out_of, places, trellis.moves[word], trellis.sums)
        likelihood += math.log(_forward(ratios, alone, word, places, trellis))
    for place in range(places):
        trellis.later[place] = 1
    for word in range(words - 1, -1, -1):
        _backward(ratios, alone, word, places, trellis, out)
    return likelihood
