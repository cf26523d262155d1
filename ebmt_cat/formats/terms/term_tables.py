"""The terms in a table, from a text file or a sheet. `|` or `;` divides synonyms, and `|` their notes."""

import re
from collections.abc import Iterator

from ebmt_cat.errors import InputError
from ebmt_cat.formats.memories.reading import Reading
from ebmt_cat.formats.memories.tables import Row, Table, language_columns
from ebmt_cat.formats.terms.marks import KEEP, REJECTED, spelled_out
from ebmt_cat.model import Term

# Not the semicolon that ends an entity, as in "R&amp;D".
_BETWEEN_SYNONYMS = re.compile(r"\||(?<!&amp)(?<!&nbsp);")
MAX_SYNONYMS = 50  # more parts than this are no list of synonyms, and every pair of them would be a term


def table_terms(table: Table, reading: Reading) -> Iterator[Term]:
    if table.width == 1:
        yield from (Term(row.cells[0], row.cells[0]) for row in table.rows)
        return
    for _, source_column, target_column in language_columns(table, reading):
        if not table.header and table.rows and all(row.cells[0].isdecimal() for row in table.rows[1:] or table.rows):
            cause = "the first column holds numbers, and no header says where the terms are"
            raise InputError(cause, "Head two columns with language tags such as en and de.", path=table.label)
        for row in table.rows:
            yield from _row_terms(table, row, (source_column, target_column), reading)


def _row_terms(table: Table, row: Row, columns: tuple[int, int], reading: Reading) -> Iterator[Term]:
    source, target = map(row.cell, columns)
    if " | " in source and " | " in target:  # a path through menus
        sources, targets = [source], [target]
    else:
        sources, targets = _synonyms(source), _synonyms(target)
    notes = [_notes(table, row, columns, place) for place in range(len(targets))]
    allowed = [text for text, own in zip(targets, notes, strict=True) if not any(map(REJECTED.fullmatch, own))]
    if source and any(map(KEEP.fullmatch, [target, *notes[0]])):
        yield from (Term(text, text) for text in sources)
    elif not allowed:
        reading.skip("marked as deprecated, forbidden or not approved", table.label, row.line)
    elif not source or not target:
        reading.skip("with an empty source or target", table.label, row.line)
    elif source == target:
        yield from (Term(text, text) for text in allowed)
    else:
        yield from (Term(one, other) for one in sources for other in allowed)


def _synonyms(cell: str) -> list[str]:
    parts = [part.strip() for part in _BETWEEN_SYNONYMS.split(cell)]
    return parts if all(parts) and len(parts) <= MAX_SYNONYMS else [cell]


def _notes(table: Table, row: Row, term_columns: tuple[int, int], synonym: int) -> list[str]:
    """What the row's other cells say of one of its targets. A cell without `|` speaks of them all."""
    notes = []
    for column, cell in enumerate(row.cells):
        heading = table.header[column] if column < len(table.header) else ""
        parts = cell.split("|")
        if column not in term_columns:
            notes += [spelled_out(heading, part) for part in (parts[synonym : synonym + 1] if parts[1:] else parts)]
    return notes
