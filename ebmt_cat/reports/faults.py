"""What to clean in a memory. An example is given one fault at most: the first in `Fault` that it has."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from rapidfuzz import fuzz

from ebmt_cat.model import Example, Segment, codes_of
from ebmt_cat.reports.units import Side, Unit
from ebmt_cat.text.facts.kinds import NUMERALS, PLACEHOLDERS, kind_of
from ebmt_cat.text.facts.placeholders import without_position

# Sources this alike in their letters, with the same target, are near-duplicates.
NEARLY = 95
_MOST_COMPARED = 20
_NUMBER = re.compile(r"\d+(?:[.,]\d+|[\u00a0\u202f\u2009]\d{3}(?!\d))*")
_GROUP_MARK = re.compile(r"\D(?=\d{3}(?!\d))")
_SPACED_NUMBER = re.compile(r"\d{1,3}(?:\s\d{3}){1,4}(?:[.,]\d+)?")


class Fault(StrEnum):
    DUPLICATE = "duplicate"
    WRONG_LANGUAGE = "wrong-language"
    SHIFTED = "shifted"
    NUMBERS = "numbers"
    CODES = "codes"
    CONFLICT = "conflict"
    NEAR_DUPLICATE = "near-duplicate"
    REPRODUCED = "reproduced"


# What people read and type for `Fault.CODES`, whose value is fixed by the JSON report.
TAGS = "tags"


class Finding(NamedTuple):
    fault: Fault
    example: Example
    reason: str


# The place of a unit, and what is wrong with it.
Found = Iterator[tuple[int, str]]


def _by_source(units: Sequence[Unit], places: Iterable[int]) -> Iterable[list[int]]:
    """The places of the units that share a source and a key, the one that an exact match would prefer last."""
    groups: defaultdict[tuple[Segment, str, str], list[int]] = defaultdict(list)
    for place in places:
        example = units[place].example
        groups[example.source, example.key, example.plural].append(place)

    def rank(place: int) -> tuple[bool, int, str]:
        example = units[place].example
        return example.reviewed, example.feedback, example.date

    return (sorted(group, key=rank) for group in groups.values() if len(group) > 1)


def duplicates(units: Sequence[Unit]) -> Found:
    """Further copies. Those of a source with several targets are not, for their contexts choose between them."""
    for *others, kept in _by_source(units, range(len(units))):
        if all(units[place].example.target == units[kept].example.target for place in others):
            yield from ((place, f"the same as unit {units[kept].example.id}") for place in others)


def conflicts(units: Sequence[Unit], sound: Iterable[int]) -> Found:
    """Among the `sound` places, translations that differ from the preferred one of their source."""
    for *others, kept in _by_source(units, sound):
        best = units[kept]
        for place in others:
            if units[place].example.target != best.example.target:
                yield place, f"unit {best.example.id} has: {best.target.text}"


def near_duplicates(units: Sequence[Unit], sound: Iterable[int]) -> Found:
    """Among the `sound` places, units that a later one equals but for case, punctuation, placeables or a typo."""
    by_target: defaultdict[tuple[str, ...], list[Unit]] = defaultdict(list)
    for place in sorted(sound, reverse=True):
        unit = units[place]
        if unit.source.words and unit.target.words:
            later, words = by_target[unit.target.words], " ".join(unit.source.words)
            alike = (
                other for other in later[-_MOST_COMPARED:] if fuzz.ratio(words, " ".join(other.source.words)) >= NEARLY
            )
            if (twin := next(alike, None)) is None:
                later.append(unit)
            elif twin.example.source != unit.example.source:
                same = twin.source.text.split() == unit.source.text.split()
                yield (
                    place,
                    f"unit {twin.example.id} has" + (" other tags or spaces" if same else f": {twin.source.text}"),
                )


def _unmatched(side: Side, other: Side) -> list[str]:
    """The numbers that the other side lacks, however either groups its digits or divides a date."""
    present = {_value(number) for pattern in (_NUMBER, _SPACED_NUMBER) for number in pattern.findall(other.text)}
    present |= {(part,) for value in present if len(value) > 2 for part in value}
    for grouped in _SPACED_NUMBER.findall(side.text):
        present |= set(map(_value, grouped.split())) if _value(grouped) in present else set()
    return [
        number
        for numeral in side.placeables
        if kind_of(numeral) in NUMERALS
        for number in _NUMBER.findall(numeral)
        if _value(number) not in present and not all((part,) in present for part in _value(number))
    ]


def _value(number: str) -> tuple[str, ...]:
    """The parts of a number between its decimal marks, in Western digits: `1,000.5` and `1 000,5` have the same."""
    digits = "".join(str(int(sign)) if sign.isdecimal() else sign for sign in number)
    whole, *rest = re.split(r"\D", digits if digits[0] == "0" else _GROUP_MARK.sub("", digits))
    return whole.lstrip("0"), *(part.lstrip("0") if len(rest) > 1 else part for part in rest)


def mismatched_numbers(units: Sequence[Unit]) -> Found:
    """A small number on one side alone is no fault: the other may spell it out, or name a month."""
    for place, (_, source, target) in enumerate(units):
        if source.placeables == target.placeables:
            continue
        ours, theirs = _unmatched(source, target), _unmatched(target, source)
        if (ours and theirs) or any(
            len(number) > 2 or not number.isdecimal() or int(number) > 12 for number in ours + theirs
        ):
            yield place, _only(ours, theirs)


def mismatched_codes(units: Sequence[Unit]) -> Found:
    def placeholders(side: Side) -> set[str]:
        return {without_position(token) for token in side.placeables if kind_of(token) in PLACEHOLDERS}

    for place, (example, source, target) in enumerate(units):
        counts = [len(codes_of(segment)) for segment in (example.source, example.target)]
        if counts[0] != counts[1]:
            yield place, f"tags: {counts[0]} in the source, {counts[1]} in the target"
        elif source.placeables != target.placeables and (ours := placeholders(source)) != (
            theirs := placeholders(target)
        ):
            yield place, _only(sorted(ours - theirs), sorted(theirs - ours))


def _only(ours: Sequence[str], theirs: Sequence[str]) -> str:
    sides = (("source", ours), ("target", theirs))
    return "; ".join(f"only the {name} has {' '.join(items[:5])}" for name, items in sides if items)
