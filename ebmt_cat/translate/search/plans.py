"""A plan is the steps that one search takes from left to right in the target.

A free step covers a span of the input with arcs, in any order; a fixed step takes one of a few given arcs. Assembly
is a plan of free steps alone. A repair alternates the example's kept words with its slots.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, record, records_of
from ebmt_cat.learn.index.vocabulary import EDGE
from ebmt_cat.translate.lattice.arcs import Arc, ArcWord, PackedArcs, packed
from ebmt_cat.translate.lattice.features import FEATURES, Feature
from ebmt_cat.translate.lattice.templates import Slot, Template
from ebmt_cat.translate.search.settings import Effort

# The words that a free step has covered are the bits of one signed 64-bit number.
WIDEST = 62

STEP = record(
    start="i4",  # of a free step: its span of the input
    end="i4",
    replaced="i4",  # and the run of the memory's target tokens that its words stand in for
    replaced_end="i4",
    first_arc="i4",  # of a fixed step: its run of arcs. That of a free step is empty
    last_arc="i4",
)
# Its run of steps, the width of its beam, and how many paths are drawn from its search.
PLAN = record(first_step="i4", last_step="i4", width="i4", turns="i4")
_CLOSING_EDGE = [Arc(0, 0, (ArcWord(EDGE, EDGE),), Feature.PLACEABLE)]


class Plans(NamedTuple):
    """Those of one passage, as a kernel reads them."""

    rows: Array
    steps: Array
    features: Array  # by plan


def plans_of(
    templates: list[Template | None], words: Array, free: list[Arc], effort: Effort
) -> tuple[Plans, PackedArcs]:
    """The plans of some templates, of which None is assembly; and the free arcs, followed by those of the fixed steps.

    The steps number them from the first free one, so they must be added to the lattice last.
    """
    arcs, rows, steps = list(free), list[tuple[int, ...]](), list[tuple[int, ...]]()
    features = np.zeros((len(templates), FEATURES), np.float32)
    for number, template in enumerate(templates):
        first_step = len(steps)
        for part in [*(template.steps if template else [Slot(0, len(words))]), _CLOSING_EDGE]:
            if isinstance(part, Slot):
                windows = pairwise(_cuts(words, part.start, part.end))
                steps += [(start, end, part.replaced, part.replaced_end, 0, 0) for start, end in windows]
            else:
                steps.append((0, 0, 0, 0, len(arcs), len(arcs) + len(part)))
                arcs += part
        rows.append((first_step, len(steps), *(effort.template if template else effort.assembly)))
        for feature, value in template.features.items() if template else ():
            features[number, feature] = value
    return Plans(records_of(rows, PLAN), records_of(steps, STEP), features), packed(arcs)


def _cuts(words: Array, start: int, end: int) -> list[int]:
    """Where to divide a span into free steps: after the last pause that fits, unless that is in the first third."""
    cuts = [start]
    while end - cuts[-1] > WIDEST:
        low = cuts[-1] + WIDEST // 3
        pauses = np.flatnonzero(words["pause"][low : cuts[-1] + WIDEST])
        cuts.append(low + int(pauses[-1]) + 1 if len(pauses) else cuts[-1] + WIDEST)
    return [*cuts, end]
