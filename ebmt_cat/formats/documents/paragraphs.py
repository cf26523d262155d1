"""The paragraphs of a word processor, which are runs of text that each have a look, as blocks.

A run gets a pair of codes only for what sets it apart within its paragraph: a heading that is all bold has none.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import count, groupby
from typing import NamedTuple

from ebmt_cat.formats.documents.blocks import Block, tidied
from ebmt_cat.formats.files.safe_xml import Element
from ebmt_cat.model import Code, CodeKind, plain

# The types of code. A run that has several gets the first.
LOOKS = ("link", "bold", "italic", "underlined", "superscript", "subscript")

# A bullet or a number that was typed, where the other document may have an automatic one.
_LABEL = r"[-–*•·▪◦‣\uf0b7]|\(?(?:\d{1,3}|[A-Za-z]|[ivx]{2,4})[.)]|\d{1,3}(?:\.\d{1,3})+\.?"
_TYPED_LABEL = re.compile(rf"\s*(?:{_LABEL})(?:\t|\s\s)")
_PAGE_NUMBER = re.compile(r"\t *(?:\d{1,4}|[ivxl]{1,6})\s*\Z")
_LONGEST_HEADING = 200
_MOST_INHERITED_STYLES = 20  # ends a circle of styles that are based on each other


class Run(NamedTuple):
    text: str
    look: frozenset[str] = frozenset()


class Paragraph(NamedTuple):
    runs: list[Run]
    level: int = 0  # of a heading
    is_contents: bool = False  # a line of a table of contents


def numbered_blocks(paragraphs: Iterable[Paragraph]) -> list[Block]:
    """The paragraphs that hold text, numbered from 1."""
    ids = map(str, count(1))
    blocks: list[Block] = []
    for paragraph in paragraphs:
        if text := tidied(_with_codes(_without_labels(paragraph), ids)):
            level = 0 if _is_running_text(plain(text)) else paragraph.level
            blocks.append(Block(text, len(blocks) + 1, level, has_lines=False))
    return blocks


def lineage(name: str | None, styles: dict[str, Element], parent: Callable[[Element], str | None]) -> list[Element]:
    """A style and those that it is based on, nearest first."""
    found: list[Element] = []
    while name in styles and len(found) < _MOST_INHERITED_STYLES:
        found.append(styles[name])
        name = parent(found[-1])
    return found


def _is_running_text(text: str) -> bool:
    """Contracts and standards give their clauses a heading's style, in order to number them."""
    return len(text) > _LONGEST_HEADING or text.endswith((".", ":", ";", "。"))


def _without_labels(paragraph: Paragraph) -> list[Run]:
    whole = "".join(run.text for run in paragraph.runs)
    page = _PAGE_NUMBER.search(whole) if paragraph.is_contents else None
    end = page.start() if page else len(whole)
    label = _TYPED_LABEL.match(whole, 0, end)
    start = label.end() if label and whole[label.end() : end].strip() else 0
    runs, place = [], 0
    for text, look in paragraph.runs:
        runs.append(Run(text[max(start - place, 0) : max(end - place, 0)], look))
        place += len(text)
    return runs


def _with_codes(runs: list[Run], ids: Iterator[str]) -> Iterator[str | Code]:
    looks = [run.look for run in runs if run.text.strip()]
    common = frozenset.intersection(*looks) if looks else frozenset()
    typed, type_ = [], ""
    for text, look in runs:
        if text.strip():  # a space goes with the text before it, so that it divides no span
            type_ = next((name for name in LOOKS if name in look - common), "")
        typed.append((type_, text))
    for type_, group in groupby(typed, lambda run: run[0]):
        text = "".join(text for _, text in group)
        if type_:
            number = next(ids)
            yield from (Code(CodeKind.OPEN, number, type_), text, Code(CodeKind.CLOSE, number, type_))
        else:
            yield text
