"""A plan is the steps that one search takes from left to right in the target.

A free step covers a span of the input with arcs, in any order; a fixed step takes one of a few given arcs. Assembly
is a plan of free steps alone. A repair alternates the example's kept words with its slots.
"""

from itertools import pairwise

import numpy as np

from ebmt_cat.arrays import Array, record
from ebmt_cat.learn.index.vocabulary import EDGE
from ebmt_cat.translate.lattice.arcs import Arc, ArcWord
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.templates import Slot, Template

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
_CLOSING_EDGE = [Arc(0, 0, (ArcWord(EDGE, EDGE),), Feature.PLACEABLE)]


def plan_of(template: Template | None, words: Array, arcs: list[Arc], offset: int) -> Array:
    """The STEP records of a template, or of assembly.

    The arcs of the fixed steps are added to `arcs`, whose first will have the number `offset` in the lattice.
    """
    steps = []
    for part in [*(template.steps if template else [Slot(0, len(words))]), _CLOSING_EDGE]:
        if isinstance(part, Slot):
            windows = pairwise(_cuts(words, part.start, part.end))
            steps += [(start, end, part.replaced, part.replaced_end, 0, 0) for start, end in windows]
        else:
            first = offset + len(arcs)
            steps.append((0, 0, 0, 0, first, first + len(part)))
            arcs += part
    return np.array(steps, STEP)


def _cuts(words: Array, start: int, end: int) -> list[int]:
    """Where to divide a span into free steps: after the last pause that fits, unless that is in the first third."""
    cuts = [start]
    while end - cuts[-1] > WIDEST:
        low = cuts[-1] + WIDEST // 3
        pauses = np.flatnonzero(words["pause"][low : cuts[-1] + WIDEST])
        cuts.append(low + int(pauses[-1]) + 1 if len(pauses) else cuts[-1] + WIDEST)
    return [*cuts, end]
