"""OmegaT's tags, which are plain text: `Press <g0>Save</g0> now<x1/>`."""

import re
from collections.abc import Callable

from ebmt_cat.formats.memories.code_pairs import RawSegment, paired
from ebmt_cat.model import Code, CodeKind, Segment, codes_of

_TAG = re.compile(r"<(/?)([A-Za-z]{1,12}[0-9]{1,6})(/?)>")


def parse_pair(source: str, target: str) -> tuple[Segment, Segment]:
    """A source and its translation, with each tag as a Code whose data is the tag itself."""
    return paired(split_tags([source]), split_tags([target]))


def split_tags(segment: RawSegment) -> RawSegment:
    """The segment with the tags in its text turned into raw codes."""
    result: RawSegment = []
    for item in segment:
        if not isinstance(item, str):
            result.append(item)
            continue
        start = 0
        for tag in _TAG.finditer(item):
            kind = CodeKind.CLOSE if tag[1] else CodeKind.ALONE if tag[3] else CodeKind.OPEN
            result += [item[start : tag.start()], (kind, tag[2], tag[2], "", tag[0])]
            start = tag.end()
        result.append(item[start:])
    return [item for item in result if item]


def format_pair(source: Segment, target: Segment) -> tuple[str, str]:
    """Both segments as OmegaT shows them. A code that came from one of its tags becomes that tag again."""
    tag = _namer(codes_of(source) + codes_of(target))
    first, second = (
        "".join(item if isinstance(item, str) else tag(item) for item in side) for side in (source, target)
    )
    return first, second


def _namer(codes: list[Code]) -> Callable[[Code], str]:
    if all(_TAG.fullmatch(code.data) for code in codes):
        return lambda code: code.data
    identities = dict.fromkeys((code.kind is CodeKind.ALONE, code.id) for code in codes)
    numbers = {identity: number for number, identity in enumerate(identities)}
    shapes = {CodeKind.OPEN: "<g{}>", CodeKind.CLOSE: "</g{}>", CodeKind.ALONE: "<x{}/>"}
    return lambda code: shapes[code.kind].format(numbers[code.kind is CodeKind.ALONE, code.id])
