"""Plain text as blocks. Wrapped lines are joined, and a short line with no closing punctuation is a heading."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ebmt_cat.formats.documents.blocks import SPACES, Block, joint
from ebmt_cat.text.scripts import has_unspaced

_BULLET = re.compile(r"(?:[-*•·▪◦‣]|\d{1,3}[.)]|[a-z]\))\s+")
_RULE = re.compile(r"([-=_*~])(?: ?\1){2,}")
_LONGEST_HEADING = 80
_WIDEST_WRAP = 130


def _width(line: str) -> int:
    return len(line) if line.isascii() else len(line) + sum(unicodedata.east_asian_width(c) in "WF" for c in line)


def _is_closed(line: str) -> bool:
    return line.rstrip("\"'”“’»)） \u00a0」")[-1:] in tuple(".!?:;。！？：；…؟।")


def _wrap_width(lines: Sequence[str]) -> int | None:
    """The width at which the lines were wrapped, or None if each is a paragraph."""
    widths = sorted(_width(line) for line in lines if line)
    width = widths[len(widths) * 19 // 20] if widths else 0
    full = [line for line, after in pairwise(lines) if after and _width(line) >= 0.75 * width]
    return width if 40 <= width <= _WIDEST_WRAP and 2 * sum(map(_is_closed, full)) < len(full) else None


def plain_blocks(text: str) -> Iterator[Block]:
    lines = [SPACES.sub(" ", line).strip() for line in text.split("\n")]
    lines = ["" if _RULE.fullmatch(line) else line for line in lines]
    width = _wrap_width(lines)
    held: list[str] = []
    for number, (line, after) in enumerate(zip(lines, [*lines[1:], ""], strict=True), 1):
        if not line:
            continue
        held.append(line)
        if after and not _BULLET.match(after):
            next_word = "" if has_unspaced(after[0]) else after.split()[0]
            full = width is not None and _width(line) + len(next_word) >= 0.8 * width
            if full or (after[0].islower() and not _is_closed(line) and (width or len(line) > 40)):
                held[-1] += joint(line, after)
                continue
        body = "".join(held)
        if bullet := _BULLET.match(body):
            body = body[bullet.end() :]
        heading = not bullet and _width(body) <= _LONGEST_HEADING and not _is_closed(body) and body[-1] != ","
        yield Block((body,), number - len(held) + 1, int(heading))
        held = []
