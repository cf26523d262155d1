"""The expected share of a proposal that needs no edit.

A small network, shipped with the weights, estimates it from signals that mean the same in every language. A line
fitted on units held back from the user's own memory then corrects it. Without enough of those, it is lowered.
"""

import math
from collections.abc import Sequence

import numpy as np

from ebmt_cat.kernels import Array
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.translate.finish.drafts import Draft
from ebmt_cat.translate.search.settings import Settings

# What an uncalibrated estimate is multiplied by.
CAUTION = 0.85
# The held-back units that the shipped estimate is worth, when the two are combined.
PRIOR_UNITS = 15
HIGHEST = 99


def signals_of(index: Index, draft: Draft) -> Array:
    n, m, choice = len(draft.source), max(len(draft.words), 1), draft.choice
    nearest = draft.found[:3]
    near = [0.0] * 4
    if len(nearest):
        near = [
            nearest["similarity"][0],
            nearest["by_class"].mean(),
            draft.found["likeness"].max(),
            index.examples.room["quality"][nearest["example"][0]],
        ]
    content = (draft.source["kind"] == layouts.WORD) & (draft.source["marker"] == 0)
    own = [
        math.log(n),
        1 / n,
        math.log(m / n / index.length_ratio),
        choice.expected_edits / m,
        min(choice.assembly_edits / m, 1),
        choice.belief,
        *near,
        np.count_nonzero(draft.source["count"] == 0) / n,
        np.count_nonzero(draft.source["count"] < 5) / n,
        np.count_nonzero(content) / n,
        np.count_nonzero(draft.aligned) / n,
        np.sqrt(draft.support).sum() / m,
        np.sqrt(draft.rendered).sum() / n,
        draft.template is not None,
    ]
    return np.concatenate([np.array(own, np.float32), draft.features / (n + m)])


def estimate(signals: Array, settings: Settings) -> float:
    return 1 / (1 + math.exp(-float(settings.confidence(signals))))


def calibrated(raw: float, line: Sequence[float]) -> int:
    value = line[0] + line[1] * raw if line else CAUTION * raw
    return round(min(max(100 * value, 0), HIGHEST))


def fit_line(raw: Sequence[float], actual: Sequence[float]) -> list[float]:
    """The intercept and slope from estimates to what was measured, drawn towards no correction."""
    anchors = [0.2, 0.9] * (PRIOR_UNITS // 2)
    slope, intercept = np.polyfit([*raw, *anchors], [*actual, *anchors], 1)
    return [float(intercept), float(slope)]
