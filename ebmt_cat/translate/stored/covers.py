"""Where to cut a segment: after its sentences, but so that what the memory holds stays whole."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array
from ebmt_cat.learn.index.suffixes import DEPTH
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.text.pieces import Pieces
from ebmt_cat.text.surface import may_hold_key
from ebmt_cat.translate.match.query import Query, begins_known_pair
from ebmt_cat.translate.stored.boundaries import with_boundaries
from ebmt_cat.translate.stored.choice import is_held

# A stored piece has at most this many sentences. In a segment of more tokens, cuts at other places are not tried.
MOST_SENTENCES, MOST_TOKENS = 6, 400
# A stored piece of this many words is a message of its own. A shorter one may be a mere phrase.
MESSAGE = 4
_STOPS = frozenset(".!?:;。！？：…") | {"..."}


class Cuts(NamedTuple):
    places: list[int]  # with 0 and the end
    at_sentences: bool = True
    may_be_more: bool = False  # whether a piece may still be several messages


def cuts_for(view: IndexView, pieces: Pieces, query: Query) -> Cuts:
    """`query` is of all the tokens."""
    # A stored piece has words that the memory has in a row, unless they were indexed otherwise: without a key, or
    # with quotation marks that pair in another way.
    occurs = _may_be_stored(view, query).tolist()
    is_indexed_otherwise = may_hold_key(whole := "".join(pieces.texts)) or '"' in whole

    @cache
    def is_stored(start: int, end: int) -> bool:
        if end - start <= MAX_WORDS and not is_indexed_otherwise and not occurs[start][min(end - start, DEPTH) - 1]:
            return False
        return is_held(view, pieces.text(start, end))

    sentences, count = pieces.sentence_cuts(view.languages.source), len(pieces.texts)
    kept = [0]
    while kept[-1] < count:
        ahead = [cut for cut in sentences if cut > kept[-1]][:MOST_SENTENCES]
        kept.append(next((cut for cut in ahead[:0:-1] if is_stored(kept[-1], cut)), ahead[0]))
    if count <= MOST_TOKENS and not all(is_stored(*span) for span in pairwise(kept)):
        cover = _cover(sorted({*sentences, *(i for i in range(1, count) if pieces.gaps[i])}), is_stored)
        if cover and pieces.without_broken_pairs(cover) == cover and _are_apart(query, pieces, cover, sentences):
            return Cuts(cover, at_sentences=all(pieces.texts[cut - 1] in _STOPS for cut in cover[1:-1]))
        stored = {start for start, end in pairwise(kept) if is_stored(start, end)}
        sure, has_likely = with_boundaries(view, pieces, query, kept, stored)
        sure = pieces.without_broken_pairs(sure)
        lacks_a_stop = len(sure) > 2 and pieces.texts[-1] not in _STOPS
        return Cuts(sure, set(sure) <= set(kept), may_be_more=has_likely or lacks_a_stop)
    return Cuts(pieces.without_broken_pairs(kept))


def _may_be_stored(view: IndexView, query: Query) -> Array:
    """By start and length: whether a span ends an example. One of the greatest length need only occur."""
    learned, suffixes = query.learned, view.arrays.suffixes
    occurs = learned["high"] > learned["low"]
    if len(suffixes):  # an edge sorts first
        following = suffixes.take(learned["low"][:, :-1], mode="clip") + np.arange(1, DEPTH)
        occurs[:, :-1] &= view.arrays.source.take(following, mode="clip")["key"] == 0
    return np.asarray(occurs | (query.recent["high"] > query.recent["low"]))


def runs_in_memory(query: Query, spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The runs of pieces, short of them all, whose words at every join the memory has together."""
    known = begins_known_pair(query)[[end - 1 for _, end in spans[:-1]]].tolist()
    return [
        (first, last)
        for first in range(len(spans))
        for last in range(first + 2, min(first + MOST_SENTENCES, len(spans)) + 1)
        if last - first < len(spans) and all(known[first : last - 1])
    ]


def _cover(places: list[int], is_stored: Callable[[int, int], bool]) -> list[int]:
    """The fewest cuts that leave only stored pieces, if there are any."""
    covers = {0: [0]}
    for start in (place for place in places if place in covers):
        for end in places:
            if (
                end > start
                and (end not in covers or len(covers[start]) + 1 < len(covers[end]))
                and is_stored(start, end)
            ):
                covers[end] = [*covers[start], end]
    return covers.get(places[-1], [])


def _runs_to_a_stop(pieces: Pieces, cuts: list[int]) -> bool:
    """Whether the pieces from here on continue a sentence: they start in small letters, up to a full stop."""
    in_small_letters = takewhile(lambda span: pieces.texts[span[0]][0].islower(), pairwise(cuts))
    return any(pieces.texts[end - 1] in ".!?" for _, end in in_small_letters)


def _are_apart(query: Query, pieces: Pieces, cover: list[int], sentences: list[int]) -> bool:
    """Whether stored pieces are headings or messages in a row, rather than the parts of one phrase.

    "Layer" and "Mask" may both be stored. Two such pieces prove nothing; more do, unless one is a mere "and" or all
    are short and the memory has the words around a cut together.
    """
    sizes = [sum(text[0].isalnum() for text in pieces.texts[start:end]) for start, end in pairwise(cover)]
    if any(
        end - start == 1 and query.words["marker"][start] and pieces.texts[start].islower()
        for start, end in pairwise(cover)
    ):
        return False
    for number, cut in enumerate(cover[1:-1]):
        last = pieces.texts[cut - 1]
        shorter, longer = sorted(sizes[number : number + 2])
        if cut in sentences or (last in _STOPS and (last != ":" or longer >= MESSAGE)):
            continue
        if pieces.texts[cover[number]][0].isupper() and _runs_to_a_stop(pieces, cover[number + 1 :]):
            return False
        if shorter >= MESSAGE:
            continue
        is_joined = begins_known_pair(query)[cut - 1] or last == ","
        if len(sizes) < 3 or (is_joined and max(sizes) < MESSAGE and last not in _STOPS):
            return False
    return True
