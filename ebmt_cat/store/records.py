"""What goes into a store and what it reports, and the form in which it keeps a segment."""

import json
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import blake2b
from typing import Any, NamedTuple

from ebmt_cat.formats.memories.code_pairs import renumbered
from ebmt_cat.model import Code, CodeKind, Example, LanguagePair, Segment, plain

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
_KINDS = {kind.value: kind for kind in CodeKind}


@dataclass(frozen=True, slots=True)
class Verdict:
    """What a review showed about an example that a proposal was built from."""

    example_id: int
    misled: bool
    occasion: str  # names the segment that was judged; an occasion counts in one reimport only


@dataclass(frozen=True, slots=True)
class Review:
    """The translations that a person confirmed in one job, for one language pair."""

    name: str
    languages: LanguagePair
    examples: Sequence[Example]
    verdicts: Sequence[Verdict] = ()


@dataclass(frozen=True, slots=True)
class Added:
    """What became of the units of one file."""

    name: str
    added: int = 0  # new translations
    confirmed: int = 0  # known ones that now rank higher, or are known in another context
    duplicates: int = 0
    feedback: int = 0  # verdicts that were counted
    skipped: int = 0  # units that could not be read


@dataclass(frozen=True, slots=True)
class ImportRecord:
    id: int
    name: str
    kind: str  # memory, job, editor or links
    date: str
    units: int  # that it brought, repeats included
    examples: int  # of those, the ones in use


class Row(NamedTuple):
    """An example as the columns of the `examples` table hold it."""

    source_key: int
    text_key: int
    context_key: int
    source: str
    target: str
    origin: str
    date: str
    previous: str
    following: str
    reviewed: bool
    feedback: int
    links: str
    unit_key: str
    plural: str


EXAMPLE_COLUMNS = "id, source, target, origin, date, previous, following, reviewed, feedback, links, unit_key, plural"


def key_of(*parts: str) -> int:
    """A 64-bit digest. It is kept in stores, so it can never change."""
    digest = blake2b("\x1f".join(parts).encode("utf-8", "surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "big", signed=True)


def source_text(source: Segment) -> str:
    """What the examples that compete for one segment have in common."""
    return " ".join(unicodedata.normalize("NFC", plain(source)).split())


def row_of(example: Example, languages: LanguagePair) -> Row:
    source, target = _segment_json(example.source), _segment_json(example.target)
    return Row(
        key_of(*languages, source_text(example.source)),
        key_of(*languages, source, target),
        key_of(*example.context),
        source,
        target,
        example.origin,
        example.date,
        example.previous,
        example.following,
        example.reviewed,
        example.feedback,
        links_json(example.links),
        example.key,
        example.plural,
    )


def example_of(columns: Sequence[Any]) -> Example:
    """The example in the values of EXAMPLE_COLUMNS."""
    id_, source, target, origin, date, previous, following, reviewed, feedback, links, *keys = columns
    sides = _segment(source), _segment(target)
    return Example(*sides, id_, origin, date, previous, following, bool(reviewed), feedback, links_of(links), *keys)


def columns_of(example: Example) -> list[Any]:
    """The values of EXAMPLE_COLUMNS."""
    return [example.id, *row_of(renumbered(example), LanguagePair("", ""))[3:]]


def links_json(links: Sequence[tuple[int, int]]) -> str:
    return _encode(links) if links else ""


def links_of(text: str) -> tuple[tuple[int, int], ...]:
    return tuple((source, target) for source, target in json.loads(text)) if text else ()


def _segment_json(segment: Segment) -> str:
    return _encode([item if isinstance(item, str) else (item.kind, item.id, item.type, item.data) for item in segment])


def _segment(text: str) -> Segment:
    return tuple([item if isinstance(item, str) else Code(_KINDS[item[0]], *item[1:]) for item in json.loads(text)])
