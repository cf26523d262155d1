"""A word that tags divide, as a change of font or a marked key may, is searched whole. The tags move to its edges."""

import re
from collections.abc import Container
from itertools import takewhile

from ebmt_cat.model import Code, CodeKind, Segment, joined
from ebmt_cat.text.scripts import has_unspaced
from ebmt_cat.text.tokens import folded

_TAG = "\0"
_DIVIDED = re.compile(r"\b[^\W\d_]++(?:\0++[^\W\d_]++)+")


def with_whole_words(segment: Segment, known: Container[str]) -> Segment:
    """Only a known word is mended, and not one whose parts are known too: "x<sup>n</sup>" is two."""
    if len(segment) < 3:
        return segment
    text = "".join(item if isinstance(item, str) else " " if item.kind is CodeKind.ALONE else _TAG for item in segment)
    words = [word for word in _DIVIDED.finditer(text) if _is_one_word(word[0], known)]
    if not words:
        return segment
    items: list[str | Code] = [item for part in segment for item in (part if isinstance(part, str) else (part,))]
    for word in words:
        within = items[slice(*word.span())]
        codes = [item for item in within if isinstance(item, Code)]
        opening = list(takewhile(lambda code: code.kind is CodeKind.OPEN, codes))
        letters = [item for item in within if isinstance(item, str)]
        items[slice(*word.span())] = [*opening, *letters, *codes[len(opening) :]]
    return joined(items)


def _is_one_word(text: str, known: Container[str]) -> bool:
    parts = [folded(part) for part in text.split(_TAG) if part]
    are_words = all(len(part) > 1 and part in known for part in parts)
    return "".join(parts) in known and not are_words and not has_unspaced(text)
