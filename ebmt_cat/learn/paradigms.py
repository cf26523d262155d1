"""Word paradigms, found by string matching as in Gaijin (section 3.1).

Two words are forms of one when they share more than two thirds of their leading characters and so do their
translations. Marker words, whose forms seldom share a beginning, need only the same class and translation.
"""

from functools import cached_property

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn.index.layouts import WORD
from ebmt_cat.learn.index.vocabulary import Vocabulary
from ebmt_cat.text.stems import stem_of, text_hash

SHARED = 0.66
# Of the words with one stem, only this many of the commonest are compared.
MOST_COMPARED = 60


def string_match(one: str, other: str) -> float:
    """The leading characters that two words share, as a share of their mean length."""
    shared, most = 0, min(len(one), len(other))
    while shared < most and one[shared] == other[shared]:
        shared += 1
    return 2 * shared / (len(one) + len(other))


def smoothed(conviction: float, known: str, relative: str) -> float:
    """The conviction that a word translates as `relative`, given that in `known`."""
    return conviction * string_match(known, relative)


def sorted_by_stem(words: Vocabulary) -> Array:
    """Rows of stems, sorted, and of their words, the commonest first."""
    forms = words.forms
    ids = np.flatnonzero((forms["word"] == np.arange(len(forms))) & (forms["kind"] == WORD))
    ids = ids[np.lexsort((-forms["count"][ids], forms["stem"][ids]))]
    return np.stack([forms["stem"][ids], ids.astype(np.int32)])


class Paradigms:
    """The paradigms of one language. Words added since the memory was learned are in none."""

    def __init__(self, words: Vocabulary, translations: Vocabulary) -> None:
        self.words, self.translations = words, translations

    def look_alikes(self, word: str) -> list[tuple[int, float]]:
        """The words in use that begin like a folded word, with their string match, the closest first."""
        stems, ids = self.words.by_stem
        stem = np.int32(text_hash(stem_of(word)))
        start, end = stems.searchsorted(stem), stems.searchsorted(stem, "right")
        compared = ids[start : min(end, start + MOST_COMPARED)]
        in_use = compared[self.words.forms["count"][compared] > 0].tolist()
        matches = [(other, string_match(word, self.words.texts[other])) for other in in_use]
        return sorted([(other, match) for other, match in matches if SHARED < match < 1], key=lambda item: -item[1])

    def relatives(self, word: int) -> list[int]:
        """The other members of a word's paradigm, the commonest first."""
        forms, texts = self.words.forms, self.translations.texts
        partners = forms["partner"]
        if forms["marker"][word]:
            found = [other for other in self._markers.get((forms["marker"][word], partners[word]), ()) if other != word]
        else:
            alike = [other for other, _ in self.look_alikes(self.words.texts[word])]
            found = [other for other in alike if string_match(texts[partners[word]], texts[partners[other]]) > SHARED]
        return sorted(found, key=lambda other: -forms["count"][other]) if partners[word] else []

    @cached_property
    def _markers(self) -> dict[tuple[int, int], list[int]]:
        """The marker words, by their class and their likeliest translation."""
        forms = self.words.forms
        groups: dict[tuple[int, int], list[int]] = {}
        for word in (self.words.ids[text] for text in self.words.markers if text in self.words.ids):
            groups.setdefault((forms["marker"][word], forms["partner"][word]), []).append(word)
        return groups
