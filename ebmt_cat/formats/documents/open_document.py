"""An OpenDocument text (.odt) as blocks, by the same rules as a Word document."""

import re
from collections.abc import Iterator
from functools import partial

from ebmt_cat.formats.documents.blocks import Block
from ebmt_cat.formats.documents.paragraphs import Paragraph, Run, lineage, numbered_blocks
from ebmt_cat.formats.files.office import OfficeFile, attribute, child
from ebmt_cat.formats.files.safe_xml import Element, local_name

# Deleted text, comments, automatic numbers, readings, and what is said of pictures.
_UNREAD = {"tracked-changes", "annotation", "number", "ruby-text", "desc", "binary-data", "forms"}
_CHARACTERS = {"s": " ", "tab": "\t", "line-break": "\n"}
_DRAWING = "{urn:oasis:names:tc:opendocument:xmlns:drawing:1.0}"
_HIDDEN = "hidden"
# Each look, the property that sets it, and the values that do.
_PROPERTIES = (
    ("bold", "font-weight", re.compile("bold|[6-9]00")),
    ("italic", "font-style", re.compile("italic|oblique")),
    ("underlined", "text-underline-style", re.compile("(?!none)")),
    ("superscript", "text-position", re.compile("super|[1-9]")),
    ("subscript", "text-position", re.compile("sub|-")),
    (_HIDDEN, "display", re.compile("none")),
)
_HEADING_STYLE = re.compile(r"Heading_20_([1-9])|Title")
_CONTENTS_STYLE = re.compile(r"Contents_20_[1-9]")
_LEVEL = re.compile(r"[1-9][0-9]?")
_LAYOUT = re.compile(r"[\t\n]")  # in the XML, these are only spaces


def open_document_blocks(file: OfficeFile) -> list[Block] | None:
    """None if the file is of another kind, such as a spreadsheet."""
    content = file.xml("content.xml")
    body = child(content, "body", "text")
    if body is None:
        return None
    shared = child(file.xml("styles.xml"), "styles") if "styles.xml" in file else None
    groups = [group for group in (shared, child(content, "automatic-styles")) if group is not None]
    reader = _Reader([style for group in groups for style in group])
    paragraphs = list(reader.paragraphs(body))
    for note in list(reader.notes):
        paragraphs += reader.paragraphs(note)
    return numbered_blocks(paragraphs)


class _Reader:
    def __init__(self, styles: list[Element]) -> None:
        self.notes: list[Element] = []
        by_name = {
            name: style for style in styles if local_name(style) == "style" and (name := attribute(style, "name"))
        }
        self._lineage = partial(lineage, styles=by_name, parent=lambda style: attribute(style, "parent-style-name"))

    def paragraphs(self, parent: Element) -> Iterator[Paragraph]:
        """Those below an element, at any depth of lists, tables and sections."""
        for element in parent:
            name = local_name(element)
            if name in ("p", "h"):
                frames: list[Element] = []
                yield self._paragraph(element, list(self._runs(element, self._look(element, frozenset()), frames)))
                for frame in frames:
                    yield from self.paragraphs(frame)
            elif name not in _UNREAD and attribute(element, "display") != "none":
                yield from self.paragraphs(element)

    def _paragraph(self, element: Element, runs: list[Run]) -> Paragraph:
        if local_name(element) == "h":
            level = _LEVEL.fullmatch(attribute(element, "outline-level") or "")
            return Paragraph(runs, int(level[0]) if level else 1)
        style = attribute(element, "style-name") or ""
        names = [style, *(attribute(found, "parent-style-name") or "" for found in self._lineage(style))]
        heading = next(filter(None, map(_HEADING_STYLE.fullmatch, names)), None)
        return Paragraph(runs, int(heading[1] or 1) if heading else 0, any(map(_CONTENTS_STYLE.match, names)))

    def _runs(self, parent: Element, look: frozenset[str], frames: list[Element]) -> Iterator[Run]:
        yield from _shown(parent.text, look)
        for element in parent:
            name = local_name(element)
            if name in _CHARACTERS:
                yield Run(_CHARACTERS[name], look)
            elif name == "note":
                self.notes.append(element)
            elif str(element.tag).startswith(_DRAWING):
                frames.append(element)
            elif name and name not in _UNREAD:
                own = self._look(element, look)
                yield from self._runs(element, own | {"link"} if name == "a" else own, frames)
            yield from _shown(element.tail, look)

    def _look(self, element: Element, around: frozenset[str]) -> frozenset[str]:
        look = around
        for style in reversed(self._lineage(attribute(element, "style-name"))):
            if (settings := child(style, "text-properties")) is None:
                continue
            for name, setting, switched_on in _PROPERTIES:
                if (value := attribute(settings, setting)) is not None:
                    look = look | {name} if switched_on.match(value) else look - {name}
        return look


def _shown(text: str | None, look: frozenset[str]) -> Iterator[Run]:
    if text and _HIDDEN not in look:
        yield Run(_LAYOUT.sub(" ", text), look)
