"""Read glossaries: TBX 2 and 3, MultiTerm XML, workbooks, CSV, TSV and OmegaT's tab-separated text.

A term is not to be translated if it is its own target, if its row or entry says so, or if it stands in a file
that has only one column. Deprecated and forbidden translations are left out.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import Member, members_of
from ebmt_cat.formats.files.decoding import Warn, ignore_warning
from ebmt_cat.formats.files.office import OFFICE_MARKS
from ebmt_cat.formats.files.safe_xml import root_name
from ebmt_cat.formats.memories.reading import Reading, Wanted
from ebmt_cat.formats.memories.sheets import read_workbook
from ebmt_cat.formats.memories.tables import read_table
from ebmt_cat.formats.terms.marks import KEEP
from ebmt_cat.formats.terms.term_tables import table_terms
from ebmt_cat.formats.terms.termbases import CONCEPTS, termbase_terms
from ebmt_cat.model import LanguagePair, Term

# A MultiTerm termbase (.sdltb) is an Access database.
_ACCESS_MARKS = (b"\0\1\0\0Standard Jet DB", b"\0\1\0\0Standard ACE DB")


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
    if root in CONCEPTS:
        yield from termbase_terms(member, root, reading)
    elif member.head.startswith(OFFICE_MARKS):
        yield from _workbook_terms(member, reading)
    elif member.is_database or member.is_wordfast_memory or member.head.startswith(_ACCESS_MARKS):
        if member.is_named:
            remedy = "Export a termbase from MultiTerm as XML. A memory goes with --tm."
            raise InputError("this is a database or a memory, not a glossary file", remedy, path=member.label)
    elif root in ("tmx", "xliff", "html", "workbook") or Path(member.name).suffix.lower() in (".tbx", ".xml"):
        remedy = "Give TBX, MultiTerm XML, a workbook, CSV, TSV or an OmegaT glossary. A memory goes with --tm."
        raise InputError("this is not a glossary in a known format", remedy, path=member.label)
    else:
        yield from table_terms(read_table(member.read_whole(), member.label, reading), reading)


def _workbook_terms(member: Member, reading: Reading) -> Iterator[Term]:
    for table in read_workbook(member, reading, is_list=KEEP.fullmatch):
        if not table.header and table.width > 1:
            source, target = reading.wanted
            reading.warn(
                f"{table.label}: it has no header, so its first columns were taken as {source}, then {target}."
            )
        yield from table_terms(table, reading)
