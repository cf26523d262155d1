"""Marker words: the closed classes at which a sentence divides into chunks (Gaijin, section 4.1).

Words are in lower case, with a straight apostrophe, as the tokeniser divides them. The lists are the files in
`marker_words/`. A word that could be of two classes has its commoner one. Gaijin has lists for English and
German only; for a language without one, `induce_markers` guesses from word frequencies.
"""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from itertools import permutations, product
from pathlib import Path

from ebmt_cat.text.scripts import has_unspaced

MARKER_CLASSES: tuple[str, ...] = ("det", "prep", "quant", "pro", "conj", "aux", "neg")

_LISTS = Path(__file__).with_name("marker_words")

_THREE_LETTER_CODES = {
    "ces": "cs", "cze": "cs", "deu": "de", "ger": "de", "eng": "en", "spa": "es", "fin": "fi", "fra": "fr",
    "fre": "fr", "ita": "it", "jpn": "ja", "nld": "nl", "dut": "nl", "pol": "pl", "por": "pt", "rus": "ru",
    "swe": "sv", "zho": "zh", "chi": "zh", "cmn": "zh",
}  # fmt: skip

# Head-final languages, whose commonest function words are postpositions and particles.
_MARKERS_FOLLOW = frozenset({"ja", "ko", "hi", "ur", "pa", "gu", "mr", "ne", "bn", "my", "bo", "mn"})

# Induction stops at this many words, or once they make up this share of the text, as function words do in English.
_MOST_INDUCED = 60
_INDUCED_SHARE = 0.4
_LEAST_COUNT = 3
# What is left of a word without its negative prefix has at least this many letters: "into" does not negate "to".
_SHORTEST_NEGATED = 4


def primary_code(language: str) -> str:
    code = re.split(r"[-_.@]", language.strip().lower())[0]
    return _THREE_LETTER_CODES.get(code, code)


@cache
def _lists() -> dict[str, Path]:
    return {path.stem: path for path in _LISTS.glob("*.txt")}


def listed_languages() -> list[str]:
    return sorted(_lists())


@cache
def _listed(language: str) -> list[tuple[str, str]]:
    """Each word of a language's list, with the name of its line."""
    path = _lists().get(primary_code(language))
    lines = path.read_text(encoding="utf-8").splitlines() if path else []
    rows = (line.partition(":") for line in lines if not line.startswith("#"))
    return [(word, name) for name, _, words in rows for word in words.split()]


@cache
def _line(language: str, wanted: str) -> frozenset[str]:
    return frozenset(word for word, name in _listed(language) if name == wanted)


def markers_for(language: str) -> dict[str, str]:
    """Each marker word of a language with its class; empty for a language without a list."""
    return {word: name for word, name in _listed(language) if name in MARKER_CLASSES}


def telling_markers(language: str) -> frozenset[str]:
    """The markers that a translation cannot do without, such as "without" and "before"."""
    return _line(language, "telling")


def whole_negations(language: str) -> frozenset[str]:
    """The negations that are never part of another, as "not" is not."""
    return _line(language, "whole")


def half_negations(language: str) -> frozenset[str]:
    """The words that only begin a negation, as "ne" does."""
    return _line(language, "half")


def bounding_words(language: str) -> frozenset[str]:
    """Those that make a limit or an estimate of a number after them, as "over" and "about" do."""
    return _line(language, "bound")


def without_negative_prefix(word: str, language: str) -> str:
    """What is left of a word that may begin with one, such as "known" of "unknown"; else nothing."""
    sizes = range(1, len(word) - _SHORTEST_NEGATED + 1)
    return next((word[size:] for size in sizes if is_negative_affix(f"{word[:size]}*", language)), "")


def are_contrasted(one: str, other: str, language: str) -> bool:
    """Whether one word in place of another changes what a sentence says: "must" for "may", "unknown" for "known"."""
    shorter, longer = sorted((one, other), key=len)
    prefix = longer.removesuffix(shorter)
    is_negated = len(shorter) >= _SHORTEST_NEGATED and prefix != longer and is_negative_affix(f"{prefix}*", language)
    return is_negated or (one, other) in _contrasts(language, "contrast")


def differ_in_tense(one: str, other: str, language: str) -> bool:
    return (one, other) in _contrasts(language, "tense")


@cache
def _contrasts(language: str, line: str) -> frozenset[tuple[str, str]]:
    lists = ([sense.split(",") for sense in item.split("/")] for item in _line(language, line))
    return frozenset(pair for senses in lists for two in permutations(senses, 2) for pair in product(*two))


def is_modal(word: str, language: str) -> bool:
    return word in _line(language, "modal")


def negating_prefix(language: str) -> str:
    """What negates the one word after it, as "non" does; empty for a language without a list."""
    return min(_line(language, "prefix"), default="")


@cache
def contractions(language: str) -> dict[tuple[str, ...], str]:
    """The word that a language must write for a preposition and an article, as French has "du" for "de le"."""
    entries = (entry.split("=") for entry, name in _listed(language) if name == "contracted")
    return {tuple(pair.split("+")): whole for pair, whole in entries}


@cache
def before_vowels(language: str) -> dict[str, str]:
    """The form that a marker must take before a vowel, as English has "an" for "a"."""
    entries = (entry.split("=") for entry, name in _listed(language) if name == "before a vowel")
    return {entry[0]: entry[1] for entry in entries}


def starts_with_vowel(word: str, language: str) -> bool:
    """Of a word in small letters, as far as its spelling shows. So no "h" or "y" is one, nor the "u" of "unit"."""
    return unicodedata.normalize("NFD", word)[0] in "aeiouœ" and not _shapes(language, "no vowel").fullmatch(word)


def may_negate(word: str, language: str) -> bool:
    """Whether a word could stand for a negation, as "unknown", "useless" and "without" can."""
    return bool(_shapes(language, "negative").fullmatch(word))


def is_negative_affix(affix: str, language: str) -> bool:
    """Whether a beginning such as `un*`, or an ending such as `*less`, negates the rest of a word."""
    return affix in _line(language, "negative")


@cache
def _shapes(language: str, line: str) -> re.Pattern[str]:
    """A line of whole words, and of beginnings and endings with a star for the rest."""
    shapes = [word for word, name in _listed(language) if name == line]
    return re.compile("|".join(shape.replace("*", ".*" if has_unspaced(shape) else ".{3,}") for shape in shapes))


def markers_follow(language: str) -> bool:
    """Whether a marker closes its chunk, as a Japanese particle does, rather than opening it."""
    return primary_code(language) in _MARKERS_FOLLOW


def induce_markers(counts: Mapping[str, int]) -> dict[str, str]:
    """Guess the markers from the counts of lower-case words: they are the frequent ones that are short.

    Frequency cannot tell the classes apart, so they are bands of rank under borrowed names: the first five words
    are "det", the next fifteen "prep" and the rest "conj". No word is taken for a negation.
    """
    words = {word: count for word, count in counts.items() if word[:1].isalpha() and not re.search(r"\d", word)}
    if not words:
        return {}
    total = sum(words.values())
    longest = max(1, round(0.55 * sum(map(len, words)) / len(words)))
    markers: dict[str, str] = {}
    covered = 0
    for word in sorted(words, key=lambda word: (-words[word], word))[: 3 * _MOST_INDUCED]:
        if words[word] < _LEAST_COUNT or len(markers) == _MOST_INDUCED or covered >= _INDUCED_SHARE * total:
            break
        if len(word) <= longest:
            markers[word] = "det" if len(markers) < 5 else "prep" if len(markers) < 20 else "conj"
            covered += words[word]
    return markers
