"""The order in which the search is offered a lattice's arcs."""

from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import quick_kernel, step


class Ranking(NamedTuple):
    """The arcs that free steps may use, in runs of one span and one need, each run by estimate."""

    arcs: Array
    run_ends: Array  # by place
    starts: Array  # by input position: the first place of an arc that starts there or later


@step
def _are_of_one_run(one: Any, other: Any) -> bool:
    return one.start == other.start and one.end == other.end and one.needs == other.needs  # type: ignore[no-any-return]


@step
def _goes_before(one: Any, other: Any) -> bool:
    """Of two arcs with one start."""
    if one.end != other.end:
        return one.end < other.end  # type: ignore[no-any-return]
    return one.needs < other.needs if one.needs != other.needs else one.estimate > other.estimate  # type: ignore[no-any-return]


@quick_kernel
def _rank(arcs: Array, usable: Array, placed: Array, out: Ranking) -> None:
    """`placed` counts the arcs of each start, which come nearly in order."""
    for number in usable:
        out.starts[arcs[number].start + 1] += 1
    for position in range(1, len(out.starts)):
        out.starts[position] += out.starts[position - 1]
    for number in usable:
        arc = arcs[number]
        place = out.starts[arc.start] + placed[arc.start]
        placed[arc.start] += 1
        while place > out.starts[arc.start] and _goes_before(arc, arcs[out.arcs[place - 1]]):
            out.arcs[place] = out.arcs[place - 1]
            place -= 1
        out.arcs[place] = number
    for place in range(len(usable) - 1, -1, -1):
        goes_on = place + 1 < len(usable) and _are_of_one_run(arcs[out.arcs[place]], arcs[out.arcs[place + 1]])
        out.run_ends[place] = out.run_ends[place + 1] if goes_on else place + 1


def ranking_of(arcs: Array, usable: Array, input_length: int) -> Ranking:
    """`usable` has the numbers of some ARC records."""
    sizes = len(usable), len(usable), input_length + 1
    ranking = Ranking(*(np.zeros(size, np.int64) for size in sizes))
    _rank(arcs, usable, np.zeros(input_length, np.int64), ranking)
    return ranking
