"""Read a Wordfast memory: a header and a unit a line, in fields that tabs divide and nothing quotes.

The fields and the placeholders are those of the Wordfast Classic manual. Its dates are in the translator's local
time, which the file does not name, so they are taken as UTC.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ebmt_cat.formats.files.containers import Member
from ebmt_cat.formats.files.decoding import decode
from ebmt_cat.formats.memories.code_pairs import RawSegment, append_text
from ebmt_cat.formats.memories.neighbours import RawUnit, in_context
from ebmt_cat.formats.memories.reading import Reading, Unit
from ebmt_cat.formats.memories.tmx_properties import read_date
from ebmt_cat.model import CodeKind
from ebmt_cat.text.languages import is_language_tag

# A tag, a tag that only the target has, or a character by its number in Windows-1252.
_PLACEHOLDER = re.compile(r"(&t=(?:\\.|[^;\\&])+;|&t[^\s;];|&'[0-9A-Fa-f]{2};)")
_WHITE_SPACE = {"&t9;": "\t", "&t#;": "\n"}
_HEADER = re.compile(r'(?<![^\r\n])"?%[^\r\n]*%TU=[^\r\n]*', re.IGNORECASE)
_DATE = re.compile(r"([0-9]{8}).([0-9]{6})")
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')
_DELETED = "xx"  # replaces the start of the date


class _Fields(NamedTuple):
    """The start of a line. The header has its languages in the same places."""

    date: str
    user: str
    uses: str
    source_language: str
    source: str
    target_language: str
    target: str


def read_wordfast_memory(member: Member, reading: Reading) -> Iterator[Unit]:
    return in_context(_units(member, reading), member.name, reading)


def _units(member: Member, reading: Reading) -> Iterator[RawUnit | None]:
    header = found[0] if (found := _HEADER.search(member.start)) else ""
    declared = _header_tags(header)
    text = decode(member.read_whole(), member.label, languages=declared, warn=reading.warn).text
    lines = text.split("\n")
    # A spreadsheet quotes the header's list of users for its commas, or any field for its quotation marks.
    is_quoted = '"%' in header or _all_quotes_are_a_spreadsheets(lines)
    for number, line in enumerate(lines, 1):
        cells, place = line.split("\t"), f"{member.label}, line {number}"
        if not line.strip(" \t\x1a\0") or line.lstrip(' "').startswith("%"):
            continue
        if len(cells) < len(_Fields._fields) - 1:  # an editor may trim the tab before an empty target
            reading.skip_broken("with too few fields", place)
            yield None
            continue
        cells = [_unquoted(cell) for cell in cells] if is_quoted else cells
        fields = _Fields(*[*cells, ""][: len(_Fields._fields)])
        tags = fields.source_language.strip() or declared[0], fields.target_language.strip() or declared[1]
        if fields.date.lower().startswith(_DELETED):
            reading.skip("marked as deleted", place)
            yield None
        elif not all(map(is_language_tag, tags)):
            reading.skip_broken("with something else where a language should be", place)
            yield None
        else:
            yield RawUnit(tags, (_segment(fields.source), _segment(fields.target)), _date(fields.date), place)


def _header_tags(line: str) -> tuple[str, str]:
    cells = [cell.strip('%" ') for cell in line.split("\t")] + [""] * len(_Fields._fields)
    header = _Fields(*cells[: len(_Fields._fields)])
    return header.source_language, header.target_language


def _all_quotes_are_a_spreadsheets(lines: list[str]) -> bool:
    cells = [cell for line in lines if '"' in line for cell in line.split("\t") if '"' in cell]
    return any('""' in cell for cell in cells) and all(map(_QUOTED.fullmatch, cells))


def _unquoted(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell)
    return quoted[1].replace('""', '"') if quoted else cell


def _date(text: str) -> str:
    found = _DATE.fullmatch(text.strip())
    return read_date(f"{found[1]}T{found[2]}") if found else ""


def _segment(text: str) -> RawSegment:
    content: RawSegment = []
    for place, piece in enumerate(_PLACEHOLDER.split(text.strip(" "))):
        if place % 2 == 0:
            append_text(content, piece)
        elif piece in _WHITE_SPACE:
            append_text(content, _WHITE_SPACE[piece])
        elif piece.startswith("&'"):
            append_text(content, bytes.fromhex(piece[2:4]).decode("cp1252", "ignore"))
        else:
            content.append((CodeKind.ALONE, None, piece, "", ""))
    return content
