"""Reversible tokenisation.

A token is a fact, a word or one other character. Scripts written without spaces are split with ICU's
dictionaries. Inline codes travel beside the tokens and always fall between two of them.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from icu4py.breakers import WordBreaker

from ebmt_cat.model import Code, CodeKind, Segment, plain
from ebmt_cat.text.facts.kinds import FACT
from ebmt_cat.text.facts.placeholders import COMMENT, SHORTCODE, TAG
from ebmt_cat.text.scripts import MARKS, UNSPACED, has_unspaced

_LETTER = rf"[^\W\d{UNSPACED}]"
_CLITIC = r"['’](?:s|re|ve|ll|d|m)\b"
_NEGATION = r"n['’] ?t\b"  # text from a PDF may have "don’ t"
# Most tokens are plain Latin or Cyrillic words and marks, which are taken without asking whether they begin a fact.
_PLAIN = r"[A-Za-zÀ-ÖØ-öø-ɏЀ-ҁ]++(?=[ ,)]|\.?\Z|\. )|[,()]|[.:;](?![^ ])"
_ANY = rf"""[{UNSPACED}]+|{FACT}
    |[A-Za-z]{{1,8}}?(?={_NEGATION})|{_NEGATION}|(?<=\w){_CLITIC}
    |{_LETTER}(?:[^\W{UNSPACED}]++|[{MARKS}])*+(?:(?!{_CLITIC})['’](?={_LETTER}))?
    |\.\.\.|\S""".replace("\n    ", "")
_PIECE = re.compile(rf"\s*+(?:{_PLAIN}|{_ANY})|\s+")
_is_unspaced = re.compile(rf"\s*[{UNSPACED}]{{2,}}").fullmatch
_split_tags = re.compile(f"({COMMENT}|{TAG}|{SHORTCODE})").split
_CONTRACTED_NOT = frozenset({"n't", "n’t", "n' t", "n’ t"})
_TAG_NAME = re.compile(r".(/?)([\w:-]+)")
may_have_markup = re.compile(r"</|\[/|<!--").search
# An opening tag is looked for among this many before its closing one, which keeps the time linear.
_DEEPEST = 8
# Straight after a closing code, these join what follows to it. They are no sign, option or path.
_JOINERS = "-–+/:"
MARKUP = "markup in the text"
# A straight quotation mark that closes is another token than one that opens.
CLOSING_QUOTE = '" closing'
APOSTROPHES = "'’"
PAIRED_MARKS = frozenset([*'()[]{}（）"“”„«»「」', CLOSING_QUOTE])


class Token(NamedTuple):
    gap: str  # the white space before it
    text: str


class PlacedCode(NamedTuple):
    code: Code
    position: int  # the number of tokens before it
    offset: int  # how much of the next token's gap comes before it


@lru_cache(maxsize=20_000)
def _split_unspaced(piece: str) -> tuple[str, ...]:
    if not _is_unspaced(piece):
        return (piece,)
    run = piece.lstrip()
    first, *rest = list(WordBreaker(run, "und"))  # it starts over each time it is asked for an iterator
    return (piece[: -len(run)] + first, *rest)


def pieces_of(text: str) -> list[str]:
    """Each token with the white space before it. White space at the very end is a piece of its own."""
    pieces: list[str] = _PIECE.findall(text)
    if text.isascii() or not has_unspaced(text):
        return pieces
    return [part for piece in pieces for part in _split_unspaced(piece)]


def token_of(piece: str) -> Token:
    text = piece.lstrip()
    return Token(piece[: len(piece) - len(text)], text)


def tokenise(text: str) -> list[Token]:
    """Tokens whose gaps and texts, joined, are the text. White space at the very end gets an empty token."""
    return [token_of(piece) for piece in pieces_of(text)]


def _with_markup_as_codes(text: str, seen: dict[str, int]) -> list[str | Code]:
    """Tags in the text itself, such as HTML in CDATA, mark words just as codes do when they come in pairs.

    A comment is a code on its own.
    """
    items: list[str | Code] = list(_split_tags(text))
    waiting: list[tuple[str, int]] = []

    def lift(name: str, *codes: tuple[CodeKind, int]) -> None:
        seen[name] = seen.get(name, 0) + 1
        for kind, at in codes:
            items[at] = Code(kind, f"<{name} {seen[name]}", MARKUP, str(items[at]))

    for place in range(1, len(items), 2):
        tag = _TAG_NAME.match(str(items[place]))
        if tag is None:
            lift("!", (CodeKind.ALONE, place))
        elif not tag[1]:
            waiting.append((tag[2], place))
        elif opener := next((item for item in reversed(waiting[-_DEEPEST:]) if item[0] == tag[2]), None):
            del waiting[waiting.index(opener, max(len(waiting) - _DEEPEST, 0)) :]
            lift(tag[2], (CodeKind.OPEN, opener[1]), (CodeKind.CLOSE, place))
    return items


def split_segment(segment: Segment, markup: bool = True) -> tuple[list[str], list[PlacedCode], str]:
    """A segment's pieces, its codes, and the white space after its last token.

    With `markup`, paired tags in the text are among the codes, with the type MARKUP and their text as data.
    """
    if markup and may_have_markup(plain(segment)):
        seen: dict[str, int] = {}
        lifted = (_with_markup_as_codes(item, seen) if isinstance(item, str) else [item] for item in segment)
        segment = tuple(item for items in lifted for item in items)
    pieces: list[str] = []
    codes: list[PlacedCode] = []
    gap = run = ""
    for item in (*segment, None):
        if isinstance(item, str):
            run += item
            continue
        body = run.rstrip()
        if body:
            joined = (
                bool(codes and pieces) and not gap and codes[-1].code.kind is CodeKind.CLOSE and body[0] in _JOINERS
            )
            found = [body[0], *pieces_of(body[1:])] if joined else pieces_of(body)
            found[0] = gap + found[0]
            pieces += found
            gap = ""
        gap += run[len(body) :]
        run = ""
        if item is not None:
            codes.append(PlacedCode(item, len(pieces), len(gap)))
    return pieces, codes, gap


def mark_closing_quotes(pieces: list[str]) -> None:
    quotes = [position for position, piece in enumerate(pieces) if piece[-1] == '"']
    for position in quotes[1::2]:
        pieces[position] = pieces[position][:-1] + CLOSING_QUOTE


def folded(token: str) -> str:
    """A token without the differences that do not make it another word: case, composition, apostrophes."""
    if token in _CONTRACTED_NOT:
        return "not"
    if token.isascii():
        return token.lower()
    return unicodedata.normalize("NFC", token).lower().replace("’", "'").replace("\u00ad", "") or token
