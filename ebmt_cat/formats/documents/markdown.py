"""Markdown as blocks.

Emphasis, links, code spans and inline HTML become codes, numbered through the document. Code blocks and front matter
are left out.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from markdown_it import MarkdownIt
from markdown_it.token import Token

from ebmt_cat.formats.documents.blocks import SPACES, Block, joint
from ebmt_cat.model import Code, CodeKind, plain

_FRONT_MATTER = re.compile(r"\A(---|\+\+\+)[ \t]*\n[\w-]+ ?[:=].*?\n\1[ \t]*$", re.DOTALL | re.MULTILINE)
# A no-break space after a heading's or an item's mark is a slip of the keyboard.
_MISTYPED_MARK = re.compile(r"^(#{1,6}|[-*+]|\d{1,3}\.)\u00a0", re.MULTILINE)
_CODE_TYPES = {"strong": "bold", "em": "italic", "s": "strike", "link": "link"}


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
            yield SPACES.sub(" ", token.content)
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
