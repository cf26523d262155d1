"""Read a Trados Studio memory (.sdltm): an SQLite database that holds each segment as a piece of XML.

The layout is not published. It is the one seen in files from 2009 to 2020, which all give their version as 8.
A tag keeps its place and its link to the other side, but not its markup, which Trados does not store.
"""

import io
import sqlite3
from collections.abc import Iterator
from typing import Any

from lxml import etree

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import Member
from ebmt_cat.formats.files.database import columns_of, open_database
from ebmt_cat.formats.files.decoding import ignore_warning
from ebmt_cat.formats.files.safe_xml import UNDECODABLE, clean_blocks, parse_fragment
from ebmt_cat.formats.memories.code_pairs import RawCode, RawSegment, append_text
from ebmt_cat.formats.memories.neighbours import RawUnit, in_context
from ebmt_cat.formats.memories.reading import Reading, Unit
from ebmt_cat.formats.memories.tmx_properties import read_date
from ebmt_cat.model import CodeKind

_KNOWN_VERSION = "8"
_COLUMNS = {
    "translation_memories": ("id", "source_language", "target_language"),
    "translation_units": ("id", "translation_memory_id", "source_segment", "target_segment", "change_date"),
}
# The other types, such as Standalone and LockedContent, stand alone.
_KINDS = {"Start": CodeKind.OPEN, "End": CodeKind.CLOSE}
_UNLINKED = "0"


def read_trados_memory(member: Member, reading: Reading) -> Iterator[Unit]:
    with open_database(member) as database:
        _check_layout(database, member.label)
        yield from in_context(_units(database, member.label, reading), member.name, reading)


def _check_layout(database: sqlite3.Connection, label: str) -> None:
    if not any(columns_of(database, table) for table in _COLUMNS):
        remedy = "Give a store's folder with --store. Export another tool's memory as TMX."
        raise InputError("this is a database, but not a Trados memory", remedy, path=label)
    version = _KNOWN_VERSION
    if {"name", "value"} <= columns_of(database, "parameters"):
        for (value,) in database.execute("SELECT value FROM parameters WHERE name = 'VERSION'"):
            version = _text(value)
    lacking = [name for table, names in _COLUMNS.items() for name in sorted(set(names) - columns_of(database, table))]
    if lacking or version.partition(".")[0] != _KNOWN_VERSION:
        sign = f"it has no column {lacking[0]}" if lacking else version[:20]
        cause = f"this Trados memory is of an unknown version ({sign})"
        raise InputError(cause, "Export it from Trados as TMX.", path=label)


def _rows(database: sqlite3.Connection, table: str) -> sqlite3.Cursor:
    return database.execute(f"SELECT {', '.join(_COLUMNS[table])} FROM {table} ORDER BY id")


def _units(database: sqlite3.Connection, label: str, reading: Reading) -> Iterator[RawUnit | None]:
    tags = {memory: (_text(one), _text(other)) for memory, one, other in _rows(database, "translation_memories")}
    for number, memory, source, target, date in _rows(database, "translation_units"):
        place = f"{label}, unit {number}"
        one, other = _segment(source, place), _segment(target, place)
        if one is None or other is None:
            reading.skip("whose text is damaged or stored in an unknown way", place)
            yield None
        else:
            yield RawUnit(tags.get(memory, ("", "")), (one, other), read_date(_text(date)), place)


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _segment(stored: object, place: str) -> RawSegment | None:
    if not stored:
        return []
    root = _parsed(stored, place) if isinstance(stored, bytes) else None
    if root is None or root.tag != "Segment":
        return None
    content: RawSegment = []
    # Old files repeat the last item beside Elements, so nothing outside it is read.
    for item in root.iterfind("Elements/*"):
        fields = {field.tag: field.text or "" for field in item}
        if item.tag == "Text":
            append_text(content, fields.get("Value"))
        elif item.tag == "Tag":
            content.append(_code(fields))
        else:
            return None
    return content


def _parsed(stored: bytes, place: str) -> Any:
    try:
        return parse_fragment(stored, place)
    except etree.XMLSyntaxError:  # Trados writes Word's control characters as references, which XML forbids
        cleaned = b"".join(clean_blocks(io.BytesIO(stored), place, ignore_warning))
    try:
        return None if UNDECODABLE in cleaned else parse_fragment(cleaned, place)
    except etree.XMLSyntaxError:
        return None


def _code(fields: dict[str, str]) -> RawCode:
    link = fields.get("AlignmentAnchor", _UNLINKED)
    kind = _KINDS.get(fields.get("Type", ""), CodeKind.ALONE)
    return kind, fields.get("Anchor"), None if link == _UNLINKED else link, "", fields.get("TextEquivalent", "")
