"""A memory's examples, tokenised once for all the checks of the memory report."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ebmt_cat.model import Example, Segment, plain
from ebmt_cat.text.facts.kinds import NUMERALS, PLACEHOLDERS, Kind, kind_of
from ebmt_cat.text.tokens import folded, split_segment

# The facts that a translation always carries over. A name or a unit may be translated, and counts as a word.
_PLACEABLES = NUMERALS | PLACEHOLDERS | {Kind.ADDRESS}


class Side(NamedTuple):
    text: str
    words: tuple[str, ...]  # folded; no punctuation and no placeables
    placeables: tuple[str, ...]


class Unit(NamedTuple):
    example: Example
    source: Side
    target: Side


@lru_cache(maxsize=200_000)
def _classified(piece: str) -> tuple[str, str]:
    """A token as a word and as a placeable; it is one of them at most."""
    token = piece.strip()
    if token and kind_of(token) in _PLACEABLES:
        return "", token
    return folded(token) if token[:1].isalpha() else "", ""


def _side(segment: Segment) -> Side:
    tokens = list(map(_classified, split_segment(segment)[0]))
    words, placeables = zip(*tokens, strict=True) if tokens else ((), ())
    return Side(plain(segment), tuple(filter(None, words)), tuple(filter(None, placeables)))


def units_of(examples: Iterable[Example]) -> list[Unit]:
    return [Unit(example, _side(example.source), _side(example.target)) for example in examples]
