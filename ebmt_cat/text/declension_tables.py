"""How the words of a language decline: the tables in `declensions/`.

A line has a part of speech, a pattern for the end of a stem, and then rows of endings. A row is named by its genders,
with a plus for the plural, and has an ending for each case:

    noun [гкх]: m - а у - ом е; m+ и ов ам и ами ах

A dash is no ending, and a comma parts two of one case. An ending with a question mark is recognised, but never put onto
a stem. After an exclamation mark, a word that fits the line fits no line without one; only such a line takes a marker
word or a stem of one letter. The lines that start with `fixed:` have patterns for the words that only look declined.
"""

import re
from collections.abc import Callable, Iterator
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ebmt_cat.text.markers import primary_code

# A form's cells are a bit for each row and case that it may be of. The singular rows come first.
GENDERS, MOST_CASES = "mnf", 10
ROWS = 2 * len(GENDERS)
SHORTEST_STEM = 2

_TABLES = Path(__file__).with_name("declensions")
_FIXED = "fixed:"


class Part(IntEnum):
    """Of speech. A word that no table accounts for has 0."""

    NOUN = 1
    ADJECTIVE = 2
    DETERMINER = 3
    PREDICATE = 4  # it agrees with its subject in gender and number
    VERB = 5  # and this in number alone


class Declension(NamedTuple):
    part: Part
    takes: Callable[[str], object]  # whether a stem may be of it
    is_certain: bool
    cells: dict[str, int]  # by ending; the first is that of the dictionary form
    written: frozenset[str]  # the endings that any of its stems has


class Reading(NamedTuple):
    """One way to read a word."""

    stem: str
    number: int  # of the declension


class Declensions:
    """One language's."""

    def __init__(self, text: str) -> None:
        lines = [line for line in text.splitlines() if line and not line.startswith("#")]
        fixed = [pattern for line in lines if line.startswith(_FIXED) for pattern in line.split()[1:]]
        self.all = [_declension_of(line) for line in lines if not line.startswith(_FIXED)]
        self._is_fixed = re.compile("|".join(fixed)).fullmatch
        self._by_ending: dict[str, list[int]] = {}
        for number, declension in enumerate(self.all):
            for ending in declension.cells:
                self._by_ending.setdefault(ending, []).append(number)
        self._longest = max(map(len, self._by_ending), default=0)

    def readings(self, spelled: str, is_marker: bool = False) -> list[Reading]:
        """Of a word as it is spelled inside a sentence. The stems are in small letters."""
        word = spelled.lower()
        if len(word) != len(spelled) or self._is_fixed(word):
            return []
        found = [
            Reading(word[:cut], number)
            for cut in range(max(len(word) - self._longest, 0), len(word) + 1)
            for number in self._by_ending.get(word[cut:], ())
            if self.all[number].takes(spelled[:cut])
        ]
        certain = [reading for reading in found if self.all[reading.number].is_certain]
        return certain if certain or is_marker else [own for own in found if len(own.stem) >= SHORTEST_STEM]

    def cells(self, reading: Reading) -> dict[str, int]:
        """By form."""
        return {reading.stem + ending: cells for ending, cells in self.all[reading.number].cells.items()}

    def written(self, reading: Reading) -> set[str]:
        """The forms that surely exist, if the reading is right."""
        return {reading.stem + ending for ending in self.all[reading.number].written}


def _endings(rows: str) -> Iterator[tuple[str, int]]:
    """Each as it is listed, with its cells."""
    for row in rows.split(";"):
        name, *cases = row.split()
        places = [GENDERS.index(gender) + len(GENDERS) * name.endswith("+") for gender in name.rstrip("+")]
        for case, endings in enumerate(cases):
            for ending in endings.split(","):
                yield ending, sum(1 << place * MOST_CASES + case for place in places)


def _declension_of(line: str) -> Declension:
    heading, rows = line.split(": ")
    part, pattern = heading.split()
    cells: dict[str, int] = {}
    for listed, own in _endings(rows):
        ending = listed.strip("-?")
        cells[ending] = cells.get(ending, 0) | own
    written = frozenset(listed.strip("-") for listed, _ in _endings(rows) if not listed.endswith("?"))
    takes = re.compile(f"(?:{pattern})$").search
    return Declension(Part[part.rstrip("!").upper()], takes, part.endswith("!"), cells, written)


@cache
def declensions_of(language: str) -> Declensions:
    """They are empty for a language without a table."""
    path = {path.stem: path for path in _TABLES.glob("*.txt")}.get(primary_code(language))
    return Declensions(path.read_text(encoding="utf-8") if path else "")
