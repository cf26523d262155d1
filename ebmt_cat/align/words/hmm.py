"""The hidden Markov alignment model for one pair of sentences (Vogel, Ney and Tillmann, 1996).

Emissions are likelihood ratios: how much likelier a word is beside its partner than at large. An unlinked word
stays at the position of the last link. All long jumps in one direction weigh the same, so a word costs a fixed number
of operations for each place.
"""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel, step

# Longer sentences are not aligned: the cost grows with the square of the length. Positions fit a byte.
MAX_WORDS = 200
# Jumps of this length or more share one probability.
FAR = 8
JUMPS = 2 * FAR + 1
# The probability that a word is left unlinked, before its own ratio is counted.
UNLINKED = 0.2
# A jump has two weights: for the class of the word that it leads to, and for that of the word before.
INTO, OUT_OF = 0, 1
# Keeps a total from being 0.
_TINY = 1e-30
# A loop that runs on to a multiple of this many places is done wholly in the processor's vectors.
_LANES = 8


class Trellis(NamedTuple):
    """Working space for one thread."""

    linked: Array  # by word and place: the forward probability, with the word linked there
    unlinked: Array  # the same, with the word unlinked and the last link there
    moves: Array  # by word: the weight of each jump
    reversed_moves: Array  # those of the present word, from the last to the first
    scales: Array  # by word and place: what makes the weights of the jumps from there add up to 1
    later: Array  # by place: the backward probability
    sums: Array  # by place
    # These two have a value for each place, after FAR zeros and before more of them.
    values: Array
    ones: Array


def new_trellis() -> Trellis:
    size = MAX_WORDS + _LANES
    linked, unlinked, scales = np.zeros((3, MAX_WORDS, size), np.float32)
    later, sums, values, ones = np.zeros((4, size + 2 * FAR), np.float32)
    moves, reversed_moves = np.zeros((MAX_WORDS, JUMPS), np.float32), np.zeros(JUMPS, np.float32)
    return Trellis(linked, unlinked, moves, reversed_moves, scales, later, sums, values, ones)


def first_jumps(classes: int) -> Array:
    """Jump weights before any training: a step forward is likeliest."""
    weights = 1 / (1 + np.abs(np.arange(-FAR, FAR + 1) - 1)) ** 1.5
    return np.tile(weights.astype(np.float32), (2, classes, 1))


@step
def _sum_over_jumps(values: Array, move: Array, places: int, out: Array) -> None:
    """For each place, add up the values of all places, each times the weight of the jump to it."""
    for place in range((places + _LANES - 1) // _LANES * _LANES):
        near = np.float32(0)
        for jump in range(1, JUMPS - 1):
            near += move[jump] * values[place + jump]
        out[place] = near
    far_behind = far_ahead = np.float32(0)
    for place in range(places - FAR):
        far_behind += values[FAR + place]
        out[FAR + place] += move[0] * far_behind
        far_ahead += values[FAR + places - 1 - place]
        out[places - 1 - place - FAR] += move[JUMPS - 1] * far_ahead


@step
def _forward(ratios: Array, alone: Array, word: int, places: int, trellis: Trellis) -> float:
    """Extend the forward probabilities by one word, and return its likelihood ratio."""
    linked, unlinked, move = trellis.linked[word], trellis.unlinked[word], trellis.moves[word]
    staying = np.float32(UNLINKED) * alone[word]
    if word == 0:
        in_all = np.float32(0)
        for place in range(places):
            linked[place] = move[FAR + min(place + 1, FAR)]
            in_all += linked[place]
        for place in range(places):
            linked[place] /= in_all
            unlinked[place] = linked[place] * staying
    else:
        scales, last_linked, last_unlinked = trellis.scales[word], trellis.linked[word - 1], trellis.unlinked[word - 1]
        _sum_over_jumps(trellis.ones, move, places, scales)
        for origin in range(places):
            scales[origin] = np.float32(1) / scales[origin]
            before = last_linked[origin] + last_unlinked[origin]
            unlinked[origin], trellis.values[FAR + origin] = before * staying, before * scales[origin]
        for jump in range(JUMPS):
            trellis.reversed_moves[jump] = move[JUMPS - 1 - jump]
        _sum_over_jumps(trellis.values, trellis.reversed_moves, places, linked)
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
    later, scales, staying = trellis.later, trellis.scales[word], np.float32(UNLINKED) * alone[word]
    total = np.float32(_TINY)
    for place in range(places):
        total += (trellis.linked[word, place] + trellis.unlinked[word, place]) * later[place]
    for place in range(places):
        later[place] /= total
        out[word, place] = trellis.linked[word, place] * later[place]
        trellis.values[FAR + place] = later[place] * np.float32(1 - UNLINKED) * ratios[word, place]
    if word == 0:
        return
    _sum_over_jumps(trellis.values, trellis.moves[word], places, trellis.sums)
    for origin in range(places):
        later[origin] = trellis.sums[origin] * scales[origin] + later[origin] * staying


@kernel
def posteriors(
    ratios: Array, alone: Array, classes: Array, jumps: Array, words: int, places: int, trellis: Trellis, out: Array
) -> float:
    """Fill `out[word, place]` with the probability of each link, and return the log likelihood ratio.

    `alone` is each word's ratio when unlinked, and `classes` has each word's class of jump weights.
    """
    for place in range(places + FAR):
        trellis.later[place], trellis.values[FAR + place], trellis.ones[FAR + place] = 1, 0, place < places
    likelihood = 0.0
    for word in range(words):
        into, out_of = jumps[INTO, classes[word]], jumps[OUT_OF, classes[word - 1] if word else 0]
        for jump in range(JUMPS):
            trellis.moves[word, jump] = into[jump] * out_of[jump]
        likelihood += math.log(_forward(ratios, alone, word, places, trellis))
    for word in range(words - 1, -1, -1):
        _backward(ratios, alone, word, places, trellis, out)
    return likelihood
