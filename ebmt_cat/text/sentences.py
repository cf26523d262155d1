"""Sentence breaks: ICU's, less those after an initial, an abbreviation, a list number or an ordinal."""

import re
from functools import cache

from icu4py.breakers import SentenceBreaker

from ebmt_cat.text.languages import language_of
from ebmt_cat.text.markers import markers_for

# Model-written. ICU's own lists are not used: they also swallow the break after "Meier." or "water.".
_ABBREVIATIONS = frozenset(
    """abb abs approx bzw ca capt cf ch chap dept dott dr dra eq esim evtl fig ggf inkl jr mlle mme mr mrs
    mt např np nr prof resp sog sr sra st tj tzv vgl vol vs рис см стр табл ул""".split()  # noqa: SIM905
)
# These write an ordinal as a number and a stop.
_ORDINAL_STOPS = frozenset({"cs", "de", "pl"})
_LAST_WORD = re.compile(r"(?:^|[\s(.])(\w+)\.\s*\Z")
_NUMBERING = re.compile(r"\s*(?:\d{1,3}\.)+\s*")
# There, a number is an ordinal after an article or a preposition, but not after a noun: "in Schritt 3. Dann".
_WORD_AND_NUMBER = re.compile(r"(\w+) \d{1,2}\.\s*\Z")
# A single letter is an initial or an abbreviation, unless it is a unit after a number or a key after a plus sign.
_UNIT_OR_KEY = re.compile(r"(?:\d\s|\+ ?)\w\.\s*\Z")

_markers = cache(markers_for)


def sentence_ends(text: str, language: str) -> list[int]:
    """Where each sentence of a paragraph ends, the white space after it included."""
    code = language_of(language)
    pieces = list(SentenceBreaker(text, code if code.isalpha() else "und"))
    ends: list[int] = []
    place = 0
    for piece, following in zip(pieces, [*pieces[1:], ""], strict=False):
        place += len(piece)
        numbering = _NUMBERING.fullmatch(text, ends[-1] if ends else 0, place)
        if not following or not (numbering or _runs_on(piece, following, code)):
            ends.append(place)
    return ends


def _runs_on(piece: str, following: str, language: str) -> bool:
    if following[0].islower() and piece.rstrip()[-1:] in '"”»)':
        return True
    last = _LAST_WORD.search(piece[-30:])
    if last is None:
        return False
    word = last[1]
    if word.isdigit():
        before = _WORD_AND_NUMBER.search(piece[-30:])
        return (
            language in _ORDINAL_STOPS
            and before is not None
            and _markers(language).get(before[1].lower()) in ("det", "prep")
        )
    if word.lower() in _ABBREVIATIONS or (word.lower() in ("art", "no", "pp", "tab") and following[0].isdigit()):
        return True
    return len(word) == 1 and word.lower() != word.upper() and not _UNIT_OR_KEY.search(piece[-30:])
