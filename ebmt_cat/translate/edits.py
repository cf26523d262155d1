"""Counting edits as a translator's tools do: by word, and by character in Chinese and Japanese."""

import re

from rapidfuzz.distance import Levenshtein

_CHARACTERS = r"\u3040-\u30ff\u3400-\u9fff"
words_in = re.compile(rf"[^\W{_CHARACTERS}]+|\S").findall


def edits_between(one: list[str], other: list[str]) -> int:
    numbers: dict[str, int] = {}
    return Levenshtein.distance(*([numbers.setdefault(word, len(numbers)) for word in side] for side in (one, other)))


def share_unedited(proposal: str, reference: str) -> float:
    one, other = words_in(proposal), words_in(reference)
    return 1 - edits_between(one, other) / max(len(one), len(other), 1)
