"""Read a CSV or TSV file as a memory: two columns, or any number under a header that says which is which."""

from collections.abc import Iterator

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import Member
from ebmt_cat.formats.memories.reading import Reading, Unit
from ebmt_cat.formats.memories.tables import language_columns, read_table
from ebmt_cat.model import Example


def read_table_memory(member: Member, reading: Reading) -> Iterator[Unit]:
    table = read_table(member.read_whole(), member.label, reading)
    if not table.rows:
        return
    if table.width == 1 or (2 * sum(len(row.cells) > 1 for row in table.rows) < len(table.rows) and not table.header):
        remedy = "Give TMX, PO, MO, or a CSV or TSV file with a source and a target column."
        raise InputError("this is not a translation memory", remedy, path=member.label)
    if table.width > 2 and not table.header:
        cause = f"the table has {table.width} columns and no header that says which to read"
        remedy = "Head two of them with language tags such as en and de, or with source and target."
        raise InputError(cause, remedy, path=member.label, line=table.rows[0].line)
    for languages, source_column, target_column in language_columns(table, reading):
        if not table.header:
            reading.warn(f"{member.label}: it has no header, so its columns were taken as {', then '.join(languages)}.")
        sources = ["", *(row.cell(source_column) for row in table.rows), ""]
        for place, row in enumerate(table.rows):
            previous, source, following = sources[place : place + 3]
            target = row.cell(target_column)
            if len(row.cells) > table.width:
                reading.skip("with more cells than the other rows", member.label, row.line)
            elif not source or not target:
                reading.skip("with an empty source or target", member.label, row.line)
            else:
                yield languages, Example((source,), (target,), 0, member.name, "", previous, following)
