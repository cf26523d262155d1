"""How text and edits are counted, and the bands that CAT tools quote by."""

import re
import unicodedata

from rapidfuzz.distance import Levenshtein

from ebmt_cat.text.scripts import MARKS, UNSPACED, has_unspaced
from ebmt_cat.text.tokens import pieces_of

# Kana and Han, which are counted by character.
_ASIAN = r"\u3005-\u3007\u3041-\u30fa\u30fc-\u30ff\u3400-\u9fff\uf900-\ufaff\uff66-\uff9f\U00020000-\U0003134f"
_PAID_WORD = re.compile(rf"[{_ASIAN}]|[^\s{_ASIAN}]+")
_HAS_LETTER = re.compile(r"[^\W_]").search
_EDIT_UNIT = re.compile(rf"(?:[^\W{UNSPACED}]|[{MARKS}])+|\S")

# The least similarity of each band of matches below 100.
MATCH_BANDS = {"95-99": 95, "85-94": 85, "75-84": 75, "50-74": 50, "no match": 0}
CONFIDENCE_BANDS = {"100": 100, "90-99": 90, "80-89": 80, "70-79": 70, "60-69": 60, "50-59": 50, "25-49": 25, "0-24": 0}


def band_of(score: int, bands: dict[str, int]) -> str:
    return next(name for name, least in bands.items() if score >= least)


def word_count(text: str) -> int:
    """Words as a quote counts them: what stands between spaces, or each Chinese or Japanese character.

    Punctuation alone is no word. Thai, Lao, Khmer and Burmese are divided by dictionary.
    """
    words: list[str] = _PAID_WORD.findall(unicodedata.normalize("NFC", text))
    if has_unspaced(text):
        words = [part for word in words for part in (pieces_of(word) if has_unspaced(word) else [word])]
    return sum(1 for word in words if _HAS_LETTER(word))


def character_count(text: str) -> int:
    """Characters other than white space."""
    return len("".join(unicodedata.normalize("NFC", text).split()))


def edit_units(text: str) -> list[str]:
    """What an edit inserts, deletes or replaces: a word, a punctuation mark, or a character of unspaced text."""
    return _EDIT_UNIT.findall(unicodedata.normalize("NFC", text))


def edits_between(one: list[str], other: list[str]) -> int:
    return Levenshtein.distance(one, other)


def share_unedited(proposal: str, reference: str) -> float:
    one, other = edit_units(proposal), edit_units(reference)
    return 1 - edits_between(one, other) / max(len(one), len(other), 1)


def percent(part: float, whole: float) -> float | None:
    """A share out of 100, or None of nothing."""
    return round(100 * part / whole, 1) if whole else None
