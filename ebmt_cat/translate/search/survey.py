"""What a search had to work with."""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import quick_kernel
from ebmt_cat.translate.lattice.arcs import Lattice
from ebmt_cat.translate.lattice.features import Feature

# A fragment whose best occurrence aligns with this probability is well aligned.
WELL_ALIGNED = 0.25


class Survey(NamedTuple):
    fragments: int
    overlaps: int
    templates: int
    candidates: int
    aligned: Array  # by input token: whether the memory has it in a run of two or more that aligns well


@quick_kernel
def _survey(lattice: Lattice, aligned: Array) -> tuple[int, int]:
    fragments = overlaps = 0
    for number in range(lattice.used[0].arcs):
        arc = lattice.arcs[number]
        overlaps += arc.kind == Feature.OVERLAP.value
        if arc.kind == Feature.FRAGMENT.value:
            fragments += 1
            if arc.end - arc.start > 1 and lattice.features[number, Feature.ALIGNED.value] > math.log(WELL_ALIGNED):
                for i in range(arc.start, arc.end):
                    aligned[i] = True
    return fragments, overlaps


def survey_of(lattice: Lattice, input_length: int, templates: int, candidates: int) -> Survey:
    aligned = np.zeros(input_length, bool)
    return Survey(*_survey(lattice, aligned), templates, candidates, aligned)
