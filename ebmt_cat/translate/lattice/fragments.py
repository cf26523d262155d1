"""Every fragment of the input that the memory has, with its best translations (PanEBMT).

Occurrences in the nearest examples are read first, then those added most recently, then an even sample of the rest.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel, mix, step, wide
from ebmt_cat.learn.index.table import slot_of
from ebmt_cat.learn.index.view import IndexArrays
from ebmt_cat.learn.language_model import ORDER, WORDS, root_of
from ebmt_cat.translate.lattice.arcs import NONE, Lattice
from ebmt_cat.translate.lattice.features import FEATURES, Feature
from ebmt_cat.translate.lattice.spans import LONGEST_TARGET
from ebmt_cat.translate.lattice.tallies import Tallies, count_occurrence, new_tallies
from ebmt_cat.translate.match.likeness import InputKeys, likeness_of, note_input
from ebmt_cat.translate.match.query import Query, occurrences_of

# How many occurrences of a span are read: in the nearest examples, among the recent ones, and among the rest.
FROM_NEAREST, FROM_RECENT, FROM_LEARNED = 40, 12, 40
# How many translations are kept for a span of one or two words, and for a longer one.
FOR_SHORT_SPAN, FOR_LONG_SPAN = 8, 4
# One with less than this share of the best one's merit is not.
LEAST_MERIT = 0.03
# Added to a relative frequency before its logarithm is taken.
SHARE_FLOOR, BACKWARD_FLOOR = 1e-3, 1e-4
# So many source tokens fill most of a line of the processor's cache.
_TOKENS_PER_LINE = 4


class Extractor(NamedTuple):
    """Working space for one thread."""

    places: Array  # the source positions of one span's occurrences
    tallies: Tallies
    sink: Array  # see `_preload`


def new_extractor() -> Extractor:
    places = np.zeros(FROM_NEAREST + FROM_RECENT + FROM_LEARNED, np.int64)
    return Extractor(places, new_tallies(), np.zeros(1, np.int64))


@step
def _in_examples(index: IndexArrays, nearest: Array, span: Array, places: Array) -> int:
    """List where some retrieved examples have a span of words; return how often."""
    count = 0
    for item in nearest:
        example = index.examples[item.example]
        for place in range(example.source, example.source + example.source_length - len(span) + 1):
            same = 0
            while same < len(span) and index.source[place + same].key == span[same].key:
                same += 1
            if same == len(span) and count < FROM_NEAREST:
                places[count] = place
                count += 1
    return count


@step
def _add_evenly(suffixes: Array, most: int, known: int, count: int, places: Array) -> int:
    """Extend a list of `count` places by an even sample of suffixes, but not by any of its first `known`."""
    wanted = min(len(suffixes), most)
    for turn in range(wanted):
        place = suffixes[len(suffixes) - 1 - turn * len(suffixes) // wanted]
        is_new = True
        for earlier in range(known):
            is_new &= places[earlier] != place
        if is_new:
            places[count] = place
            count += 1
    return count


@step
def _sample(index: IndexArrays, query: Query, nearest: Array, start: int, length: int, places: Array) -> int:
    """List the occurrences of a span that are to be read, and return their number."""
    recent, learned = query.recent[start, length - 1], query.learned[start, length - 1]
    known = _in_examples(index, nearest, query.words[start : start + length], places)
    count = _add_evenly(index.recent_suffixes[recent.low : recent.high], FROM_RECENT, known, known, places)
    return _add_evenly(index.suffixes[learned.low : learned.high], FROM_LEARNED, known, count, places)


@step
def _preload(index: IndexArrays, places: Array, sink: Array) -> None:
    """Touch what the occurrences will need. These reads do not wait for each other, as the real ones would.

    Their sum is stored, or the compiler would drop them.
    """
    total = 0
    for place in places:
        total += index.examples[index.source[place].owner].source_length
    for place in places:
        example = index.examples[index.source[place].owner]
        if example.link_count:
            total += index.links[example.links + example.link_count - 1].source
        for offset in range(0, example.source_length, _TOKENS_PER_LINE):
            total += index.source[example.source + offset].key
        across = (place - example.source) * example.target_length // example.source_length
        total += index.target[example.target + across].key
    sink[0] = total


@step
def _frequency(ngrams: Array, tokens: Array) -> float:
    """How often the targets have a run of tokens, at most."""
    least = 1e9
    for window in range(max(len(tokens) - ORDER, 0) + 1):
        key = root_of(WORDS)
        for token in tokens[window : window + ORDER]:
            key = mix(key, wide(token.key))
        least = min(least, ngrams[slot_of(ngrams, key)].count)
    return least


@step
def _add_arc(index: IndexArrays, start: int, end: int, rank: int, tally: Any, lattice: Lattice) -> None:
    used = lattice.used[0]
    arc = lattice.arcs[used.arcs]
    arc.start, arc.end, arc.first, arc.length = start, end, used.words, tally.length
    arc.kind, arc.example, arc.rank = Feature.FRAGMENT.value, index.source[tally.source].owner, rank
    arc.guess = arc.head = arc.needs = 0
    # From a source position of the example, counted from 1, to one of the input.
    shift = start - (tally.source - index.examples[arc.example].source) - 1
    for offset in range(tally.length):
        token, word = index.target[tally.target + offset], lattice.words[arc.first + offset]
        word.key, word.form, word.gap, word.shape = token.key, token.form, token.gap if offset else NONE, token.shape
        word.twin = token.twin + shift if token.twin else NONE
        word.link = token.link + shift if token.link and start <= token.link + shift < end else NONE
    used.arcs += 1
    used.words += tally.length


@step
def _set_features(index: IndexArrays, tally: Any, totals: Any, length: int, scale: float, features: Array) -> None:
    """`scale` is how many occurrences each that was read stands for."""
    for feature in range(FEATURES):
        features[feature] = 0
    features[Feature.FORWARD.value] = math.log(tally.plain / (totals.plain + 0.5))
    features[Feature.SIMILAR.value] = math.log(tally.similar / (totals.similar + 1) + SHARE_FLOOR)
    features[Feature.IN_CONTEXT.value] = math.log(tally.in_context / (totals.in_context + 1) + SHARE_FLOOR)
    if tally.length:
        count = tally.plain * scale
        frequency = _frequency(index.ngrams, index.target[tally.target : tally.target + tally.length])
        features[Feature.BACKWARD.value] = math.log(count / (max(frequency, count) + 0.5) + BACKWARD_FLOOR)
    features[Feature.EVIDENCE.value] = math.log(1 + tally.plain)
    features[Feature.SEEN_ONCE.value] = math.exp(-tally.plain)
    features[Feature.NEAREST.value] = tally.nearest * length
    features[Feature.ALIGNED.value] = math.log(tally.aligned)
    features[Feature.SAME_LEFT.value] = tally.same_left
    features[Feature.SAME_RIGHT.value] = tally.same_right
    features[Feature.SAME_SHAPE.value] = tally.same_shape - 1
    features[Feature.RECENT.value] = tally.recent


@step
def _add_best(index: IndexArrays, start: int, length: int, scale: float, tallies: Tallies, lattice: Lattice) -> None:
    """Turn a span's best tallies into arcs, and empty the table."""
    totals, table = tallies.totals[0], tallies.table
    slots = tallies.slots[: totals.tallies]
    for slot in slots:
        tally = table[slot]
        tally.merit = tally.plain / totals.plain + tally.similar / totals.similar + tally.in_context / totals.in_context
        tally.key = 0
    floor = 0.0
    for rank in range(min(len(slots), FOR_SHORT_SPAN if length <= 2 else FOR_LONG_SPAN)):
        best = table[slots[0]]
        for slot in slots:
            if table[slot].merit > best.merit:
                best = table[slot]
        floor = max(floor, best.merit * LEAST_MERIT)
        if best.merit < floor:
            break
        best.merit = 0
        _set_features(index, best, totals, length, scale, lattice.features[lattice.used[0].arcs])
        _add_arc(index, start, start + length, rank, best, lattice)
    totals.plain = totals.similar = totals.in_context = totals.tallies = 0


@kernel
def add_fragments(
    index: IndexArrays, query: Query, nearest: Array, longest: int, keys: InputKeys, space: Extractor, lattice: Lattice
) -> None:
    """Start the lattice with each span's best translations. `keys` is left holding the query."""
    note_input(keys, query)
    lattice.used[0].arcs = lattice.used[0].words = 0
    for start in range(len(query.words)):
        for length in range(1, longest + 1):
            occurrences = occurrences_of(query, start, length)
            if occurrences == 0 or lattice.used[0].words + FOR_SHORT_SPAN * LONGEST_TARGET > len(lattice.words):
                break
            places = space.places[: _sample(index, query, nearest, start, length, space.places)]
            _preload(index, places, space.sink)
            for place in places:
                example = index.examples[index.source[place].owner]
                if example.weight > 0:
                    tokens = index.source[example.source : example.source + example.source_length]
                    count_occurrence(
                        index, query, start, length, place, likeness_of(tokens, query, keys), space.tallies
                    )
            _add_best(index, start, length, occurrences / len(places), space.tallies, lattice)
