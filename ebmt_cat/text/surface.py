"""What a segment has beside its wording: a bullet, an accelerator key and an end mark."""

import re
from typing import NamedTuple

BULLET = re.compile(r"\A\s*(?:[•‣◦▪●■]\s*|[-–—*·]\s+(?=\D))")
END = re.compile(r"(?<![\s.])\s?(?:\.\.\.|…+|[.:!?;。：！？；])(?=\s*\Z)")
# A CJK label has its key in brackets, since none of its own characters is on the keyboard.
_BRACKETED = r" ?[(（]([&_~])([A-Za-z0-9])[)）]"
_BRACKETED_KEY = re.compile(_BRACKETED)
_KEY = re.compile(r"(\w*?)(?<![&_~\\%$])([&_~])([^\W_])(\w*)")
_LONGEST_END = len(" ...")
_ALL_OF_IT = re.compile(f"{BULLET.pattern}|{_BRACKETED}|[&_~]|{END.pattern}")
may_hold_key = re.compile("[&_~]").search
_ENTITY = re.compile(r"&\w+;")
# Such as "max_age" and "_id". Only a stored label with the same wording can show that their underscore is a key.
_IDENTIFIER = re.compile(r"\b(?:[a-z0-9]+_[a-z0-9]+|_[a-z]{1,3})\b")
_IN_ADDRESS = frozenset("=/\\@")
# A longer text is no label of a menu or a button.
LONGEST_LABEL = 120
# Two parts of this many letters around an underscore are the words of an identifier, not the halves of one word.
_SHORTEST_PART = 4


class Key(NamedTuple):
    start: int  # of what must be removed to be rid of it
    end: int
    marker: str
    letter: str


class Surface(NamedTuple):
    bullet: str
    key: Key | None
    end: str  # with the space before it
    wording: str


def key_in(text: str, marker: str = "") -> Key | None:
    """The accelerator of a label, as in "E&xit", "_Open" and "ファイル(~F)"; not of "R&D" or "file_name".

    With a `marker`, the text is expected to have a key of that kind, and any will do.
    """
    if not may_hold_key(text):
        return None
    if bracketed := _BRACKETED_KEY.search(text):
        return Key(*bracketed.span(), bracketed[1], bracketed[2])
    found = [match for match in _KEY.finditer(text) if _may_be_key(match)] if len(text) <= LONGEST_LABEL else []
    if marker:
        found = [match for match in found if match[2] == marker]
    if not found or not (marker or (len(found) == 1 and _looks_like_key(*found[0].groups()))):
        return None
    return Key(*found[0].span(2), found[0][2], found[0][3])


def key_of_label(text: str) -> Key | None:
    """In a sentence, or in a message in small letters, such a marker is more likely part of a name."""
    if not may_hold_key(text) or (text.rstrip().endswith(".") and not text.rstrip().endswith("...")):
        return None
    key = None if _IDENTIFIER.search(text) else key_in(text)
    first = next(filter(str.isalpha, text[: key.start] + text[key.end :]), "a") if key else "a"
    return None if first.islower() else key


def _may_be_key(found: re.Match[str]) -> bool:
    text, place = found.string, found.start(2)
    word = text[text.rfind(" ", 0, place) + 1 :].split()[0]
    return not _ENTITY.match(text, place) and (
        _IN_ADDRESS.isdisjoint(word) or (word.count("/") == 1 and "." not in word)
    )


def _looks_like_key(before: str, marker: str, letter: str, after: str) -> bool:
    if "_" in after or (letter.isdigit() and marker != "&") or (before and not letter.islower()):
        return False
    return marker != "_" or min(len(before), len(letter + after)) < _SHORTEST_PART or before.istitle()


def surface_of(text: str) -> Surface:
    key = key_in(text)
    rest = text[: key.start] + text[key.end :] if key else text
    bullet, end = (found[0] if (found := pattern.search(rest)) else "" for pattern in (BULLET, END))
    return Surface(bullet, key, end, " ".join(rest[len(bullet) :].rstrip().removesuffix(end).split()))


def outline(text: str) -> str:
    """The same for all texts that differ in their surface alone, or in being in capitals, and for a few others."""
    if may_hold_key(text) or BULLET.match(text):
        return _ALL_OF_IT.sub("", text).upper()
    end = END.search(text, max(len(text.rstrip().rstrip("…")) - _LONGEST_END, 0))  # much quicker than from the start
    return (text[: end.start()] + text[end.end() :] if end else text).upper()
