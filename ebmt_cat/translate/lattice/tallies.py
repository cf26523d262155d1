"""The translations that the occurrences of one span of the input give it, and how much each counts."""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import mix, step, wide
from ebmt_cat.learn.index.layouts import BOUND, CASE_BITS, COMPOUND, FOR_ONE, LONE_NEGATION, MEMBER, STRAY, TITLE
from ebmt_cat.learn.index.suffixes import DEPTH
from ebmt_cat.learn.index.table import slot_of
from ebmt_cat.learn.index.view import IndexArrays
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.spans import (
    LONGEST_TARGET,
    SpanSpace,
    is_linked_outside,
    list_target_spans,
    new_span_space,
)
from ebmt_cat.translate.match.query import Query

# A span has about a hundred different translations at most. Any past the limit are ignored, so the table never fills.
SLOTS, MOST_TALLIES = 1024, 717
# An occurrence counts as similar by e to the power of this times its example's likeness.
LIKENESS_POWER = 8
# A reviewed example counts as this many more; so does, in context, one with the input's word to the left or right.
REVIEWED_WORTH = 4
NEIGHBOUR_WORTH = 5
# In context, an occurrence counts for this share if it has other capitals, other codes, or another value.
OTHER_CASE, OTHER_CODES, OTHER_VALUE = 0.3, 0.4, 0.5
# An occurrence counts for nothing if no target span has this probability, and in full once the root of the best
# one's, times the factor, is 1.
LEAST_PROBABILITY, CLEAN_FACTOR = 2e-3, 1.3
# "One" is often no number, and "more than one" is not "1 or more". So a digit for it is lent only within a phrase.
SHORTEST_PHRASE = 4
# A negation that the target has put into another word governs this many tokens after it.
NEGATION_REACH = 2

# An occurrence is counted in three ways: as it is, by how like the input its example is, and by its context.
TOTALS = record(plain="f8", similar="f8", in_context="f8", tallies="i8")
TALLY = record(
    key="i8",
    source="i4",  # where its best occurrence is
    target="i4",
    length="i4",
    best="f4",  # how good that is
    plain="f4",
    similar="f4",
    in_context="f4",
    nearest="f4",  # from here on, the best of its occurrences: see `features.py`
    aligned="f4",
    same_left="f4",
    same_right="f4",
    same_shape="f4",
    recent="f4",
    merit="f4",
)


class Tallies(NamedTuple):
    """Working space for one thread."""

    table: Array
    slots: Array  # those of the table that are in use
    totals: Array  # one record
    spans: SpanSpace


def new_tallies() -> Tallies:
    return Tallies(np.zeros(SLOTS, TALLY), np.zeros(MOST_TALLIES, np.int64), np.zeros(1, TOTALS), new_span_space())


@step
def _key_of(tokens: Array, first: int, length: int, facts: int) -> int:
    """A key for a run of target tokens, or 0 unless it has just the facts of its source span."""
    key, twins = wide(1), 0
    for token in tokens:
        twin = NONE
        if token.twin:
            twin, twins = token.twin - 1 - first, twins + 1
            if not 0 <= twin < length:
                return 0
        elif token.shape & STRAY or (token.shape & FOR_ONE and length < SHORTEST_PHRASE):
            return 0
        key = mix(key, token.key * (DEPTH + 1) + twin)
    return key if twins == facts else 0


@step
def _in_whole_words(target: Array, low: int, high: int) -> tuple[int, int]:
    """A span, with the rest of a word of several tokens at either end."""
    while 0 < high - low < LONGEST_TARGET and target[low].shape & BOUND:
        low -= 1
    while 0 < high - low < LONGEST_TARGET and target[high].shape & BOUND:
        high += 1
    return low, high


@step
def _is_cut_from_negation(target: Array, low: int, high: int) -> bool:
    """Whether a span is beside a negation that no source word is, as "nicht eingestellt" is for "uncontrolled"."""
    if low == high:
        return False
    for beside, edge in ((target[low - 1], target[low]), (target[high], target[high - 1])):
        if beside.shape & LONE_NEGATION and (beside.link == 0 or beside.link == edge.link):
            return True
    return False


@step
def _follows_lone_negation(source: Array, first: int, place: int) -> bool:
    """Whether the target may have a span's negation within its words, as "unbekannt" has that of "not known"."""
    follows = False
    for token in source[max(place - NEGATION_REACH, first) : place]:
        follows |= token.shape & LONE_NEGATION != 0
    return follows


@step
def _takes_too_much(tokens: Array, start: int, end: int, spans: SpanSpace) -> bool:
    """Whether a target span has a compound of which the source span is only a part."""
    takes = False
    for j in range(start, end):
        takes |= tokens[j].shape & COMPOUND != 0 and is_linked_outside(j, spans)
    return takes


@step
def _has_key_at(words: Array, position: int, key: int) -> float:
    """1 if the input has the key there, else 0. Beyond its ends it has the edge."""
    own = words[position].key if 0 <= position < len(words) else 0
    return 1.0 if own == key else 0.0


@step
def _shape_match(source: Array, query: Query, start: int, length: int, place: int) -> float:
    """1 if an occurrence has the input's capitals and codes, else less."""
    match = 1.0
    for offset in range(length):
        differs = wide(source[place + offset].shape ^ query.tokens[start + offset].shape) & ~LONE_NEGATION
        starts_sentence = start + offset == 0 or source[place + offset - 1].key == 0
        if starts_sentence and differs & CASE_BITS == TITLE:
            differs &= ~CASE_BITS
        by_case = OTHER_CASE if differs & CASE_BITS else 1.0
        match = min(match, by_case * (OTHER_CODES if differs & ~CASE_BITS else 1.0))
    return match


@step
def count_occurrence(
    index: IndexArrays, query: Query, start: int, length: int, place: int, likeness: float, tallies: Tallies
) -> None:
    """Add the translations of the occurrence at a source position to the tallies of its span."""
    source, words, totals = index.source, query.words, tallies.totals[0]
    example = index.examples[source[place].owner]
    if _follows_lone_negation(source, example.source, place):
        return
    left = _has_key_at(words, start - 1, source[place - 1].key)
    right = _has_key_at(words, start + length, source[place + length].key)
    shape = _shape_match(source, query, start, length, place)
    facts, values = wide(0), 1.0
    for offset in range(length):
        facts += words[start + offset].kind >= MEMBER
        if source[place + offset].word != words[start + offset].word:
            values = OTHER_VALUE
    similar = example.weight * math.exp(LIKENESS_POWER * likeness) * (1 + REVIEWED_WORTH * example.reviewed)
    in_context = example.weight * (1 + NEIGHBOUR_WORTH * left) * (1 + NEIGHBOUR_WORTH * right) * shape * values
    totals.plain += example.weight
    totals.similar += similar
    totals.in_context += in_context

    first = place - example.source
    links = index.links[example.links : example.links + example.link_count]
    count = list_target_spans(links, first, first + length, wide(example.target_length), tallies.spans)
    choices = tallies.spans.choices[:count]
    total = top = 1e-9
    for choice in choices:
        total, top = total + choice.probability, max(top, choice.probability)
    if top <= LEAST_PROBABILITY:
        return
    for choice in choices:
        low, high = _in_whole_words(index.target, example.target + choice.start, example.target + choice.end)
        key = _key_of(index.target[low:high], first, length, facts)
        if key == 0 or _is_cut_from_negation(index.target, low, high) or totals.tallies == MOST_TALLIES:
            continue
        if _takes_too_much(index.target[example.target :], choice.start, choice.end, tallies.spans):
            continue
        slot = slot_of(tallies.table, key)
        tally = tallies.table[slot]
        if tally.key == 0:
            tally.key = key
            tally.best = tally.plain = tally.similar = tally.in_context = tally.nearest = tally.aligned = 0
            tally.same_left = tally.same_right = tally.same_shape = tally.recent = 0
            tallies.slots[totals.tallies] = slot
            totals.tallies += 1
        share = choice.probability / total * min(math.sqrt(top) * CLEAN_FACTOR, 1.0)
        tally.plain += share * example.weight
        tally.similar += share * similar
        tally.in_context += share * in_context
        tally.nearest = max(tally.nearest, likeness * min(2 * share, 1))
        tally.aligned = max(tally.aligned, choice.probability)
        tally.same_left, tally.same_right = max(tally.same_left, left * share), max(tally.same_right, right * share)
        tally.same_shape = max(tally.same_shape, shape)
        tally.recent = max(tally.recent, share * source[place].owner / len(index.examples))
        if share * similar * in_context > tally.best:
            tally.best, tally.source, tally.target, tally.length = share * similar * in_context, place, low, high - low
