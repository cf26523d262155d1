"""Aligning a span of an example's source on demand (PanEBMT).

A target span is scored by the probability that the stored links respect its edges, so a source word without a link
is elidable and a target word without one is insertable.
"""

from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.align.words.links import CERTAIN, FIRM
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import step, wide

LONGEST_TARGET = 14
# The odds that a word with no link belongs to the span beside it.
INSERTABLE = 0.4
# No link is taken as certain.
TRUST = 0.96
# A span of up to this many words may be translated as nothing, unless a target span has these odds against that.
LONGEST_ELIDED, ODDS_AGAINST_ELISION = 2, 8
# Other spans are tried that start or end up to two words outside the best or one inside it, if they have this
# share of its odds.
OUTSIDE, LEAST_SHARE = 2, 0.12
# So there are at most four starts, four ends and the empty span.
MOST_CHOICES = 4 * 4 + 1

CHOICE = record(start="i8", end="i8", probability="f8")
_WORD = record(
    not_outside="f4",  # the probability that it has no link to a source word outside the span
    not_inside="f4",
    odds="f4",  # for taking it in
)


class SpanSpace(NamedTuple):
    words: Array  # by target position
    choices: Array


def new_span_space() -> SpanSpace:
    return SpanSpace(np.zeros(MAX_WORDS, _WORD), np.zeros(MOST_CHOICES, CHOICE))


@step
def _reach(links: Array, first: int, last: int, target_length: int) -> tuple[int, int]:
    """The target words that a choice may have: those between the span's links, and a few beside them."""
    low, high = wide(target_length), wide(0)
    for link in links:  # which are in the order of their source positions
        if link.source >= last:
            break
        if link.source >= first:
            low, high = min(low, wide(link.target)), max(high, wide(link.target) + 1)
    return (max(low - OUTSIDE, 0), min(high + OUTSIDE, target_length)) if high else (low, low)


@step
def _weigh_words(links: Array, first: int, last: int, low: int, high: int, words: Array) -> float:
    """Give some target words their odds, and return the probability that none of them belongs to the span."""
    for word in words[low:high]:
        word.not_outside = word.not_inside = 1
    for link in links:
        if not low <= link.target < high:
            continue
        if first <= link.source < last:
            words[link.target].not_inside *= 1 - TRUST / CERTAIN * link.strength
        else:
            words[link.target].not_outside *= 1 - TRUST / CERTAIN * link.strength
    nothing = 1.0
    for word in words[low:high]:
        nothing *= word.not_inside
        # A word that is linked to both sides counts against either choice.
        word.odds = word.not_outside / word.not_inside * (1 - (1 - INSERTABLE) * word.not_inside * word.not_outside)
    return nothing


@step
def _best_run(words: Array, first: int, last: int) -> tuple[int, int, float]:
    """The start, the end and the odds of the run of words whose odds have the largest product."""
    best, low, high = 0.0, 0, 0
    odds, start = 1.0, first
    for j in range(first, last):
        if odds < 1:
            odds, start = 1.0, j
        odds *= words[j].odds
        if odds > best:
            best, low, high = odds, start, j + 1
    return low, high, best


@step
def is_linked_outside(position: int, space: SpanSpace) -> bool:
    """Whether a target word is firmly linked outside the source span whose choices were listed last."""
    return space.words[position].not_outside <= 1 - TRUST / CERTAIN * FIRM  # type: ignore[no-any-return]


@step
def list_target_spans(links: Array, first: int, last: int, target_length: int, space: SpanSpace) -> int:
    """List the choices for the source words from `first` up to `last`, and return their number."""
    words, choices, count = space.words[:target_length], space.choices, 0
    low, high = _reach(links, first, last, target_length)
    nothing = _weigh_words(links, first, last, low, high, words)
    low, high, best = _best_run(words, low, high)
    if last - first <= LONGEST_ELIDED and best < ODDS_AGAINST_ELISION:
        choices[0].start, choices[0].end, choices[0].probability = 0, 0, nothing
        count = 1
    if best <= 1:
        return count
    for start in range(max(low - OUTSIDE, 0), min(low + 2, high)):
        odds = 1.0
        for end in range(start + 1, min(high + OUTSIDE, len(words), start + LONGEST_TARGET) + 1):
            odds *= words[end - 1].odds
            if end >= high - 1 and odds > LEAST_SHARE * best:
                choices[count].start, choices[count].end, choices[count].probability = start, end, nothing * odds
                count += 1
    return count
