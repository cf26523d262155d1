"""The search: a beam for each number of words covered, filled best first, with bounded reordering.

It follows a plan. A free step covers a span of the input with arcs, in any order; a fixed step takes one of a few
given arcs. Assembly is a plan of free steps alone. A repair alternates the example's kept words with its slots.
Paths that no later word can tell apart are merged, and kept as rivals so that many can be drawn at the end.
"""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.kernels import Array, kernel, mix, step, wide
from ebmt_cat.learn import language_model
from ebmt_cat.learn.index.layouts import no_records, record
from ebmt_cat.learn.index.suffixes import DEPTH
from ebmt_cat.learn.order import NEXT, SWAP
from ebmt_cat.translate.lattice.arcs import MAX_ARCS, NONE, Lattice
from ebmt_cat.translate.lattice.features import FIRST_MOVING, MOVING, F
from ebmt_cat.translate.lattice.overlap import last_words
from ebmt_cat.translate.match.query import Memory, Query
from ebmt_cat.translate.search.scoring import add_words

# A free step's coverage is one machine word.
WIDEST = 62
# How far past the first uncovered word an arc may start.
REACH = 14
# Queues take turns; no arc of a free step is longer than their number.
QUEUES = DEPTH + 2
QUEUE_SIZE = 4096
MAX_PATHS = 60_000
_JUMP, _SWAPS, _BROKEN = F.JUMP - FIRST_MOVING, F.SWAPS - FIRST_MOVING, F.BROKEN_PAIRS - FIRST_MOVING
_NEXT, _FRICTION = F.NEXT_WORD - FIRST_MOVING, F.FRICTION - FIRST_MOVING
_HOPELESS = -1e9

# A free step has `first` = `last`; `replaced` is the run of the memory's target tokens that its words stand in for.
STEP = record(start="i4", end="i4", first="i4", last="i4", replaced="i4", replaced_end="i4")
PATH = record(
    key="i8", covered="i8", history="i8", arc="i4", before="i4", rival="i4", end="i4", exit="i4", score="f4", hope="f4"
)
# A path and a run of arcs, all of one span, that may extend it. `hope` is the estimate for the first of them.
OFFER = record(hope="f4", base="f4", future="f4", swaps="f4", path="i4", arc="i4", last="i4", broken="i4")


class Searcher(NamedTuple):
    """Working space for one thread."""

    paths: Array
    moving: Array  # by path: the moving features of its last arc
    states: Array  # by path: the language models' contexts
    queues: Array
    sizes: Array  # of the queues, then the number of paths and the size of the beam
    beam: Array
    ranked: Array  # arcs by start, end, needs and estimate; from MAX_ARCS on, each arc's own number
    runs: Array  # by place in `ranked`: where its run of rivals ends
    starts: Array  # by input position: its first place in `ranked`
    future: Array  # the best estimate for each span of a step
    regret: Array  # running totals, for one path, of the regret of taking each word now


PATHS, BEAM = QUEUES, QUEUES + 1


def new_searcher() -> Searcher:
    return Searcher(
        no_records(PATH, MAX_PATHS),
        np.zeros((MAX_PATHS, MOVING), np.float32),
        np.zeros((MAX_PATHS, language_model.MODELS, language_model.ORDER), np.int64),
        np.zeros((QUEUES, QUEUE_SIZE), OFFER),
        np.zeros(QUEUES + 2, np.int64),
        np.zeros(MAX_PATHS, np.int64),
        np.tile(np.arange(MAX_ARCS), 2),
        np.zeros(MAX_ARCS, np.int64),
        np.zeros(256, np.int64),
        np.zeros((2, WIDEST + 1, WIDEST + 1), np.float32),
        np.zeros(WIDEST + 1, np.float32),
    )


def rank_arcs(lattice: Lattice, usable: Array, n: int, searcher: Searcher) -> None:
    """Make the usable arcs available to free steps."""
    arcs = lattice.arcs.take(usable)
    order = np.lexsort((-arcs["estimate"], arcs["needs"], arcs["end"], arcs["start"]))
    start, end, needs = arcs["start"][order], arcs["end"][order], arcs["needs"][order]
    searcher.ranked[: len(order)] = usable.take(order)
    changes = np.flatnonzero((start[1:] != start[:-1]) | (end[1:] != end[:-1]) | (needs[1:] != needs[:-1])) + 1
    searcher.runs[0] = len(order)
    searcher.runs[changes] = len(order)
    if len(changes):
        searcher.runs[0] = changes[0]
        searcher.runs[changes[:-1]] = changes[1:]
    searcher.starts[: n + 1] = start.searchsorted(np.arange(n + 1))


@step
def _estimate_spans(lattice: Lattice, low: int, high: int, searcher: Searcher) -> None:
    """Fill `future[0]` with each span's best estimate, and `future[1]` with the regret between its own words."""
    future, width = searcher.future, high - low
    for start in range(width, -1, -1):
        for end in range(start, width + 1):
            future[0, start, end], future[1, start, end] = _HOPELESS if end > start else 0, 0
        place = searcher.starts[low + start]
        while start < width and place < searcher.starts[low + start + 1]:
            arc = lattice.arcs[searcher.ranked[place]]
            for end in range(arc.end - low, width + 1 if arc.head == 0 else 0):
                future[0, start, end] = max(future[0, start, end], arc.estimate + future[0, arc.end - low, end])
            place = searcher.runs[place]
        regret = 0.0
        for end in range(start + 1, min(start + QUEUES, width) + 1):
            regret += lattice.order[SWAP, low + start + 1, low + end] + lattice.order[SWAP, low + end, low + start + 1]
            future[1, start, end] = regret + future[1, start + 1, end]


@step
def _offer(
    lattice: Lattice, pairs: Array, low: int, high: int, done: int, number: int, weights: Array, searcher: Searcher
) -> None:
    """Queue every span that may follow a path which has covered `done` words of its step."""
    path, future, regret, width = searcher.paths[number], searcher.future, searcher.regret, high - low
    covered, first_gap, ahead, gap_start = path.covered, NONE, 0.0, 0
    for i in range(width + 1):
        if i == width or covered >> i & 1:
            ahead += future[0, gap_start, i]
            gap_start = i + 1
        elif first_gap == NONE:
            first_gap = i
    regret[first_gap] = 0
    for i in range(first_gap, min(first_gap + REACH + QUEUES, width)):
        regret[i + 1] = regret[i]
        for j in range(first_gap, 0 if covered >> i & 1 else min(i + REACH + 1, width)):
            regret[i + 1] += lattice.order[SWAP, low + i + 1, low + j + 1] * (1 - (covered >> j & 1))
    pair_start, pair_end, unfinished = 0, 0, False
    if done:
        pair_start, pair_end = max(pairs[path.end - 1, 0], low), min(pairs[path.end - 1, 1], high)
        for i in range(pair_start, pair_end):
            unfinished |= not covered >> (i - low) & 1

    gap_start = gap_end = 0
    for start in range(first_gap, min(first_gap + REACH + 1, width)):
        if covered >> start & 1:
            continue
        if start >= gap_end:
            gap_start = gap_end = start
            while gap_end < width and not covered >> gap_end & 1:
                gap_end += 1
        place = searcher.starts[low + start]
        while place < searcher.starts[low + start + 1]:
            arc, last = lattice.arcs[searcher.ranked[place]], searcher.runs[place]
            end = arc.end - low
            if end > gap_end:
                break
            queue = (done + end - start) % QUEUES
            follows = arc.head == 0 or (path.end == arc.start and last_words(path.history, arc.head) == arc.needs)
            if follows and searcher.sizes[queue] < QUEUE_SIZE:
                offer = searcher.queues[queue, searcher.sizes[queue]]
                searcher.sizes[queue] += 1
                offer.path, offer.arc, offer.last = number, place, last
                offer.swaps = regret[end] - regret[start] - future[1, start, end]
                offer.broken = unfinished and not pair_start <= arc.start < pair_end
                offer.future = (
                    ahead - future[0, gap_start, gap_end] + future[0, gap_start, start] + future[0, end, gap_end]
                )
                if start > first_gap:  # the way back is still to be paid for
                    offer.future += weights[F.JUMP.value] * (end - first_gap) - 2 * weights[F.NEXT_WORD.value]
                offer.base = path.score + offer.future + weights[F.SWAPS.value] * offer.swaps
                offer.base += (
                    weights[F.JUMP.value] * abs(arc.start - path.end) + weights[F.BROKEN_PAIRS.value] * offer.broken
                )
                offer.base += weights[F.NEXT_WORD.value] * lattice.order[NEXT, path.exit + 1, arc.entry + 1]
                offer.hope = offer.base + arc.estimate
            place = last


@step
def _sink(heap: Array, size: int, place: int) -> None:
    """Restore a heap whose entry at `place` may be too high. The entry at `size` is spare."""
    heap[size] = heap[place]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and heap[child + 1].hope > heap[child].hope
        if heap[child].hope <= heap[size].hope:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = heap[size]


@step
def _extend(
    memory: Memory, words: Array, lattice: Lattice, plan: Array, at: int, queue: int, weights: Array, searcher: Searcher
) -> int:
    """Make the path that the queue's best offer stands for."""
    part, offer, new = plan[at], searcher.queues[queue, 0], searcher.sizes[PATHS]
    searcher.sizes[PATHS] += 1
    before, path, moving = searcher.paths[offer.path], searcher.paths[new], searcher.moving[new]
    path.arc, path.before, path.rival = searcher.ranked[offer.arc], offer.path, NONE
    arc = lattice.arcs[path.arc]
    for feature in range(MOVING):
        moving[feature] = 0
    for model in range(language_model.MODELS):
        for size in range(language_model.ORDER):
            searcher.states[new, model, size] = searcher.states[offer.path, model, size]
    path.history = add_words(
        memory, words, lattice, arc.first, arc.length, before.history, searcher.states, new, moving
    )
    path.covered = 0
    if part.first == part.last:
        path.covered = before.covered | ((1 << (arc.end - arc.start)) - 1) << (arc.start - part.start)
        path.end, path.exit = arc.end, arc.exit
        moving[_JUMP], moving[_SWAPS], moving[_BROKEN] = abs(arc.start - before.end), offer.swaps, offer.broken
        moving[_NEXT] = lattice.order[NEXT, before.exit + 1, arc.entry + 1]
        if path.covered + 1 == 1 << (part.end - part.start):
            moving[_NEXT] += lattice.order[NEXT, arc.exit + 1, part.end + 1]
            moving[_JUMP] += part.end - arc.end
            path.covered = 0
        for offset in range(arc.length):
            form, shared = memory.forms[lattice.words[arc.first + offset].key], False
            for token in range(part.replaced, part.replaced_end):
                old = memory.forms[memory.target[token].key]
                shared |= old.word == form.word if form.marker else old.ending == form.ending
            moving[_FRICTION] += shared
    if path.covered == 0:
        path.end = plan[at + 1].start if at + 1 < len(plan) else 0
        path.exit = path.end - 1
    path.score = before.score + arc.score
    for feature in range(MOVING):
        path.score += weights[FIRST_MOVING + feature] * moving[feature]
    path.hope = path.score + offer.future
    path.key = mix(mix(path.covered, path.history), path.end * 256 + path.exit) if at + 1 < len(plan) else 1
    return new  # type: ignore[no-any-return]


@step
def _fill(
    memory: Memory,
    words: Array,
    lattice: Lattice,
    plan: Array,
    at: int,
    queue: int,
    width: int,
    weights: Array,
    searcher: Searcher,
) -> None:
    """Take a queue's best offers, merge the paths that they make, and leave the best `width` in the beam."""
    heap, size, paths, beam = (
        searcher.queues[queue],
        min(searcher.sizes[queue], QUEUE_SIZE - 1),
        searcher.paths,
        searcher.beam,
    )
    searcher.sizes[queue] = count = 0
    for place in range(size // 2 - 1, -1, -1):
        _sink(heap, size, place)
    for _ in range(3 * width):
        if size == 0:
            break
        new = _extend(memory, words, lattice, plan, at, queue, weights, searcher)
        place = 0
        while place < count and paths[beam[place]].key != paths[new].key:
            place += 1
        if place < count and paths[beam[place]].score >= paths[new].score:
            paths[new].rival, paths[beam[place]].rival = paths[beam[place]].rival, new
        else:
            paths[new].rival = beam[place] if place < count else NONE
            count += place == count
            while place and paths[beam[place - 1]].hope < paths[new].hope:
                beam[place] = beam[place - 1]
                place -= 1
            beam[place] = new
        heap[0].arc += 1
        if heap[0].arc == heap[0].last:
            size -= 1
            heap[0] = heap[size]
        else:
            heap[0].hope = heap[0].base + lattice.arcs[searcher.ranked[heap[0].arc]].estimate
        _sink(heap, size, 0)
    searcher.sizes[BEAM] = min(count, width)


@kernel
def search(
    memory: Memory, query: Query, lattice: Lattice, plan: Array, width: int, weights: Array, searcher: Searcher
) -> int:
    """The best path through a plan, whose last step must write the edge; NONE if there is no path."""
    paths, sizes, origin = searcher.paths, searcher.sizes, 0
    for queue in range(QUEUES):
        sizes[queue] = 0
    sizes[PATHS] = sizes[BEAM] = 1
    searcher.beam[0] = paths[0].covered = paths[0].history = paths[0].score = 0
    paths[0].end, paths[0].exit, paths[0].before = plan[0].start, plan[0].start - 1, NONE
    language_model.forget(memory.ngrams, searcher.states, origin)
    for model in range(language_model.MODELS):
        language_model.advance(
            memory.ngrams,
            lattice.memo,
            searcher.states,
            origin,
            model,
            language_model.symbol_of(memory.forms, origin, query.words, origin - 1, model),
        )
    for at in range(len(plan)):
        low, high, free = wide(plan[at].start), wide(plan[at].end), plan[at].first == plan[at].last
        if free:
            _estimate_spans(lattice, low, high, searcher)
        for done in range(high - low if free else 1):
            for number in searcher.beam[: sizes[BEAM]]:
                if free:
                    _offer(lattice, query.pairs, low, high, done, number, weights, searcher)
                else:
                    offer = searcher.queues[1, sizes[1]]
                    sizes[1] += 1
                    offer.path, offer.arc, offer.last = number, MAX_ARCS + plan[at].first, MAX_ARCS + plan[at].last
                    offer.base, offer.future = paths[number].score, 0
                    offer.hope = offer.base + lattice.arcs[plan[at].first].estimate
            _fill(memory, query.words, lattice, plan, at, (done + 1) % QUEUES, width, weights, searcher)
    return searcher.beam[0] if sizes[BEAM] else NONE


@step
def pick_rival(paths: Array, best: int, temperature: float, chance: float) -> int:
    """One of a path and its rivals, by their scores. `chance` is uniform between 0 and 1."""
    total = 0.0
    for final in range(2):
        number = best
        while number != NONE:
            total += (1 - 2 * final) * math.exp((paths[number].score - paths[best].score) / temperature)
            if final and total <= 0:
                return number
            number = paths[number].rival
        total *= chance
    return best
