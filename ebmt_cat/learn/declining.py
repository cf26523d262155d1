"""The target words that a language's declension tables account for, and their forms that the memory never had.

A form is made only if all the readings that are still likely have it. It joins the vocabulary with a count of 0, so the
search does not use it; only the agreement pass does.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn.clusters import whole_ending
from ebmt_cat.learn.declension_choice import Company, DeclensionChooser
from ebmt_cat.learn.index.vocabulary import Vocabulary
from ebmt_cat.text.declension_tables import Declensions, Part, Reading, declensions_of

# This many of the commonest words are read, by what stands before them in so many tokens.
MOST_WORDS, MOST_TOKENS = 20_000, 400_000
# A pair of neighbours counts by the root of its occurrences, up to this.
MOST_FOR_A_PAIR = 3
# A word that is seen this often, and always in one form, is given no other.
UNCHANGING = 10


class _Paradigm(NamedTuple):
    part: int
    cells: dict[str, int]  # by form


def _readings(words: Vocabulary, tables: Declensions) -> dict[str, list[Reading]]:
    """Of the words that have any, the commonest first."""
    found = {}
    for word in words.commonest(words.forms["count"] > 0, MOST_WORDS).tolist():
        text = words.texts[word]
        if text.isalpha() and text.islower():
            found[text] = tables.readings(words.texts[words.usual_form(word, str.capitalize)], text in words.markers)
    return {text: own for text, own in found.items() if own}


def _company(words: Vocabulary, tokens: Array) -> Company:
    """What stands before a word is known by its ending, which for the commonest is the whole of it."""
    keys = tokens["key"][:MOST_TOKENS]
    pairs = words.forms["word"][keys[1:]].astype(np.int64) << 32 | words.forms["ending"][keys[:-1]]
    pairs, counts = np.unique(pairs, return_counts=True)
    company: dict[str, dict[int, float]] = defaultdict(dict)
    for pair, weight in zip(pairs.tolist(), np.minimum(np.sqrt(counts), MOST_FOR_A_PAIR).tolist(), strict=True):
        company[words.texts[pair >> 32]][pair & 0xFFFFFFFF] = weight
    return company


def _determiners(tables: Declensions, readings: dict[str, list[Reading]]) -> dict[int, int]:
    """The cells of those that `_company` tells from all other words."""
    cells: dict[int, int] = defaultdict(int)
    for word, own in readings.items():
        for reading in own:
            if tables.all[reading.number].part == Part.DETERMINER:
                cells[whole_ending(word)] |= tables.cells(reading)[word]
    return cells


def _paradigms(words: Vocabulary, tables: Declensions, tokens: Array) -> Iterator[_Paradigm]:
    """No form is in two."""
    readings, counts = _readings(words, tables), words.forms["count"]
    chooser = DeclensionChooser(tables, readings, _company(words, tokens), _determiners(tables, readings))
    members: dict[Reading, list[str]] = defaultdict(list)
    rivals: dict[Reading, list[Reading]] = {}
    for word in readings:
        best, *others = chooser.likely(word)
        members[best].append(word)
        rivals.setdefault(best, others)
    taken = {*words.markers, *map(words.texts.__getitem__, np.flatnonzero(counts).tolist())}
    for reading, seen in members.items():
        made = tables.written(reading).intersection(*map(tables.written, rivals[reading])) - taken
        if len(seen) == 1 and counts[words.ids[seen[0]]] >= UNCHANGING:
            made = set()
        taken |= made
        part = tables.all[reading.number].part
        cells = {form: own for form, own in tables.cells(reading).items() if form in made or form in seen}
        for other in (tables.cells(rival) for rival in rivals[reading] if tables.all[rival.number].part == part):
            cells = {form: own | other.get(form, 0) for form, own in cells.items()}
        yield _Paradigm(part, cells)


def decline(words: Vocabulary, tokens: Array) -> list[list[int]]:
    """Give the words of some target tokens their parts of speech and cells. Returns their paradigms."""
    tables = declensions_of(words.language)
    paradigms = list(_paradigms(words, tables, tokens)) if tables.all else []
    numbers = [[words.number(form) for form in paradigm.cells] for paradigm in paradigms]
    words.settle()
    every = [word for own in numbers for word in own]
    words.forms["part"][every] = [paradigm.part for paradigm in paradigms for _ in paradigm.cells]
    words.forms["cells"][every] = [cells for paradigm in paradigms for cells in paradigm.cells.values()]
    return numbers
