"""A web page as blocks. Its inline elements become codes that hold their markup.

The head, scripts, preformatted text and hidden elements are left out, and so are attributes such as `alt`.
"""

import re
from collections.abc import Iterator
from html import escape
from itertools import count
from pathlib import Path
from typing import Any

from lxml import etree

from ebmt_cat.formats.documents.blocks import Block, tidied
from ebmt_cat.formats.files.decoding import BLOCK_BYTES
from ebmt_cat.formats.files.safe_xml import MAX_DEPTH, check_markup, too_deep
from ebmt_cat.model import Code, CodeKind

_UNREAD = {"title", "script", "style", "noscript", "template", "pre", "textarea", "svg", "math", "iframe", "xml"}
_UNREAD |= {"rt", "rp", "del"}
# Any other element is inline, as in a browser.
_BLOCKS = frozenset(
    """address article aside blockquote body button caption center dd details dialog div dl dt fieldset figcaption
    figure footer form h1 h2 h3 h4 h5 h6 header hr legend li main menu nav ol option p pre section summary table td th
    tr ul""".split()  # noqa: SIM905
)
_LEVELS = {f"h{level}": level for level in range(1, 7)}
# The inline elements that become codes, with the code's type.
_CODE_TYPES = {"a": "link", "b": "bold", "strong": "bold", "i": "italic", "em": "italic", "u": "underlined"}
_CODE_TYPES |= {"s": "strike", "sup": "superscript", "sub": "subscript", "code": "code", "tt": "code", "kbd": "code"}
_CODE_TYPES |= dict.fromkeys(("abbr", "cite", "dfn", "mark", "q", "samp", "small", "var"), "")

_CHARSET = re.compile(rb"""<(?:meta\s[^<>]*?charset|\?xml\s[^<>]*?encoding)\s*=\s*["']?\s*([\w-]+)""", re.IGNORECASE)
_LATIN_1 = ("iso-8859-1", "latin1", "us-ascii", "ascii")  # browsers read these as Windows-1252
# Browsers show what follows these, and libxml2 may not.
_DOCUMENT_END = re.compile(r"</(?:body|html)>", re.IGNORECASE)
_NOT_DISPLAYED = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_WORD_LIST_LABEL = re.compile(r"mso-list\s*:\s*ignore", re.IGNORECASE)


def declared_encoding(data: bytes) -> str:
    found = _CHARSET.search(data, 0, BLOCK_BYTES)
    name = found[1].decode() if found else ""
    return "windows-1252" if name.lower() in _LATIN_1 else name


def html_blocks(text: str, path: Path) -> list[Block]:
    data = _DOCUMENT_END.sub("", text).encode()
    check_markup(data, path)
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True, no_network=True, huge_tree=True)
    root = etree.fromstring(data, parser) if text.strip() else None
    page = _Page(path)
    if root is not None:
        page.read(root, depth=1)
        page.end_block()
    return page.blocks


class _Page:
    def __init__(self, path: Path) -> None:
        self.blocks: list[Block] = []
        self._path = path
        self._ids: Iterator[str] = map(str, count(1))
        self._items: list[str | Code] = []
        self._open: list[tuple[Code, Code]] = []  # each with the code that closes it
        self._level = 0
        self._line = 1  # as far as the page has been read
        self._first_line = 0  # of the present block's text, once it has some
        self._after_break = False

    def read(self, element: Any, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise too_deep(self._path, element.sourceline)
        self._line = max(self._line, element.sourceline or 0)
        name, outer_level = element.tag, self._level
        if name in _BLOCKS or (name == "br" and self._after_break):
            self.end_block()
        if name in _UNREAD or _is_hidden(element):
            return
        self._level = _LEVELS.get(name, outer_level)
        is_code = name in _CODE_TYPES and (name != "a" or "href" in element.attrib)
        if is_code:
            self._open_code(element)
        elif name == "img":
            self._items.append(Code(CodeKind.ALONE, next(self._ids), "image", _start_tag(element)))
        elif name == "br":
            self._items.append("\n")
            self._after_break = True
        self._add(element.text)
        for inner in element:
            self.read(inner, depth + 1)
            self._add(inner.tail)
        if is_code:
            self._items.append(self._open.pop()[1])
        if name in _BLOCKS:
            self.end_block()
        self._level = outer_level

    def end_block(self) -> None:
        """Codes that are still open are closed here, and opened again in the next block."""
        if text := tidied([*self._items, *(closing for _, closing in reversed(self._open))]):
            self.blocks.append(Block(text, self._first_line, self._level))
        self._items = [opening for opening, _ in self._open]
        self._first_line = 0

    def _open_code(self, element: Any) -> None:
        number, type_ = next(self._ids), _CODE_TYPES[element.tag]
        opening = Code(CodeKind.OPEN, number, type_, _start_tag(element))
        self._open.append((opening, Code(CodeKind.CLOSE, number, type_, f"</{element.tag}>")))
        self._items.append(opening)

    def _add(self, text: str | None) -> None:
        if not text:
            return
        if text.strip():
            self._first_line = self._first_line or self._line + text.count("\n", 0, len(text) - len(text.lstrip()))
            self._after_break = False
        self._items.append(text)
        self._line += text.count("\n")


def _is_hidden(element: Any) -> bool:
    """A page that hides its whole body shows it by a script."""
    style = element.get("style", "")
    is_marked = "hidden" in element.attrib or _NOT_DISPLAYED.search(style) or _WORD_LIST_LABEL.search(style)
    return bool(is_marked) and element.tag not in ("html", "body")


def _start_tag(element: Any) -> str:
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in element.items())
    return f"<{element.tag}{attributes}>"
