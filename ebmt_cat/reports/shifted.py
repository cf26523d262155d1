"""Find pairs whose target translates something else.

Either of two signs is enough: a side fits the unit before or after it much better than its own partner, by the
sentence aligner's scores; or the pair fits badly by those scores and by the engine's word links. The weights are
logistic regressions on memories in four language pairs with known shifts. Examples that a person confirmed are
never suspected.
"""

from collections.abc import Sequence

import numpy as np

from ebmt_cat.align.documents.bead_form import Form, Side
from ebmt_cat.align.documents.bead_words import Lexicon, Words
from ebmt_cat.align.documents.sentences import break_after
from ebmt_cat.arrays import Array
from ebmt_cat.reports.faults import Found
from ebmt_cat.reports.units import Unit
from ebmt_cat.translate.engine import Engine

# In a smaller memory, too few words are known to tell.
LEAST_EXAMPLES = 100
_ONE_TO_ONE = np.array([[1, 1]])


def shifted(units: Sequence[Unit], engine: Engine) -> Found:
    if len(units) < LEAST_EXAMPLES:
        return
    quality = np.clip([engine.quality(unit.example.id) for unit in units], 1e-4, 1 - 1e-4)
    words, form = _scores(units, quality >= 0.5)
    before, own, after = words + form
    # How much better the source fits a neighbour's target, and the target a neighbour's source.
    others = np.maximum(np.append(before[1:], own[-1]), np.append(own[0], after[:-1]))
    gains = np.stack([np.maximum(before, after), others]) - own
    most, least = gains.max(axis=0), gains.min(axis=0)
    moved = 1.5 * _tempered(most) + 0.65 * _tempered(least) + 0.7 * _tempered(most + own) > 5.3
    odds = np.log(quality / (1 - quality))
    unrelated = 0.33 * odds + 0.55 * _tempered(words[1]) + _tempered(form[1] - np.median(form[1])) < -1.25
    for place in np.flatnonzero(moved | unrelated).tolist():
        if units[place].example.reviewed:
            continue
        if not moved[place]:
            yield place, "the words and lengths of the sides do not match"
        elif gains[0, place] >= gains[1, place]:
            yield place, f"the source fits the {'previous' if before[place] > after[place] else 'next'} target better"
        else:
            yield place, "the target fits a neighbouring source better"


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
    return words.reshape(3, -1), np.maximum(form.scores(nodes, _ONE_TO_ONE), -20).reshape(3, -1)
