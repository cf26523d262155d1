"""Give the inline codes of a source and its translation shared ids.

Files say in many ways, or not at all, which target code stands for which source code. The evidence is taken in
order of strength: the file's own link (TMX's `x`), equal markup, the number that joins a pair (`i`), and last,
when both sides have as many codes of a kind left, their order. Ids count from 1 in reading order, source first.
"""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ebmt_cat.model import Code, CodeKind, Example, Segment

# A code as a file has it: kind, the key that joins an OPEN to its CLOSE, the link to the other side, type, data.
RawCode = tuple[CodeKind, str | None, str | None, str, str]
RawSegment = list[str | RawCode]


def paired(source: RawSegment, target: RawSegment) -> tuple[Segment, Segment]:
    """Both segments, with Codes in the place of raw ones."""
    items: list[Any] = source + target
    places = [place for place, item in enumerate(items) if type(item) is tuple]
    raw = tuple([items[place] for place in places])
    # Memories repeat a few patterns of codes, so nearly every unit is answered from the cache.
    number = _numbered_once if len(raw) < 100 else _numbered
    for place, code in zip(places, number(raw, bisect_left(places, len(source))), strict=True):
        items[place] = code
    return tuple(items[: len(source)]), tuple(items[len(source) :])


def renumbered(example: Example) -> Example:
    """The example as a reader would give it: ids that count from 1, and no empty or adjacent pieces of text."""
    source, target = paired(_raw(example.source), _raw(example.target))
    if (source, target) == (example.source, example.target):
        return example
    return replace(example, source=source, target=target)


def append_text(segment: RawSegment, text: str | None) -> None:
    if not text:
        return
    if segment and isinstance(last := segment[-1], str):
        segment[-1] = last + text
    else:
        segment.append(text)


def _raw(segment: Segment) -> RawSegment:
    raw: RawSegment = []
    for item in segment:
        if isinstance(item, str):
            append_text(raw, item)
        else:
            raw.append((item.kind, item.id, item.id, item.type, item.data))
    return raw


class _Span:
    """A code that stands alone, or an OPEN with its CLOSE."""

    def __init__(self, code: RawCode, place: int) -> None:
        _, self.key, self.link, self.type, self.data = code
        self.places = [place]
        self.number = 0


def _spans(codes: tuple[RawCode, ...]) -> list[_Span]:
    spans: list[_Span] = []
    unclosed: defaultdict[str | None, list[_Span]] = defaultdict(list)
    for place, code in enumerate(codes):
        kind, key = code[:2]
        if kind is CodeKind.CLOSE and unclosed[key]:
            unclosed[key].pop().places.append(place)
            continue
        spans.append(_Span(code, place))
        if kind is CodeKind.OPEN:
            unclosed[key].append(spans[-1])
    return spans


def _link(source: list[_Span], target: list[_Span], evidence: Callable[[_Span], Hashable]) -> None:
    """Give unnumbered target spans the numbers of the free source spans with equal evidence, in order."""
    taken = {span.number for span in target}
    free: defaultdict[Hashable, deque[int]] = defaultdict(deque)
    for span in source:
        if span.number not in taken and (found := evidence(span)):
            free[len(span.places), found].append(span.number)
    for span in target:
        if not span.number and (numbers := free.get((len(span.places), evidence(span)))):
            span.number = numbers.popleft()


def _numbered(codes: tuple[RawCode, ...], in_source: int) -> list[Code]:
    source_codes, target_codes = codes[:in_source], codes[in_source:]
    source, target = _spans(source_codes), _spans(target_codes)
    for number, span in enumerate(source, 1):
        span.number = number
    _link(source, target, lambda span: span.link)
    if not all(span.link for span in source + target):
        _link(source, target, lambda span: span.data)
        _link(source, target, lambda span: span.key and (span.key, span.type))
        taken = {span.number for span in target}
        left = sorted((len(span.places), span.type) for span in source if span.number not in taken)
        if left == sorted((len(span.places), span.type) for span in target if not span.number):
            _link(source, target, lambda span: (span.type,))
    for number, span in enumerate([span for span in target if not span.number], len(source) + 1):
        span.number = number
    return _codes(source, source_codes) + _codes(target, target_codes)


_numbered_once = lru_cache(maxsize=4096)(_numbered)


def _codes(spans: list[_Span], raw: tuple[RawCode, ...]) -> list[Code]:
    codes = {}
    for span in spans:
        kinds = (CodeKind.OPEN, CodeKind.CLOSE) if len(span.places) == 2 else (CodeKind.ALONE,)
        for kind, place in zip(kinds, span.places, strict=True):
            codes[place] = Code(kind, str(span.number), span.type, raw[place][4])
    return [codes[place] for place in range(len(raw))]
