"""Plain-text and Markdown documents, as blocks of text in reading order.

Markdown's emphasis, links, code spans and inline HTML become codes, numbered through the document; its code blocks and
front matter are left out. In plain text, wrapped lines are joined and a short line with no closing punctuation is a
heading.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, pairwise
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.token import Token

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import Warn, decode, read_bytes
from ebmt_cat.model import Code, CodeKind, Segment, plain
from ebmt_cat.text.tokens import has_unspaced

MAX_DOCUMENT_BYTES = 32 * 2**20

_MARKDOWN_SUFFIXES = {".md", ".markdown", ".mdown", ".mdx", ".mkd"}
_MARKDOWN_SIGN = re.compile(r"^(?:#{1,6} +\S|```)", re.MULTILINE)
_OTHER_FORMATS = {
    b"%PDF-": "a PDF file",
    b"PK\x03\x04": "an office document or a zip",
    b"\xd0\xcf\x11\xe0": "an office document",
    b"{\\rtf": "an RTF file",
    b"\x1f\x8b": "compressed",
}
_FRONT_MATTER = re.compile(r"\A(---|\+\+\+)[ \t]*\n[\w-]+ ?[:=].*?\n\1[ \t]*$", re.DOTALL | re.MULTILINE)
# A no-break space after a heading's or an item's mark is a slip of the keyboard.
_MISTYPED_MARK = re.compile(r"^(#{1,6}|[-*+]|\d{1,3}\.)\u00a0", re.MULTILINE)
_BULLET = re.compile(r"(?:[-*•·▪◦‣]|\d{1,3}[.)]|[a-z]\))\s+")
_RULE = re.compile(r"([-=_*~])(?: ?\1){2,}")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ufeff\ufffe\uffff]")
_SPACES = re.compile(r"[ \t]+")
_CODE_TYPES = {"strong": "bold", "em": "italic", "s": "strike", "link": "link"}
_LONGEST_HEADING = 80
_WIDEST_WRAP = 130


@dataclass(frozen=True, slots=True)
class Block:
    """A heading, paragraph, list item or table cell."""

    text: Segment
    line: int  # where it starts, from 1
    level: int = 0  # of a heading


def _read_text(path: Path, language: str, warn: Warn) -> str:
    """The composed text of a file, with a space for each control character."""
    data = read_bytes(path)
    if len(data) > MAX_DOCUMENT_BYTES:
        cause = f"the document is over the limit of {MAX_DOCUMENT_BYTES >> 20} MB"
        raise InputError(cause, "Align it a part at a time.", path=path)
    remedy = "Save it as plain text or Markdown."
    for sign, name in _OTHER_FORMATS.items():
        if data.startswith(sign):
            raise InputError(f"this is {name}", remedy, path=path)
    text = decode(data, path, languages=[language], warn=warn).text
    if "\0" in text.rstrip("\0"):
        raise InputError("this is not a text file", remedy, path=path)
    return unicodedata.normalize("NFC", _CONTROL.sub(" ", text))


def read_document(path: Path, language: str, warn: Warn, *, presegmented: bool = False) -> list[Block]:
    """The blocks of a file. In a presegmented one, each line that is not blank is a block, as it stands."""
    text = _read_text(path, language, warn)
    if presegmented:
        blocks = [Block((line.strip(),), number) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    elif path.suffix.lower() in _MARKDOWN_SUFFIXES or _MARKDOWN_SIGN.search(text):
        blocks = list(markdown_blocks(text))
    else:
        blocks = list(plain_blocks(text))
    if not blocks:
        raise InputError("the document has no text", "Check that it is the file you meant.", path=path)
    return blocks


def read_token_lines(path: Path, language: str, warn: Warn) -> list[list[str]]:
    """The tokens of each line. Only spaces and tabs divide them: a no-break space is part of its token."""
    text = decode(read_bytes(path), path, languages=[language], warn=warn).text
    if not text.strip():
        raise InputError("the file has no text", "Check that it is the one you meant.", path=path)
    return [[token for token in _SPACES.split(line) if token] for line in text.removesuffix("\n").split("\n")]


def joint(before: str, after: str) -> str:
    """What stands for a line end inside a paragraph."""
    wide = (bool(has_unspaced(end)) or unicodedata.east_asian_width(end) in "WF" for end in before[-1:] + after[:1])
    return "" if all(wide) and not re.match("[\uac00-\ud7a3]", after) else " "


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
    lines = [_SPACES.sub(" ", line).strip() for line in text.split("\n")]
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


def markdown_blocks(text: str) -> Iterator[Block]:
    if front := _FRONT_MATTER.match(text):
        text = "\n" * front[0].count("\n") + text[front.end() :]
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    parser.normalizeLink = lambda url: url  # type: ignore[method-assign]
    ids = map(str, count(1))
    level, line = 0, 1
    for token in parser.parse(_MISTYPED_MARK.sub(r"\1 ", text)):
        line = token.map[0] + 1 if token.map else line
        if token.type.startswith("heading_"):
            level = int(token.tag[1]) if token.nesting > 0 else 0
        elif token.type == "html_block" and not re.match(r"(?i)\s*<(?:!|\?|script|style|pre)", token.content):
            token = parser.parseInline(token.content.strip())[0]
        if token.type == "inline":
            segment = tuple(_inline(token.children or [], ids))
            if plain(segment).strip():
                yield Block(segment, line, level)


def _inline(tokens: Sequence[Token], ids: Iterator[str]) -> Iterator[str | Code]:
    closers: list[Code] = []
    for place, token in enumerate(tokens):
        name = token.type.removesuffix("_open")
        if token.type == "text":
            yield _SPACES.sub(" ", token.content)
        elif token.type in ("softbreak", "hardbreak"):
            yield joint(tokens[place - 1].content, "".join(after.content for after in tokens[place + 1 : place + 2]))
        elif token.type == "html_inline":
            yield Code(CodeKind.ALONE, next(ids), "", token.content)
        elif token.nesting < 0:
            yield closers.pop()
        else:
            opening = closing = token.markup
            if token.markup == "autolink":
                opening, closing = "<", ">"
            elif name in ("link", "image"):
                title = f' "{token.attrs["title"]}"' if "title" in token.attrs else ""
                address = token.attrs.get("href", token.attrs.get("src"))
                opening, closing = "[" if name == "link" else "![", f"]({address}{title})"
            number, kind = next(ids), _CODE_TYPES.get(name, name.removesuffix("_inline"))
            yield Code(CodeKind.OPEN, number, kind, opening)
            closers.append(Code(CodeKind.CLOSE, number, kind, closing))
            if not token.nesting:  # a code span or an image holds its own text
                yield from (token.content.replace("\n", " "), closers.pop())
