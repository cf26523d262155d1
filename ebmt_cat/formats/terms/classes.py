"""Read a file of equivalence classes: a table whose rows are a class, a source word and its translation."""

from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import Warn, ignore_warning, read_bytes
from ebmt_cat.formats.memories.reading import Reading, Wanted
from ebmt_cat.formats.memories.tables import language_columns, read_table
from ebmt_cat.model import ClassMember, LanguagePair

_REMEDY = "Write one member a row, as class, source word, target word: month,January,Januar."


def read_classes(path: Path, languages: LanguagePair, warn: Warn = ignore_warning) -> tuple[ClassMember, ...]:
    """The members for a language pair. Under a header, the columns may be in any order and of many languages."""
    reading = Reading(Wanted(*languages), warn)
    table = read_table(read_bytes(path), str(path), reading)
    columns = [0, 1, 2]
    if table.header:
        choices = language_columns(table, reading)
        if not choices:
            cause = f"it has no columns for {' and '.join(languages)}; its languages are {', '.join(reading.tags)}"
            raise InputError(cause, "Correct its header.", path=path)
        headings = [heading.lower() for heading in table.header]
        words = [choices[0].source, choices[0].target]
        name = headings.index("class") if "class" in headings else min({0, 1, 2}.difference(words))
        columns = [name, *words]
    members = []
    for row in table.rows:
        cells = [row.cell(column) for column in columns]
        if all(cells):
            members.append(ClassMember(cells[0].lower(), *cells[1:]))
        elif not row.cells[0].startswith("#"):
            reading.skip("without a class, a source or a target", str(path), row.line)
    if not members:
        raise InputError("the file holds no class members", _REMEDY, path=path)
    reading.report(path)
    return tuple(dict.fromkeys(members))
