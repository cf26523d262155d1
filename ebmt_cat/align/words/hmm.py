"""The hidden Markov alignment model for one pair of sentences (Vogel, Ney and Tillmann, 1996).

Emissions are likelihood ratios: how much likelier a word is beside its partner than at large. An unlinked word
stays at the position of the last link.
"""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.kernels import Array, kernel

# Longer sentences are not aligned: the cost grows with the cube of the length. Positions fit a byte.
MAX_WORDS = 200
# Jumps of this length or more share one probability.
FAR = 8
JUMPS = 2 * FAR + 1
UNLINKED = 0.2


class Trellis(NamedTuple):
    """Working space for one thread."""

    linked: Array
    unlinked: Array
    moves: Array
    totals: Array
    rows: Array
    sums: Array  # in double precision: the weight of a rare jump would vanish in a difference of two


def new_trellis() -> Trellis:
    size = MAX_WORDS + 1
    shapes = [(size, size), (size, size), (size, 2 * size), (size, size), (2, size)]
    return Trellis(*(np.zeros(shape, np.float32) for shape in shapes), np.zeros(2 * size))  # type: ignore[call-arg]


def first_jumps(classes: int) -> Array:
    """Jump weights before any training: a step forward is likeliest."""
    weights = 1 / (1 + np.abs(np.arange(-FAR, FAR + 1) - 1)) ** 1.5
    return np.tile(weights.astype(np.float32), (2, classes, 1))


@kernel
def posteriors(
    ratios: Array, alone: Array, classes: Array, jumps: Array, words: int, places: int, trellis: Trellis, out: Array
) -> float:
    """Fill `out[word, place]` with the probability of each link, and return the log likelihood ratio.

    `alone` is each word's ratio when unlinked. The weight of a jump is the product of `jumps[0]` for the class of
    the word that it leads to and `jumps[1]` for the class of the word before.
    """
    linked, unlinked, moves, totals, rows, sums = trellis
    later, mixed = rows[0], rows[1]
    likelihood = 0.0
    for word in range(words):
        # move[places + d] is the weight of a jump of d.
        move = moves[word]
        into = jumps[0, classes[word]]
        out_of = jumps[1, classes[word - 1] if word else 0]
        sums[0] = 0
        for index in range(2 * places + 1):
            jump = min(max(index - places, -FAR), FAR) + FAR
            move[index] = into[jump] * out_of[jump]
            sums[index + 1] = sums[index] + move[index]
        here = linked[word]
        for place in range(places):
            here[place] = 0 if word else move[places + place + 1] / (sums[2 * places + 1] - sums[places + 1])
            unlinked[word, place] = here[place] * UNLINKED * alone[word]
        for origin in range(places if word else 0):
            totals[word, origin] = 1 / (sums[2 * places - origin] - sums[places - origin])
            before = linked[word - 1, origin] + unlinked[word - 1, origin]
            unlinked[word, origin] = before * np.float32(UNLINKED) * alone[word]
            if before > 1e-6:
                weight = before * totals[word, origin]
                shifted = move[places - origin :]
                for place in range(places):
                    here[place] += weight * shifted[place]
        total = np.float32(1e-30)
        for place in range(places):
            here[place] *= np.float32(1 - UNLINKED) * ratios[word, place]
            total += here[place] + unlinked[word, place]
        for place in range(places):
            here[place] /= total
            unlinked[word, place] /= total
        likelihood += math.log(total)

    for place in range(places):
        later[place] = 1
    for word in range(words - 1, -1, -1):
        total = np.float32(1e-30)
        for place in range(places):
            total += (linked[word, place] + unlinked[word, place]) * later[place]
        for place in range(places):
            later[place] /= total
            out[word, place] = linked[word, place] * later[place]
            mixed[place] = later[place] * np.float32(1 - UNLINKED) * ratios[word, place]
        for origin in range(places if word else 0):
            shifted = moves[word, places - origin :]
            total = np.float32(0)
            for place in range(places):
                total += shifted[place] * mixed[place]
            later[origin] = total * totals[word, origin] + later[origin] * np.float32(UNLINKED) * alone[word]
    return likelihood
