"""Read a CSV file, a TSV file or a workbook as a memory: two columns, or any number under a header."""

from collections.abc import Iterator

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import Member
from ebmt_cat.formats.memories.reading import Reading, Unit
from ebmt_cat.formats.memories.sheets import read_workbook
from ebmt_cat.formats.memories.tables import Table, language_columns, read_table
from ebmt_cat.model import Example


def read_table_memory(member: Member, reading: Reading) -> Iterator[Unit]:
    return _units(read_table(member.read_whole(), member.label, reading), member.name, reading)


def read_workbook_memory(member: Member, reading: Reading) -> Iterator[Unit]:
    try:
        return iter([unit for table in read_workbook(member, reading) for unit in _units(table, member.name, reading)])
    except InputError as error:
        if member.is_named:
            raise
        # It may be no memory at all, and must not cost the user those beside it.
        reading.warn(str(error))
        return iter(())


def _units(table: Table, origin: str, reading: Reading) -> Iterator[Unit]:
    if not table.rows:
        return
    if table.width == 1 or (2 * sum(len(row.cells) > 1 for row in table.rows) < len(table.rows) and not table.header):
        remedy = "Give TMX, a Trados or Wordfast memory, PO, MO, or a table with a source and a target column."
        raise InputError("this is not a translation memory", remedy, path=table.label)
    if table.width > 2 and not table.header:
        cause = f"the table has {table.width} columns and no header that says which to read"
        remedy = "Head two of them with language tags such as en and de, or with source and target."
        raise InputError(cause, remedy, path=table.label, line=table.rows[0].line)
    for languages, source_column, target_column in language_columns(table, reading):
        if not table.header:
            reading.warn(f"{table.label}: it has no header, so its columns were taken as {', then '.join(languages)}.")
        sources = ["", *(row.cell(source_column) for row in table.rows), ""]
        for place, row in enumerate(table.rows):
            previous, source, following = sources[place : place + 3]
            target = row.cell(target_column)
            if table.is_delimited and len(row.cells) > table.width:
                reading.skip("with more cells than the other rows", table.label, row.line)
            elif not source or not target:
                reading.skip("with an empty source or target", table.label, row.line)
            else:
                yield languages, Example((source,), (target,), 0, origin, "", previous, following)
