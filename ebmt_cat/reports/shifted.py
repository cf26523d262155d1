"""Find pairs whose target translates something else.

Either of two signs is enough: a side fits the unit before or after it much better than its own partner, by the
sentence aligner's scores; or the pair fits badly by those scores and by the engine's word links. Each sign is a
logistic regression, fitted on real memories with displaced targets. Examples that a person confirmed are never
suspected.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.documents.bead_form import Form, Side
from ebmt_cat.align.documents.bead_words import Lexicon, Words
from ebmt_cat.align.documents.sentences import TRUSTED, break_after
from ebmt_cat.arrays import Array
from ebmt_cat.reports.faults import Found
from ebmt_cat.reports.units import Unit
from ebmt_cat.translate.engine import Engine


class Sign(NamedTuple):
    """A regression without its constant term: the sign shows where the weighted measures pass the threshold."""

    weights: tuple[float, ...]
    threshold: float

    def shows(self, measures: Array) -> Array:
        return np.asarray(measures @ self.weights > self.threshold)


# These two lines are what `python -m benchmarks.fit_shifted` prints. `Evidence` names the measures that they weigh.
MOVED = Sign(weights=(2.0, 0.38, 0.38), threshold=5.47)
UNRELATED = Sign(weights=(-0.18, -1.42, -0.7), threshold=2.1)

# In a smaller memory, too few words are known to tell.
LEAST_EXAMPLES = 100
# Bounds that keep one extreme measure from deciding alone.
_QUALITY_MARGIN = 1e-4
_LOWEST_FORM_SCORE = -20
_ONE_TO_ONE = np.array([[1, 1]])


class Evidence(NamedTuple):
    """A row for each unit. A side's gain is how much better it fits a neighbour than its own partner."""

    of_moving: Array  # the larger of the two sides' gains, the smaller, and the best fit with a neighbour
    of_relation: Array  # the log odds of the word links' quality, the word score, and the form score above the median
    source_gains_more: Array
    previous_fits_better: Array  # than the next target does


def shifted(units: Sequence[Unit], engine: Engine) -> Found:
    if len(units) < LEAST_EXAMPLES:
        return
    found = evidence(units, engine)
    moved = MOVED.shows(found.of_moving)
    for place in np.flatnonzero(moved | UNRELATED.shows(found.of_relation)).tolist():
        if units[place].example.reviewed:
            continue
        if not moved[place]:
            yield place, "the words and lengths of the sides do not match"
        elif found.source_gains_more[place]:
            neighbour = "previous" if found.previous_fits_better[place] else "next"
            yield place, f"the source fits the {neighbour} target better"
        else:
            yield place, "the target fits a neighbouring source better"


def evidence(units: Sequence[Unit], engine: Engine) -> Evidence:
    quality = np.clip([engine.quality(unit.example.id) for unit in units], _QUALITY_MARGIN, 1 - _QUALITY_MARGIN)
    words, form = _scores(units, quality >= TRUSTED)
    before, own, after = words + form
    source_gain = np.maximum(before, after) - own
    target_gain = np.maximum(np.append(before[1:], own[-1]), np.append(own[0], after[:-1])) - own
    larger, smaller = np.maximum(source_gain, target_gain), np.minimum(source_gain, target_gain)
    odds = np.log(quality / (1 - quality))
    return Evidence(
        of_moving=_tempered(np.column_stack([larger, smaller, larger + own])),
        of_relation=np.column_stack([odds, _tempered(words[1]), _tempered(form[1] - np.median(form[1]))]),
        source_gains_more=source_gain >= target_gain,
        previous_fits_better=before > after,
    )


def _tempered(score: Array) -> Array:
    """Linear near nothing and logarithmic far from it, so that long pairs do not swamp the scale."""
    return np.asarray(np.arcsinh(score / 2))


def _scores(units: Sequence[Unit], trusted: Array) -> tuple[Array, Array]:
    """The word and form scores of each source with the target before, its own, and the one after."""
    texts = [unit.source.text for unit in units], [unit.target.text for unit in units]
    places = np.arange(len(units) + 1)
    path = np.stack([places, places], axis=1)
    lexicon = Lexicon(Words(texts[0]), Words(texts[1]), ())
    lexicon.learn(path[:-1][trusted], path[1:][trusted])
    form = Form(*(Side(side, [break_after(text) for text in side]) for side in texts))
    form.learn(path, trusted.astype(float))
    nodes = np.tile(places[1:], 3), np.concatenate([places[1:] + step for step in (-1, 0, 1)]).clip(1, len(units))
    words = np.zeros((len(nodes[0]), 1), np.float32)
    lexicon.add_scores(nodes, _ONE_TO_ONE, words)
    return words.reshape(3, -1), np.maximum(form.scores(nodes, _ONE_TO_ONE), _LOWEST_FORM_SCORE).reshape(3, -1)
