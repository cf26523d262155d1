"""The expected share of a proposal that needs no edit.

A small network, shipped with the weights, estimates it from signals that mean the same in every language. A line
fitted on units held back from the user's own memory then corrects it. Without enough of those, it is lowered.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, mean_of
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.translate.finish.faithful import Checked
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.match.evidence import is_content
from ebmt_cat.translate.search.settings import Network, saved_weights

# What an uncalibrated estimate is multiplied by.
CAUTION = 0.85
# The line is drawn towards no correction by this many units at each of a low and a high estimate.
PRIOR_UNITS, PRIOR_ESTIMATES = 7, (0.2, 0.9)
HIGHEST = 99
# A word seen less often than this is rare.
RARE = 5


class Signals(NamedTuple):
    """The network's inputs, besides the search's features. Counts are shares of the source or of the target."""

    log_length: float
    shortness: float
    length_gap: float
    expected_edits: float
    assembly_edits: float
    belief: float
    best_similarity: float
    near_similarity: float  # the mean of the nearest three, by class
    best_likeness: float
    best_quality: float
    unknown_words: float
    rare_words: float
    content_words: float
    well_aligned: float
    target_support: float
    source_rendered: float
    repaired: float
    mean_doubt: float
    worst_doubt: float
    worst_content_doubt: float
    unsure_content: float  # the sum of the content words' doubts, as a logarithm
    searches: float
    faults: float


INPUTS = (*Signals._fields, *(f"feature {feature.name.lower()}" for feature in Feature))


def signals_of(view: IndexView, checked: Checked, doubts: Array) -> Array:
    """`doubts` has each word's probability of needing an edit."""
    draft, pairing = checked.draft, checked.pairing
    accounts = np.sqrt(np.where(pairing.same, 1, np.maximum(pairing.forward, pairing.backward)))
    content_doubts = doubts[is_content(pairing.target)].tolist()
    source, decoding = draft.source, draft.decoding
    n, m, retrieved = len(source), len(draft.words), decoding.retrieved
    found = len(retrieved) > 0
    signals = Signals(
        log_length=math.log(n),
        shortness=1 / n,
        length_gap=math.log(m / n / view.length_ratio),
        expected_edits=decoding.agreement.expected_edits / m,
        assembly_edits=min(decoding.agreement.assembly_edits / m, 1),
        belief=decoding.agreement.belief,
        best_similarity=retrieved["similarity"][0] if found else 0,
        near_similarity=mean_of(retrieved["by_class"][:3]) if found else 0,
        best_likeness=retrieved["likeness"].max() if found else 0,
        best_quality=view.examples["quality"][retrieved["example"][0]] if found else 0,
        unknown_words=mean_of(source["count"] == 0),
        rare_words=mean_of(source["count"] < RARE),
        content_words=mean_of(is_content(source)),
        well_aligned=mean_of(decoding.survey.aligned),
        target_support=mean_of(accounts.max(axis=1)),
        source_rendered=mean_of(accounts.max(axis=0)),
        repaired=draft.template is not None,
        mean_doubt=mean_of(doubts),
        worst_doubt=max(doubts.tolist()),
        worst_content_doubt=max(content_doubts, default=0),
        unsure_content=math.log1p(sum(content_doubts)),
        searches=checked.searches - 1,
        faults=math.log1p(checked.faults),
    )
    return np.concatenate([np.array(signals, np.float32), decoding.candidate.features / (n + m)])


@cache
def _network() -> Network:
    return Network.from_json(saved_weights()["confidence"], INPUTS)


def estimate(signals: Array) -> float:
    return 1 / (1 + math.exp(-float(_network()(signals))))


def calibrated(raw: float, line: Sequence[float]) -> int:
    value = line[0] + line[1] * raw if line else CAUTION * raw
    return round(min(max(100 * value, 0), HIGHEST))


def fit_line(raw: Sequence[float], actual: Sequence[float]) -> list[float]:
    """The intercept and slope from estimates to what was measured."""
    anchors = PRIOR_ESTIMATES * PRIOR_UNITS
    slope, intercept = np.polyfit([*raw, *anchors], [*actual, *anchors], 1)
    return [float(intercept), float(slope)]
