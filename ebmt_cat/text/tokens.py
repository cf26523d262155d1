"""Reversible tokenisation.

A token is a placeable, a word or one other character. Scripts written without spaces are split with ICU's
dictionaries. Inline codes travel beside the tokens and always fall between two of them.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from icu4py.breakers import WordBreaker

from ebmt_cat.model import Code, CodeKind, Segment
from ebmt_cat.text.placeables import ADDRESS, NUMBER, PLACEHOLDER, TAG

# Thai, Lao, Burmese, Khmer, kana and Han.
UNSPACED = (
    r"\u0e01-\u0eff\u1000-\u109f\u1780-\u17d3\u3005-\u3007\u3041-\u30fa\u30fc-\u30ff\u3400-\u9fff\uf900-\ufaff"
    r"\uff66-\uff9f\U00020000-\U0003134f"
)
# Combining marks and joiners, which `\w` leaves out.
MARKS = (
    r"\u00ad\u0300-\u036f\u0483-\u0489\u0591-\u05bd\u05bf-\u05c7\u0610-\u061a\u064b-\u065f\u0670\u06d6-\u06ed"
    r"\u0900-\u0963\u0970-\u0dff\u0f71-\u0fbc\u1ab0-\u1aff\u1dc0-\u1dff\u200c\u200d"
)
_LETTER = rf"[^\W\d{UNSPACED}]"
_CLITIC = r"['’](?:s|re|ve|ll|d|m)\b"
_NEGATION = r"n['’]t\b"
_PIECE = re.compile(
    rf"""\s*+(?:[A-Za-z]++(?=[ ,)]|\Z)|{ADDRESS}|(?=[%{{$<&\\])(?:{PLACEHOLDER})|{NUMBER}|[{UNSPACED}]+
    |[A-Za-z]{{1,8}}?(?={_NEGATION})|{_NEGATION}|(?<=\w){_CLITIC}
    |{_LETTER}(?:[^\W{UNSPACED}]++|[{MARKS}])*+(?:(?!{_CLITIC})['’](?={_LETTER}))?
    |\.\.\.|\S)|\s+""".replace("\n    ", "")
)
has_unspaced = re.compile(f"[{UNSPACED}]").search
_is_unspaced = re.compile(rf"\s*[{UNSPACED}]{{2,}}").fullmatch
_split_tags = re.compile(f"({TAG})").split
MARKUP = "markup in the text"
# A straight quotation mark that closes is another token than one that opens.
CLOSING_QUOTE = '" closing'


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
    """Tags in the text itself, such as HTML in CDATA, mark words just as codes do when they come in pairs."""
    items: list[str | Code] = list(_split_tags(text))
    waiting: list[tuple[str, int]] = []
    for place in range(1, len(items), 2):
        tag = str(items[place])
        name = tag.strip("</>").split()[0]
        if tag[1] != "/":
            waiting.append((name, place))
        elif opener := next((item for item in reversed(waiting[-8:]) if item[0] == name), None):
            del waiting[waiting.index(opener, max(len(waiting) - 8, 0)) :]
            seen[name] = seen.get(name, 0) + 1
            for kind, at in ((CodeKind.OPEN, opener[1]), (CodeKind.CLOSE, place)):
                items[at] = Code(kind, f"<{name} {seen[name]}", MARKUP, str(items[at]))
    return items


def split_segment(segment: Segment, markup: bool = True) -> tuple[list[str], list[PlacedCode], str]:
    """A segment's pieces, its codes, and the white space after its last token.

    With `markup`, paired tags in the text are among the codes, with the type MARKUP and their text as data.
    """
    if markup and any(isinstance(item, str) and "</" in item for item in segment):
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
            found = pieces_of(body)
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
    """A token without the differences that do not make it another word: case, composition, apostrophe style."""
    if token.isascii():
        return token.lower()
    return unicodedata.normalize("NFC", token).lower().replace("’", "'").replace("\u00ad", "") or token
