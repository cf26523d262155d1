"""The networks that correct a draw's score.

The search adds up features, so a word's evidence counts the same whatever the rest of it says. Here one small network
scores each word of a draw from all that is known of it, and another each word of the input. Their sum corrects the
draw's score. Both are shipped with the weights, and see nothing that is peculiar to a language.
"""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel, step
from ebmt_cat.translate.search.draws import Draws
from ebmt_cat.translate.search.rescoring.forms import FormModels, read_input
from ebmt_cat.translate.search.rescoring.signals import Reading, describe_draw, describe_input, new_reading, new_signals
from ebmt_cat.translate.search.scoring import Scene
from ebmt_cat.translate.search.settings import WordNetwork
from ebmt_cat.translate.search.word_scores import WordScorer

# This many different translations are rescored. On held-back units, more gain nothing.
RESCORED = 16
# The room for a network's hidden units.
MOST_UNITS = 128


class Judges(NamedTuple):
    of_target: WordNetwork
    of_source: WordNetwork
    of_forms: FormModels


class Rescorer(NamedTuple):
    """Working space for one thread. It is left with the signals of the draws that were rescored."""

    draws: Array  # their numbers, the best first
    target: Array  # by place and word, from 1
    source: Array
    target_inputs: Array  # the same two, as plain numbers
    source_inputs: Array
    reading: Reading
    units: Array


def new_rescorer() -> Rescorer:
    signals = new_signals(RESCORED)
    inputs = [own.view(np.float32).reshape(*own.shape, -1) for own in signals]
    draws, units = np.zeros(RESCORED, np.int64), np.zeros(MOST_UNITS, np.float32)
    return Rescorer(draws, signals[0], signals[1], inputs[0], inputs[1], new_reading(), units)


@step
def _list_best_texts(rows: Array, best: Array) -> int:
    """The best draw of each of the best translations, in order. Returns their number."""
    count = 0
    for number in range(len(rows)):
        row, place = rows[number], 0
        while place < count and rows[best[place]].key != row.key:
            place += 1
        if place == count and count < len(best):
            count += 1
        elif row.score > rows[best[min(place, count - 1)]].score:
            place = min(place, count - 1)
        else:
            continue
        while place and rows[best[place - 1]].score < row.score:
            best[place] = best[place - 1]
            place -= 1
        best[place] = number
    return count


@step
def _total(network: WordNetwork, inputs: Array, units: Array) -> float:
    """The sum of a network's values for some rows of inputs."""
    total, size = 0.0, len(network.biases)
    for row in range(len(inputs)):
        for unit in range(size):
            units[unit] = network.biases[unit]
        for signal in range(inputs.shape[1]):
            value = inputs[row, signal]
            if value != 0:
                for unit in range(size):
                    units[unit] += value * network.hidden[signal, unit]
        for unit in range(size):
            total += max(units[unit], 0) * network.output[unit]
    return total


@step
def _clear(inputs: Array) -> None:
    for row in range(len(inputs)):
        for signal in range(inputs.shape[1]):
            inputs[row, signal] = 0


@kernel
def rescore(scene: Scene, scorer: WordScorer, judges: Judges, draws: Draws, space: Rescorer) -> int:
    """Correct the draws of the best translations, and rule out the others. Returns the number of translations.

    `scorer` must be that of the lattice, and the space must have read the nearest example.
    """
    rows, n = draws.rows[: draws.made[0]], len(scene.query.words)
    count = _list_best_texts(rows, space.draws)
    for row in rows:
        row.correction = -math.inf
    read_input(judges.of_forms, scene.query.words, space.reading.mender)
    for place in range(count):
        number = space.draws[place]
        m, of_input = rows[number].words, space.source[place, :n]
        _clear(space.target_inputs[place, : m + 2])
        _clear(space.source_inputs[place, :n])
        describe_input(scene.query.words, space.reading.nearest, of_input)
        arcs = draws.arcs[number, : rows[number].arcs]
        describe_draw(scene, scorer, judges.of_forms, arcs, space.reading, space.target[place], of_input)
        correction = _total(judges.of_target, space.target_inputs[place, 1 : m + 1], space.units)
        correction += _total(judges.of_source, space.source_inputs[place, :n], space.units)
        for row in rows:
            if row.key == rows[number].key:
                row.correction = correction
    return count
