"""A Word document (.docx) as blocks: its text as it would be with every tracked change accepted.

A text box follows the paragraph that it is anchored in, and the notes follow the body. Hidden text, field
instructions, comments, headers and footers are left out.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import partial

from ebmt_cat.formats.documents.blocks import Block
from ebmt_cat.formats.documents.paragraphs import Paragraph, Run, lineage, numbered_blocks
from ebmt_cat.formats.files.office import OfficeFile, attribute, child
from ebmt_cat.formats.files.safe_xml import Element, local_name

# A Fallback repeats its Choice for older programs, and rt is the reading above a Japanese word.
_UNREAD = {"del", "moveFrom", "Fallback", "rt", "pPr", "rPr"}
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_HIDDEN = "hidden"
_SWITCHES = {"b": "bold", "i": "italic", "u": "underlined", "vanish": _HIDDEN}
_OFF = ("0", "false", "off", "none")
_POSITIONS = {"superscript", "subscript"}
# Built-in styles have English names in the file, whatever the language of Word.
_HEADING_STYLE = re.compile(r"heading ?([1-9])|title", re.IGNORECASE)
_CONTENTS_STYLE = re.compile(r"toc ?[1-9]|table of figures", re.IGNORECASE)
_HEADING_LEVELS = {str(level - 1): level for level in range(1, 10)}


def word_blocks(file: OfficeFile) -> list[Block] | None:
    """None if the file is of another kind."""
    name = _related(file, "").get("officeDocument", "word/document.xml")
    if name not in file or (body := child(file.xml(name), "body")) is None:
        return None
    parts = _related(file, name)
    styles = parts.get("styles", "word/styles.xml")
    reader = _Reader(list(file.xml(styles)) if styles in file else [])
    paragraphs = list(reader.paragraphs(body))
    notes = {
        (local_name(note), attribute(note, "id")): note
        for kind in ("footnotes", "endnotes")
        if kind in parts and parts[kind] in file
        for note in file.xml(parts[kind])
    }
    for cited in list(reader.cited_notes):
        if cited in notes:
            paragraphs += reader.paragraphs(notes.pop(cited))
    return numbered_blocks(paragraphs)


def _related(file: OfficeFile, part: str) -> dict[str, str]:
    """The names of the parts that one refers to, by their kind. The empty name stands for the file itself."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    return {
        link.get("Type", "").rpartition("/")[2]: posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
        for link in (file.xml(listing) if listing in file else [])
    }


def _value(element: Element | None, *names: str) -> str | None:
    found = child(element, *names)
    return None if found is None else attribute(found, "val")


class _Reader:
    def __init__(self, styles: list[Element]) -> None:
        self.cited_notes: list[tuple[str, str | None]] = []
        by_id = {name: style for style in styles if (name := attribute(style, "styleId"))}
        self._lineage = partial(lineage, styles=by_id, parent=lambda style: _value(style, "basedOn"))

    def paragraphs(self, parent: Element) -> Iterator[Paragraph]:
        """Those below an element, at any depth of tables and content controls."""
        carried: list[Run] = []
        for element in parent:
            name = local_name(element)
            if name == "p":
                boxes: list[Element] = []
                carried += self._runs(element, frozenset(), boxes)
                if child(element, "pPr", "rPr", "del") is None:  # or else its end was deleted, and it runs on
                    yield self._paragraph(element, carried)
                    carried = []
                for box in boxes:
                    yield from self.paragraphs(box)
            elif name not in _UNREAD and child(element, "trPr", "del") is None:
                yield from self.paragraphs(element)
        if carried:
            yield Paragraph(carried)

    def _paragraph(self, element: Element, runs: list[Run]) -> Paragraph:
        style = _value(element, "pPr", "pStyle")
        styles = self._lineage(style)
        names = [_value(found, "name") or "" for found in styles] or [style or ""]
        if any(map(_CONTENTS_STYLE.fullmatch, names)):
            return Paragraph(runs, is_contents=True)
        for source in (element, *styles):
            if (level := _value(source, "pPr", "outlineLvl")) is not None:
                return Paragraph(runs, _HEADING_LEVELS.get(level, 0))
        heading = next(filter(None, map(_HEADING_STYLE.fullmatch, names)), None)
        return Paragraph(runs, int(heading[1] or 1) if heading else 0)

    def _runs(self, parent: Element, look: frozenset[str], boxes: list[Element]) -> Iterator[Run]:
        for element in parent:
            name = local_name(element)
            if name == "t":
                yield Run(element.text or "", look)
            elif name in _CHARACTERS:
                yield Run(_CHARACTERS[name], look)
            elif name in ("footnoteReference", "endnoteReference"):
                self.cited_notes.append((name.removesuffix("Reference"), attribute(element, "id")))
            elif name == "txbxContent":
                boxes.append(element)
            elif name == "hyperlink":
                yield from self._runs(element, look | {"link"}, boxes)
            elif name == "r":
                if _HIDDEN not in (own := self._look(element)):
                    yield from self._runs(element, look | own, boxes)
            elif name not in _UNREAD:
                yield from self._runs(element, look, boxes)

    def _look(self, run: Element) -> set[str]:
        look: set[str] = set()
        for source in reversed([run, *self._lineage(_value(run, "rPr", "rStyle"))]):
            settings = child(source, "rPr")
            for setting in () if settings is None else settings:
                name = local_name(setting)
                if name == "vertAlign":
                    look = (look - _POSITIONS) | (_POSITIONS & {attribute(setting, "val")})
                elif name in _SWITCHES and attribute(setting, "val") in _OFF:
                    look.discard(_SWITCHES[name])
                elif name in _SWITCHES:
                    look.add(_SWITCHES[name])
        return look
