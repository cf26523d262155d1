"""Give the units of a bilingual file their context: the sources of the units before and after each."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from ebmt_cat.formats.memories.code_pairs import RawSegment, paired
from ebmt_cat.formats.memories.reading import Choice, Reading, Unit
from ebmt_cat.model import Example, LanguagePair, Segment, codes_of, plain


class RawUnit(NamedTuple):
    """A unit as its file has it, source first."""

    tags: tuple[str, str]
    sides: tuple[RawSegment, RawSegment]
    date: str
    place: str  # for messages


class _Pair(NamedTuple):
    languages: LanguagePair
    source: Segment
    target: Segment
    unit: RawUnit


def in_context(units: Iterable[RawUnit | None], origin: str, reading: Reading) -> Iterator[Unit]:
    """The examples in the wanted direction. None stands for a unit that could not be read, and parts its neighbours."""
    previous, present = "", None
    for following in chain(_pairs(units, reading), [None]):
        if present and (_is_blank(present.source) or _is_blank(present.target)):
            reading.skip("with an empty source or target", present.unit.place)
        elif present:
            languages, source, target, unit = present
            yield languages, Example(source, target, 0, origin, unit.date, previous, _source_text(following))
        previous, present = _source_text(present), following


def _pairs(units: Iterable[RawUnit | None], reading: Reading) -> Iterator[_Pair | None]:
    choices: dict[tuple[str, str], list[Choice]] = {}
    for unit in units:
        if unit is None:
            yield None
            continue
        if unit.tags not in choices:
            choices[unit.tags] = reading.choose(unit.tags, unit.tags[0])
        if choices[unit.tags]:
            languages, source, target = choices[unit.tags][0]
            yield _Pair(languages, *paired(unit.sides[source], unit.sides[target]), unit)
        else:
            reading.skip(reading.lacks(), unit.place)
            yield None


def _source_text(pair: _Pair | None) -> str:
    return plain(pair.source) if pair else ""


def _is_blank(segment: Segment) -> bool:
    return not plain(segment).strip() and not codes_of(segment)
