"""The ways in which a path may go on within a free step, each with an estimate of the best that it can lead to.

An offer stands for a run of arcs that share a span, the best first. Only when one is taken are its words scored
after the path's, and the next arc of its run offered in its place.
"""

from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import step, wide
from ebmt_cat.learn.index.suffixes import DEPTH
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.history import last_words
from ebmt_cat.translate.search.plans import WIDEST
from ebmt_cat.translate.search.ranking import Ranking
from ebmt_cat.translate.search.scoring import Scene

# How far past the first uncovered word an arc may start.
REACH = 14
# An offer waits in the queue for the number of words that it would leave covered. No arc spans more than DEPTH,
# so a few queues can take turns.
QUEUES = DEPTH + 2
# The log probability that is assumed for the jump back to a word that was skipped.
JUMP_BACK = -2
_HOPELESS = -1e9

OFFER = record(
    hope="f4",  # `base`, and the estimate of its present arc
    base="f4",  # the path's score, the cost of the move, and `future`
    future="f4",  # the estimate for the words that would still be left
    swaps="f4",
    path="i4",
    place="i4",  # its run: places in the ranking in a free step, and numbers of arcs in a fixed one
    last="i4",
    broken="i4",  # whether it leaves a pair of codes, brackets or quotes unfinished
)


class Offers(NamedTuple):
    """Working space for one thread. Positions are counted from the start of the step."""

    queues: Array
    sizes: Array  # of the queues
    best: Array  # by start and end: the best estimate for a span
    inner_regret: Array  # by start and end: the regret between a span's own words, in both orders
    regret: Array  # running totals, for one path, of the regret of taking each word before all that are left


def new_offers(queue_size: int) -> Offers:
    best, inner_regret = np.zeros((2, WIDEST + 1, WIDEST + 1), np.float32)
    queues = np.zeros((QUEUES, queue_size), OFFER)
    return Offers(queues, np.zeros(QUEUES, np.int64), best, inner_regret, np.zeros(WIDEST + 1, np.float32))


@step
def estimate_spans(scene: Scene, ranking: Ranking, low: int, high: int, offers: Offers) -> None:
    """Fill `best` and `inner_regret` for a step from `low` to `high`."""
    best, inner, regret, width = offers.best, offers.inner_regret, scene.reordering.regret, high - low
    best[width, width] = inner[width, width] = 0
    for start in range(width - 1, -1, -1):
        for end in range(start, width + 1):
            best[start, end], inner[start, end] = _HOPELESS if end > start else 0, 0
        place = ranking.starts[low + start]
        while place < ranking.starts[low + start + 1]:
            arc = scene.lattice.arcs[ranking.arcs[place]]
            if arc.head == 0:
                for end in range(arc.end - low, width + 1):
                    best[start, end] = max(best[start, end], arc.estimate + best[arc.end - low, end])
            place = ranking.run_ends[place]
        with_first = 0.0
        for end in range(start + 1, min(start + QUEUES, width) + 1):
            with_first += regret[low + start + 1, low + end] + regret[low + end, low + start + 1]
            inner[start, end] = with_first + inner[start + 1, end]


@step
def _is_covered(covered: int, position: int) -> bool:
    return covered >> position & 1 == 1


@step
def _survey_gaps(covered: int, width: int, best: Array) -> tuple[int, float]:
    """The first word that is not covered, and the estimate for all such."""
    first_gap, estimate, gap_start = NONE, 0.0, 0
    for i in range(width + 1):
        if i == width or _is_covered(covered, i):
            estimate += best[gap_start, i]
            gap_start = i + 1
        elif first_gap == NONE:
            first_gap = i
    return first_gap, estimate


@step
def _total_regrets(regret: Array, covered: int, low: int, width: int, first_gap: int, totals: Array) -> None:
    totals[first_gap] = 0
    for i in range(first_gap, min(first_gap + REACH + QUEUES, width)):
        totals[i + 1] = totals[i]
        if not _is_covered(covered, i):
            for j in range(first_gap, min(i + REACH + 1, width)):
                # A product rather than a test, so that the loop vectorises.
                totals[i + 1] += regret[low + i + 1, low + j + 1] * (1 - (covered >> j & 1))


@step
def _unfinished_pair(enclosed: Array, path: Any, low: int, high: int) -> tuple[int, int]:
    """The span of the codes, brackets or quotes that a path is within and has not finished; else the whole step."""
    if path.covered:
        start, end = max(enclosed[path.end - 1].start, low), min(enclosed[path.end - 1].end, high)
        for i in range(start, end):
            if not _is_covered(path.covered, i - low):
                return start, end
    return low, high


@step
def offer_spans(
    scene: Scene, ranking: Ranking, low: int, high: int, done: int, number: int, path: Any, offers: Offers
) -> None:
    """Queue every span that may follow a path which has covered `done` words of its step."""
    weights, best, covered, width = scene.weights, offers.best, path.covered, high - low
    first_gap, all_gaps = _survey_gaps(covered, width, best)
    _total_regrets(scene.reordering.regret, covered, low, width, first_gap, offers.regret)
    pair_start, pair_end = _unfinished_pair(scene.query.enclosed, path, low, high)

    gap_start = gap_end = 0
    for start in range(first_gap, min(first_gap + REACH + 1, width)):
        if _is_covered(covered, start):
            continue
        if start >= gap_end:
            gap_start = gap_end = start
            while gap_end < width and not _is_covered(covered, gap_end):
                gap_end += 1
        place = ranking.starts[low + start]
        while place < ranking.starts[low + start + 1]:
            arc = scene.lattice.arcs[ranking.arcs[place]]
            end = arc.end - low
            if end > gap_end:
                break
            queue = (done + end - start) % QUEUES
            follows = arc.head == 0 or (path.end == arc.start and last_words(path.history, wide(arc.head)) == arc.needs)
            if follows and offers.sizes[queue] < offers.queues.shape[1] - 1:  # the last entry is spare
                offer = offers.queues[queue, offers.sizes[queue]]
                offers.sizes[queue] += 1
                offer.path, offer.place, offer.last = number, place, ranking.run_ends[place]
                offer.swaps = offers.regret[end] - offers.regret[start] - offers.inner_regret[start, end]
                offer.broken = not pair_start <= arc.start < pair_end
                offer.future = all_gaps - best[gap_start, gap_end] + best[gap_start, start] + best[end, gap_end]
                if start > first_gap:  # the way back is still to be paid for
                    way_back = weights[Feature.JUMP.value] * (end - first_gap)
                    offer.future += way_back + JUMP_BACK * weights[Feature.NEXT_WORD.value]
                offer.base = path.score + offer.future + weights[Feature.SWAPS.value] * offer.swaps
                jump = weights[Feature.JUMP.value] * abs(arc.start - path.end)
                offer.base += jump + weights[Feature.BROKEN_PAIRS.value] * offer.broken
                offer.base += (
                    weights[Feature.NEXT_WORD.value] * scene.reordering.next_word[path.exit + 1, arc.entry + 1]
                )
                offer.hope = offer.base + arc.estimate
            place = ranking.run_ends[place]


@step
def sink(heap: Array, size: int, place: int) -> None:
    """Restore a heap of offers whose entry at `place` may be too high. The entry at `size` is spare."""
    heap[size] = heap[place]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and heap[child + 1].hope > heap[child].hope:
            child += 1
        if heap[child].hope <= heap[size].hope:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = heap[size]
