"""A segment taken apart into its tokens and its codes."""

from collections.abc import Iterable
from typing import NamedTuple

from ebmt_cat.model import CodeKind, Segment
from ebmt_cat.text.tokens import PlacedCode, split_segment


class Parted(NamedTuple):
    gaps: list[str]  # before each token, and after the last
    texts: list[str]
    codes: list[PlacedCode]


def take_apart(segment: Segment, markup: bool = True) -> Parted:
    pieces, codes, end = split_segment(segment, markup)
    texts = list(map(str.lstrip, pieces))
    return Parted([*map(str.removesuffix, pieces, texts), end], texts, codes)


def paired_spans(codes: Iterable[PlacedCode]) -> dict[str, tuple[int, int]]:
    """The tokens within each pair of codes, outer pairs first. A lone code has an empty span."""
    spans: dict[str, tuple[int, int]] = {}
    for code, position, _ in codes:
        if code.kind is not CodeKind.CLOSE:
            spans[code.id] = position, position
        elif code.id in spans:
            spans[code.id] = spans[code.id][0], position
    return spans
