"""The ways in which clients spell inline codes within a string, read into segments and written back.

A proposal holds the request's own codes, so a code is written back as the spelling that it came with, which
`Code.data` keeps. A tag whose partner is missing is read as a code on its own.
"""

import html
import re
from collections.abc import Callable

from ebmt_cat.formats.memories.code_pairs import RawSegment, append_text, paired
from ebmt_cat.formats.memories.omegat_tags import parse_pair
from ebmt_cat.model import Code, CodeKind, Segment, codes_of, plain

_HTML_TAG = re.compile(r"<(/?)([a-zA-Z][a-zA-Z0-9]*)(?:\s[^<>]*?)?(/?)>")
_OKAPI_MARKER = re.compile("[\ue101-\ue103][\ue110-\uf8ff]")
_OKAPI_KINDS = {"\ue101": CodeKind.OPEN, "\ue102": CodeKind.CLOSE, "\ue103": CodeKind.ALONE}
# The Trados plugin puts a space on each side of the word that stands for a tag.
_TRADOS_WORD = re.compile(r" (TAGPAIRSTART|TAGPAIREND|PLACEHOLDER) ")
_TRADOS_KINDS = {"TAGPAIRSTART": CodeKind.OPEN, "TAGPAIREND": CodeKind.CLOSE, "PLACEHOLDER": CodeKind.ALONE}


def read_letter_tags(text: str) -> Segment:
    """OmegaT's and Rainbow's `<g1>…</g1><x2/>`, among text that is not escaped."""
    return parse_pair(text, "")[0]


def write_letter_tags(segment: Segment) -> str:
    return "".join(item if isinstance(item, str) else item.data for item in segment)


def read_html(text: str) -> Segment:
    """Escaped text with tags, such as Okapi's `<u id='1'>…</u><br id='p2'/>`."""
    escaped = _read(text, _HTML_TAG, _html_tag)
    return tuple(html.unescape(item) if isinstance(item, str) else item for item in escaped)


def write_html(segment: Segment) -> str:
    return "".join(html.escape(item, quote=False) if isinstance(item, str) else item.data for item in segment)


def has_okapi_markers(text: str) -> bool:
    return _OKAPI_MARKER.search(text) is not None


def read_okapi_markers(text: str) -> Segment:
    """Okapi's internal form: a private-use marker and an index character. It cannot be sent back."""
    return _read(text, _OKAPI_MARKER, lambda found: (_OKAPI_KINDS[found[0][0]], ""))


def read_trados_words(text: str) -> Segment:
    """The words that OPUS-CAT's Trados plugin puts in the place of tags."""
    return _read(text, _TRADOS_WORD, lambda found: (_TRADOS_KINDS[found[1]], ""))


def write_trados_words(target: Segment, source: Segment) -> str:
    """The plugin hands out its tags in source order, so a target that has reordered them goes without."""
    for kind in (CodeKind.OPEN, CodeKind.ALONE):
        if [c for c in codes_of(target) if c.kind is kind] != [c for c in codes_of(source) if c.kind is kind]:
            return plain(target)
    text = ""
    after_code = False
    for item in target:
        # The plugin takes back one space inside each end of a pair.
        piece = item if isinstance(item, str) else _trados_word(item)
        if (after_code or isinstance(item, Code)) and text[-1:].isalnum() and piece[:1].isalnum():
            text += " "  # it finds its words by their boundaries
        text += piece
        after_code = isinstance(item, Code)
    return text


def _trados_word(code: Code) -> str:
    word = code.data.strip()
    return {"TAGPAIRSTART": f"{word} ", "TAGPAIREND": f" {word}"}.get(word, word)


def _html_tag(found: re.Match[str]) -> tuple[CodeKind, str]:
    return CodeKind.CLOSE if found[1] else CodeKind.ALONE if found[3] else CodeKind.OPEN, found[2]


def _read(text: str, pattern: re.Pattern[str], describe: Callable[[re.Match[str]], tuple[CodeKind, str]]) -> Segment:
    """Split the text at the pattern. `describe` gives a tag's kind and the name that it shares with its partner."""
    raw: RawSegment = []
    done = 0
    for found in pattern.finditer(text):
        append_text(raw, text[done : found.start()])
        raw.append((*describe(found), None, "", found[0]))
        done = found.end()
    append_text(raw, text[done:])
    return paired(raw, [])[0]
