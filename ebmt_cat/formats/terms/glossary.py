"""Read glossaries: TBX 2 and 3, CSV, TSV and OmegaT's tab-separated text.

A term is not to be translated if it is its own target, if its row or entry says so, or if it stands in a file
that has only one column. Deprecated and forbidden translations are left out.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import cast

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import Member, members_of
from ebmt_cat.formats.files.decoding import Warn, ignore_warning
from ebmt_cat.formats.files.safe_xml import XML_LANG, Element, local_name, root_name, stream_xml
from ebmt_cat.formats.memories.reading import Reading, Wanted
from ebmt_cat.formats.memories.tables import Row, Table, language_columns, read_table
from ebmt_cat.model import LanguagePair, Term
from ebmt_cat.text.languages import best_match

_KEEP = re.compile(r"[\[(]?(dnt|do[ _-]?not[ _-]?translate|don['’]t translate|(un|non[ -]?)translatable)[\]).]?", re.I)
_REJECTED = re.compile(r"(deprecated|superseded|forbidden|obsolete|rejected|not ?recommended)(term)?(-admn-sts)?", re.I)
_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")


def read_glossaries(paths: Sequence[Path], languages: LanguagePair, warn: Warn = ignore_warning) -> tuple[Term, ...]:
    """The terms of all the files, once each, in their order. A preferred translation precedes its synonyms."""
    terms: list[Term] = []
    for path in paths:
        if path.is_dir():
            raise InputError("this is a folder, not a glossary", "Give each file with --glossary.", path=path)
        reading = Reading(Wanted(*languages), warn)
        found = [term for member in members_of(path, warn) for term in _read_member(member, reading)]
        if not found and reading.tags and not reading.choose(list(reading.tags)):
            cause = f"it has no terms from {languages.source} to {languages.target}"
            cause += f"; its languages are {', '.join(reading.tags)}"
            raise InputError(cause, "Give another glossary, or correct its language tags.", path=path)
        reading.report(path)
        if not found:
            warn(f"{path}: the glossary holds no terms.")
        terms += found
    return tuple(dict.fromkeys(terms))


def _read_member(member: Member, reading: Reading) -> Iterator[Term]:
    root = root_name(member.head).lower()
    if root in ("martif", "tbx"):
        for entry in stream_xml(member.stream, member.label, ["conceptEntry", "termEntry"], reading.warn):
            yield from _entry_terms(entry, member.label, reading)
    elif root in ("tmx", "xliff", "mtf") or Path(member.name).suffix.lower() in (".tbx", ".xml"):
        remedy = "Give TBX, CSV, TSV or an OmegaT glossary. A memory goes with --tm."
        raise InputError("this is not a glossary in a known format", remedy, path=member.label)
    else:
        yield from _table_terms(read_table(member.read_whole(), member.label, reading), reading)


def _table_terms(table: Table, reading: Reading) -> Iterator[Term]:
    if table.width == 1:
        yield from (Term(row.cells[0], row.cells[0]) for row in table.rows)
        return
    for _, source_column, target_column in language_columns(table, reading):
        if not table.header and table.rows and all(row.cells[0].isdecimal() for row in table.rows[1:] or table.rows):
            cause = "the first column holds numbers, and no header says where the terms are"
            raise InputError(cause, "Head two columns with language tags such as en and de.", path=table.label)
        for row in table.rows:
            source, target = row.cell(source_column), row.cell(target_column)
            notes = _notes(table, row, (source_column, target_column))
            if source and any(_KEEP.fullmatch(cell) for cell in [target, *notes]):
                yield Term(source, source)
            elif any(_REJECTED.fullmatch(note) for note in notes):
                reading.skip("marked as deprecated or forbidden", table.label, row.line)
            elif not source or not target:
                reading.skip("with an empty source or target", table.label, row.line)
            else:
                yield Term(source, target)


def _notes(table: Table, row: Row, term_columns: tuple[int, int]) -> list[str]:
    """The row's other cells. A yes or no is spelled out with the heading of its column."""
    notes = []
    for column, cell in enumerate(row.cells):
        heading = table.header[column] if column < len(table.header) else ""
        if column not in term_columns:
            notes.append(_spelled_out(heading, cell))
    return notes


def _spelled_out(name: str, value: str) -> str:
    if name.lower() in ("translate", "translatable") and value.lower() in _NO:
        return "do not translate"
    return name if value.lower() in _YES else value


def _entry_terms(entry: Element, label: str, reading: Reading) -> Iterator[Term]:
    line = cast(int, entry.sourceline)
    sections = [child for child in entry if local_name(child) in ("langSet", "langSec")]
    tags = [section.get(XML_LANG) or section.get("lang") or "" for section in sections]
    choices = reading.choose(tags)
    source_tag = best_match(reading.wanted.source or "", tags)
    if source_tag is not None and any(_KEEP.fullmatch(note) for note in _remarks(entry)):
        yield from (Term(text, text) for text in _terms_in(sections[tags.index(source_tag)], any_status=True))
    elif not choices:
        reading.skip(reading.lacks(), label, line)
    else:
        sources = _terms_in(sections[choices[0].source], any_status=True)
        targets = _terms_in(sections[choices[0].target], any_status=False)
        if not sources or not targets:
            reading.skip("with no term, or only deprecated or forbidden ones, on one side", label, line)
        yield from (Term(source, target) for source in sources for target in targets)


def _terms_in(section: Element, *, any_status: bool) -> list[str]:
    preferred: list[str] = []
    others: list[str] = []
    for group in section:
        term = next((element for element in group.iter() if local_name(element) == "term"), None)
        text = "" if term is None else _text(term)
        remarks = _remarks(group)
        if text and (any_status or not any(_REJECTED.fullmatch(remark) for remark in remarks)):
            is_preferred = any(remark.lower().startswith("preferred") for remark in remarks)
            (preferred if is_preferred else others).append(text)
    return preferred + others


def _remarks(parent: Element) -> list[str]:
    kinds = ("termNote", "descrip", "admin", "note", "administrativeStatus")
    return [_spelled_out(child.get("type", ""), _text(child)) for child in parent.iter() if local_name(child) in kinds]


def _text(element: Element) -> str:
    return re.sub(r"[ \t\r\n]+", " ", "".join(map(str, element.itertext()))).strip()
