"""Cutting a segment into sentences. What lies between them, white space and codes alike, belongs to neither."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from ebmt_cat.model import Code, CodeKind, Segment, joined
from ebmt_cat.text.parted import paired_spans, take_apart
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.sentences import sentence_ends
from ebmt_cat.text.tokens import MARKUP

_BLOCK = re.compile(r"(?i)</?(?:p|div|li|[uod]l|d[td]|h[1-6]|t[dhr]|table|blockquote|figcaption|section)\b[^<>]*>")
_LINE_BREAK = re.compile(r"(?i)<br\b[^<>]*>")
_BRACKETS = dict(zip("([{“«（「", ")]}”»）」", strict=True))
_BLANK_LINE = re.compile(r"\n\s*\n")
_may_have_several = re.compile(r"[.!?。！？\n>।؟]\s*\S").search


class _Layout(NamedTuple):
    items: list[str | Code]  # the gaps, codes and tokens in reading order
    token_places: list[int]  # among the items
    code_places: dict[Code, int]


class Pieces:
    """A segment that can be cut between any two tokens. A cut is the number of tokens before it."""

    def __init__(self, segment: Segment, markup: bool = True) -> None:
        self.parted = take_apart(segment, markup)
        self.gaps, self.texts, _ = self.parted
        self._spans = paired_spans(self.parted.codes)

    @cached_property
    def _layout(self) -> _Layout:
        items, token_places, code_places = layout = _Layout([], [], {})
        waiting = self.parted.codes[::-1]
        for position, gap in enumerate(self.gaps):
            done = 0
            while waiting and waiting[-1].position == position:
                code, _, offset = waiting.pop()
                items += [gap[done:offset], code.data if code.type == MARKUP else code]
                code_places[code], done = len(items) - 1, offset
            items += [gap[done:], *self.texts[position : position + 1]]
            token_places.append(len(items) - 1)
        return layout

    def text(self, start: int, end: int) -> str:
        """That of some tokens, without any markup."""
        return "".join(self.gaps[i] * (i > start) + self.texts[i] for i in range(start, end))

    def sentence_cuts(self, language: str) -> list[int]:
        """Where sentences and blocks end, with 0 and the end. A line that is merely wrapped is not cut."""
        count = len(self.texts)
        if not _may_have_several("".join(item if isinstance(item, str) else " " for item in self._layout.items)):
            return [0, count]
        at_codes = {position for _, position, _ in self.parted.codes}
        words = [
            " " * bool(self.gaps[i] or i in at_codes) + (" " if _LINE_BREAK.fullmatch(text) else text)
            for i, text in enumerate(self.texts)
        ]
        ends = list(accumulate(map(len, words)))
        cuts = {bisect_left(ends, end + 1) for end in sentence_ends("".join(words), language)}
        # A full stop that touches the next word joins the parts of a name, in a script without capitals too.
        cuts -= {i for i in range(1, count) if self.texts[i - 1] == "." and has_unspaced(words[i][0])}
        cuts |= {position for code, position, _ in self.parted.codes if _BLOCK.fullmatch(code.data)}
        cuts |= {i for i in range(count) if _BLANK_LINE.search(self.gaps[i])}
        cuts |= {i + 1 for i, text in enumerate(self.texts) if _BLOCK.fullmatch(text)}
        kept = [0]
        for cut in sorted(cuts):  # a bullet or a number stays with what follows it
            if 0 < cut < count and self._has_words(kept[-1], cut) and self._has_words(cut, count):
                kept.append(cut)
        return self.without_broken_pairs([*kept, count])

    def without_broken_pairs(self, cuts: list[int]) -> list[int]:
        """A pair of codes must lie within one piece, or around whole ones."""
        while broken := [
            cut
            for start, end in self._spans.values()
            if start not in cuts or end not in cuts
            for cut in cuts
            if start < cut < end
        ]:
            cuts = [cut for cut in cuts if cut not in broken]
        return cuts

    def may_be_cut(self, start: int, cut: int, end: int) -> bool:
        """Whether a piece has a space there and words on both sides, and no comma or bracket says that it goes on."""
        before = self.texts[start:cut]
        is_open = any(before.count(opening) > before.count(closing) for opening, closing in _BRACKETS.items())
        goes_on = is_open or before.count('"') % 2 == 1 or before[-1] == ","
        return bool(self.gaps[cut]) and not goes_on and self._has_words(start, cut) and self._has_words(cut, end)

    def trimmed(self, start: int, end: int) -> tuple[int, int]:
        """A piece without the line breaks and unpaired block tags at its edges."""
        while end - start > 1 and _is_layout(self.texts[start]):
            start += 1
        while end - start > 1 and _is_layout(self.texts[end - 1]):
            end -= 1
        return start, end

    def cut(self, spans: Sequence[tuple[int, int]]) -> tuple[list[Segment], list[Segment]]:
        """The pieces with these spans of tokens, and what lies before each and after the last."""
        edges = [0, *(edge for span in spans for edge in self._extent(*span)), len(self._layout.items)]
        runs = [joined(self._layout.items[start:end]) for start, end in pairwise(edges)]
        return runs[1::2], runs[::2]

    def _extent(self, start: int, end: int) -> tuple[int, int]:
        """The items of a piece. It takes in a code at its edge if the other of the pair is inside it."""
        own = {id_ for id_, span in self._spans.items() if any(start < edge < end for edge in span)}
        _, token_places, code_places = self._layout
        places = [place for code, place in code_places.items() if code.id in own and code.kind is not CodeKind.ALONE]
        places += [token_places[start], token_places[end - 1]]
        return min(places), max(places) + 1

    def _has_words(self, start: int, end: int) -> bool:
        return any(text[0].isalpha() and (len(text) > 1 or not text.isascii()) for text in self.texts[start:end])


def _is_layout(token: str) -> bool:
    return bool(_BLOCK.fullmatch(token) or _LINE_BREAK.fullmatch(token))
