"""The search: it follows a plan, with a beam for each number of words covered, filled best first.

Paths that no later word can tell apart are merged, and kept as rivals so that many can be drawn at the end.
"""

from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import mix, step, wide
from ebmt_cat.learn import language_model
from ebmt_cat.learn.index.view import IndexArrays
from ebmt_cat.learn.index.vocabulary import EDGE
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import FIRST_MOVING, MOVING, Feature
from ebmt_cat.translate.search.fluency import add_words, advance_models
from ebmt_cat.translate.search.offers import QUEUES, Offers, estimate_spans, new_offers, offer_spans, sink
from ebmt_cat.translate.search.ranking import Ranking
from ebmt_cat.translate.search.scoring import Scene

# The most arcs of a path: one for each input word, one for each kept word and each retained run, and the edge.
MOST_ARCS = 3 * MAX_WORDS + 1
# To fill a beam, this many offers are taken for each of its places, since some will be merged.
TAKEN_PER_PLACE = 3
# A queue is fed by seven beams, and a path offers it one run for each of 15 starts, and a few overlaps. Any offer
# that does not fit is dropped, which only narrows the search.
OFFERS_PER_PLACE = 342
ORIGIN = 0

PATH = record(
    key="i8",  # equal for paths that are merged
    covered="i8",  # a bit for each word of its step
    history="i8",
    arc="i4",  # its last
    before="i4",  # the path that it extends
    rival="i4",  # the next of the paths that were merged with it
    end="i4",  # where its last arc ends in the input
    exit="i4",  # and the input position that it translated last
    score="f4",
    hope="f4",  # the score, and the estimate for the rest of its step
)
_POSITIONS = 256  # more than the input has
_JUMP = Feature.JUMP - FIRST_MOVING
_SWAPS = Feature.SWAPS - FIRST_MOVING
_BROKEN_PAIRS = Feature.BROKEN_PAIRS - FIRST_MOVING
_NEXT_WORD = Feature.NEXT_WORD - FIRST_MOVING
_FRICTION = Feature.FRICTION - FIRST_MOVING


class Limits(NamedTuple):
    width: int  # of a beam
    margin: float  # an offer that is this far below a beam's best path is not taken


class Searcher(NamedTuple):
    """Working space for one thread."""

    paths: Array
    moving: Array  # by path: the moving features of its last arc
    states: Array  # by path: the language models' states
    made: Array  # the number of paths
    beam: Array
    offers: Offers


def new_searcher(width: int) -> Searcher:
    """Room for any search with a beam up to this wide: it fills one beam for each arc that a path can have."""
    paths = 1 + MOST_ARCS * TAKEN_PER_PLACE * width
    return Searcher(
        paths=np.zeros(paths, PATH),
        moving=np.zeros((paths, MOVING), np.float32),
        states=language_model.new_states(paths),
        made=np.zeros(1, np.int64),
        beam=np.zeros(TAKEN_PER_PLACE * width, np.int64),
        offers=new_offers(OFFERS_PER_PLACE * width),
    )


@step
def _is_free(part: Any) -> bool:
    return part.first_arc == part.last_arc  # type: ignore[no-any-return]


@step
def _arc_of(offer: Any, part: Any, ranking: Ranking) -> int:
    return wide(ranking.arcs[offer.place]) if _is_free(part) else wide(offer.place)


@step
def _shared_with_replaced(index: IndexArrays, words: Array, part: Any) -> int:
    """Gaijin's friction, as its opposite: the words that keep a marker or an ending of those that they replace."""
    count = 0
    for word in words:
        form, shared = index.target_forms[word.key], False
        for token in index.target[part.replaced : part.replaced_end]:
            old = index.target_forms[token.key]
            shared |= old.word == form.word if form.marker else old.ending == form.ending
        count += shared
    return count


@step
def _move_in_input(next_word: Array, part: Any, offer: Any, before: Any, arc: Any, path: Any, moving: Array) -> None:
    """Cover an arc's span of a free step, and score the move there. A path that ends its step has covered nothing."""
    path.covered = before.covered | ((1 << (arc.end - arc.start)) - 1) << (arc.start - part.start)
    path.end, path.exit = arc.end, arc.exit
    moving[_JUMP], moving[_SWAPS], moving[_BROKEN_PAIRS] = abs(arc.start - before.end), offer.swaps, offer.broken
    moving[_NEXT_WORD] = next_word[before.exit + 1, arc.entry + 1]
    if path.covered + 1 == 1 << (part.end - part.start):
        moving[_NEXT_WORD] += next_word[arc.exit + 1, part.end + 1]
        moving[_JUMP] += part.end - arc.end
        path.covered = 0


@step
def _key_of(path: Any, states: Array) -> int:
    """All that a path's future depends on. Its history gives the state of every model but that of linked stems."""
    key = mix(mix(path.covered, path.history), path.end * _POSITIONS + path.exit)
    return mix(key, language_model.longest_context(states[language_model.PAIRS]))


@step
def _extend(scene: Scene, steps: Array, offer: Any, arc_number: int, searcher: Searcher) -> int:
    """Make the path that an offer stands for. `steps` is the rest of the plan."""
    part, new = steps[0], searcher.made[0]
    searcher.made[0] += 1
    before, path = searcher.paths[offer.path], searcher.paths[new]
    moving, states = searcher.moving[new], searcher.states[new]
    path.arc, path.before, path.rival, path.covered = arc_number, offer.path, NONE, 0
    arc = scene.lattice.arcs[arc_number]
    words = scene.lattice.words[arc.first : arc.first + arc.length]

    for feature in range(MOVING):
        moving[feature] = 0
    for model in range(language_model.MODELS):
        for order in range(language_model.ORDER):
            states[model, order] = searcher.states[offer.path, model, order]
    path.history = add_words(scene.arrays, scene.query.words, words, before.history, scene.fluency, states, moving)
    if _is_free(part):
        _move_in_input(scene.reordering.next_word, part, offer, before, arc, path, moving)
        moving[_FRICTION] = _shared_with_replaced(scene.arrays, words, part)
    is_last = len(steps) == 1
    if path.covered == 0:
        path.end = 0 if is_last else steps[1].start
        path.exit = path.end - 1

    path.score = before.score + arc.score
    for feature in range(MOVING):
        path.score += scene.weights[FIRST_MOVING + feature] * moving[feature]
    path.hope = path.score + offer.future
    path.key = 1 if is_last else _key_of(path, states)
    return new  # type: ignore[no-any-return]


@step
def _admit(paths: Array, beam: Array, count: int, new: int) -> int:
    """Put a path into a beam of `count`, in order of hope, or merge it with its like; return the new count."""
    place = 0
    while place < count and paths[beam[place]].key != paths[new].key:
        place += 1
    if place == count:
        count += 1
    elif paths[beam[place]].score >= paths[new].score:
        paths[new].rival, paths[beam[place]].rival = paths[beam[place]].rival, new
        return count
    else:
        paths[new].rival = beam[place]
    while place and paths[beam[place - 1]].hope < paths[new].hope:
        beam[place] = beam[place - 1]
        place -= 1
    beam[place] = new
    return count


@step
def _fill(scene: Scene, ranking: Ranking, steps: Array, queue: int, limits: Limits, searcher: Searcher) -> int:
    """Make the beam from a queue's best offers, and return its size. The queue is left empty."""
    heap, size = searcher.offers.queues[queue], searcher.offers.sizes[queue]
    searcher.offers.sizes[queue] = 0
    for place in range(size // 2 - 1, -1, -1):
        sink(heap, size, place)
    best, count = heap[0], wide(0)
    for _ in range(TAKEN_PER_PLACE * limits.width):
        if size == 0 or (count and best.hope < searcher.paths[searcher.beam[0]].hope - limits.margin):
            break
        new = _extend(scene, steps, best, _arc_of(best, steps[0], ranking), searcher)
        count = _admit(searcher.paths, searcher.beam, count, new)
        best.place += 1
        if best.place == best.last:
            size -= 1
            heap[0] = heap[size]
        else:
            best.hope = best.base + scene.lattice.arcs[_arc_of(best, steps[0], ranking)].estimate
        sink(heap, size, 0)
    return min(count, limits.width)


@step
def _start(scene: Scene, position: int, searcher: Searcher) -> None:
    """Leave the origin alone in the beam: a path that has written the opening edge."""
    for queue in range(QUEUES):
        searcher.offers.sizes[queue] = 0
    origin, states = searcher.paths[ORIGIN], searcher.states[ORIGIN]
    searcher.made[0], searcher.beam[0] = 1, ORIGIN
    origin.covered = origin.history = origin.score = 0
    origin.end, origin.exit, origin.before = position, position - 1, NONE
    language_model.forget(scene.arrays.ngrams, states)
    advance_models(scene.arrays, wide(EDGE), wide(0), scene.fluency.memo, states, searcher.moving[ORIGIN])


@step
def _offer_fixed(scene: Scene, part: Any, beam: Array, searcher: Searcher) -> None:
    """Offer every path of the beam the arcs of a fixed step, in the queue for one word."""
    first, last = scene.lattice.used[0].first_added + part.first_arc, scene.lattice.used[0].first_added + part.last_arc
    for place in range(len(beam)):
        offer = searcher.offers.queues[1, place]
        offer.path, offer.place, offer.last = beam[place], first, last
        offer.base, offer.future = searcher.paths[beam[place]].score, 0
        offer.hope = offer.base + scene.lattice.arcs[first].estimate
    searcher.offers.sizes[1] = len(beam)


@step
def search(scene: Scene, ranking: Ranking, plan: Array, limits: Limits, searcher: Searcher) -> int:
    """The best path through a plan, whose last step must write the edge; NONE if there is no path."""
    _start(scene, plan[0].start, searcher)
    size = wide(1)
    for at in range(len(plan)):
        part = plan[at]
        if not _is_free(part):
            _offer_fixed(scene, part, searcher.beam[:size], searcher)
            size = _fill(scene, ranking, plan[at:], wide(1), limits, searcher)
            continue
        low, high = wide(part.start), wide(part.end)
        estimate_spans(scene, ranking, low, high, searcher.offers)
        for done in range(high - low):
            for number in searcher.beam[:size]:
                offer_spans(scene, ranking, low, high, done, number, searcher.paths[number], searcher.offers)
            size = _fill(scene, ranking, plan[at:], (done + 1) % QUEUES, limits, searcher)
    return searcher.beam[0] if size else NONE
