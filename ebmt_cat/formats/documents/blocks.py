"""The blocks that every kind of document is read into, and how their text is put together."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from ebmt_cat.model import Code, CodeKind, Segment, plain
from ebmt_cat.text.scripts import has_unspaced

SPACES = re.compile(r"[ \t]+")
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ufeff\ufffe\uffff]")

_WHITE_SPACE = re.compile(r"([ \t\n\u00a0]{2,}|[ \t\n])")  # a no-break space is text only where it stands alone
_SOFT_HYPHEN = "\u00ad"


@dataclass(frozen=True, slots=True)
class Block:
    """A heading, paragraph, list item or table cell."""

    text: Segment
    line: int  # where it starts, from 1; in a file without lines, its own number
    level: int = 0  # of a heading
    has_lines: bool = True


def joint(before: str, after: str) -> str:
    """What stands for a line end inside a paragraph."""
    wide = (bool(has_unspaced(end)) or unicodedata.east_asian_width(end) in "WF" for end in before[-1:] + after[:1])
    return "" if all(wide) and not re.match("[\uac00-\ud7a3]", after) else " "


def tidied(items: Iterable[str | Code]) -> Segment:
    """Text and well-nested codes as a reader sees them; empty if there is no text.

    White space is one space, and stands outside a pair of codes. A pair around nothing or around everything goes.
    """
    result: list[str | Code] = []
    last, space = "", ""
    opening: list[Code] = []  # held back until the text that they enclose
    for item in items:
        if isinstance(item, Code) and item.kind is CodeKind.OPEN:
            opening.append(item)
        elif isinstance(item, Code) and item.kind is CodeKind.CLOSE:
            if opening:
                opening.pop()
            else:
                result.append(item)
        else:
            for piece in [item] if isinstance(item, Code) else _words_and_spaces(item):
                if isinstance(piece, str) and _WHITE_SPACE.fullmatch(piece):
                    space += piece
                    continue
                text = piece if isinstance(piece, str) else ""
                if space and result:
                    result.append(joint(last, text) if "\n" in space and last and text else " ")
                result += [*opening, piece]
                last, space, opening = text, "", []
    segment = _unwrapped(_merged(result))
    return segment if plain(segment).strip() else ()


def _words_and_spaces(text: str) -> list[str]:
    return [piece for piece in _WHITE_SPACE.split(CONTROL.sub(" ", text).replace(_SOFT_HYPHEN, "")) if piece]


def _merged(items: list[str | Code]) -> Segment:
    merged: list[str | Code] = []
    for is_text, group in groupby(items, lambda item: isinstance(item, str)):
        run = tuple(group)
        merged += [unicodedata.normalize("NFC", plain(run))] if is_text else run
    return tuple(merged)


def _unwrapped(segment: Segment) -> Segment:
    while len(segment) > 1:
        first, last = segment[0], segment[-1]
        if not (isinstance(first, Code) and isinstance(last, Code) and first.id == last.id):
            break
        segment = segment[1:-1]
    return segment
