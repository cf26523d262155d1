"""Near-identical segments of a job: each follows the terms of the first that is like it."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

NEAR_IDENTICAL = 0.8
# A segment is compared with at least this many before it, which keeps the time linear.
WINDOW = 1500
# Families are handed out this many at a time.
TASK = 12


def leaders_of(texts: Sequence[str]) -> dict[int, int]:
    """For each text that is near-identical to an earlier one, the first such that follows no other."""
    numbers: dict[str, int] = {}
    coded = [
        "".join([chr(numbers.setdefault(word, len(numbers)) % 55_000) for word in text.lower().split()])
        for text in texts
    ]
    # Text without spaces is compared by character.
    coded = [text if len(text) > 12 * len(words) else words for text, words in zip(texts, coded, strict=True)]
    leaders: dict[int, int] = {}
    for start in range(0, len(texts), WINDOW):
        first = max(start - WINDOW, 0)
        block, earlier = coded[start : start + WINDOW], coded[first : start + WINDOW]
        alike = cdist(block, earlier, scorer=Levenshtein.normalized_similarity, score_cutoff=NEAR_IDENTICAL - 1e-3)
        for row, column in np.argwhere(np.tril(alike > 0, start - first - 1)).tolist():
            if first + column not in leaders:
                leaders.setdefault(start + row, first + column)
    return leaders


def tasks_of(texts: Sequence[str]) -> list[list[list[int]]]:
    """The positions of the texts in families, each a leader and its followers, and the families in small tasks."""
    leaders = leaders_of(texts)
    families: dict[int, list[int]] = {}
    for position in range(len(texts)):
        families.setdefault(leaders.get(position, position), []).append(position)
    ordered = list(families.values())
    return [ordered[start : start + TASK] for start in range(0, len(ordered), TASK)]
