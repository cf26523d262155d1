"""Choose the sheets of a workbook that hold translations, as tables.

Workbooks also hold instructions, lists for drop-downs and other languages. So where some sheets have a header, only
those are read; and every sheet that is left out is named.
"""

import re
from collections.abc import Callable
from dataclasses import replace

from ebmt_cat.formats.files.containers import Member
from ebmt_cat.formats.files.workbook import Sheet, read_sheets
from ebmt_cat.formats.memories.reading import Reading
from ebmt_cat.formats.memories.tables import Row, Table, names_languages, table_of, trimmed
from ebmt_cat.text.language_names import language_named
from ebmt_cat.text.languages import language_of


def read_workbook(member: Member, reading: Reading, is_list: Callable[[str], object] | None = None) -> list[Table]:
    """`is_list` says of a sheet's name that it is read even with one column and no header."""
    sheets = read_sheets(member.read_whole(), member.label, reading.warn)
    tables = [(sheet, table) for sheet in sheets if (table := _table(sheet, member.label, reading)).rows]
    shown = [table for sheet, table in tables if not sheet.is_hidden]
    # A workbook that is only met in a folder or a zip may be anything, such as an invoice.
    needs_header = not member.is_named or any(table.header for table in shown)
    needs_columns = any(table.width > 1 for table in shown)
    other_languages = _named_for_other_languages(sheets, reading)
    chosen = []
    for sheet, table in tables:
        if sheet.is_hidden:
            reason = "it is hidden"
        elif table.width == 1 and is_list and is_list(sheet.name):
            reason = ""
        elif sheet.name in other_languages and not names_languages(table, reading):
            reason = "it is named for another language"
        elif needs_header and not table.header:
            reason = "no header names its languages, or its source and target"
        elif needs_columns and table.width == 1:
            reason = "it has one column"
        else:
            reason = ""
        if reason:
            reading.warn(f"{table.label}: this sheet was left out, as {reason}.")
        else:
            chosen.append(table)
    return chosen


def _table(sheet: Sheet, label: str, reading: Reading) -> Table:
    rows = [Row(number, kept) for number, cells in sheet.rows if (kept := trimmed(cells))]
    # Margins and spacers are no columns. A title may stand in one, so rows of one cell do not count.
    filled = [[column for column, cell in enumerate(row.cells) if cell] for row in rows]
    used = sorted({column for columns in filled if len(columns) > 1 for column in columns})
    if not used:
        rows = [Row(row.line, row.cells[-1:]) for row in rows]
    elif used != list(range(len(used))):
        rows = [Row(row.line, kept) for row in rows if (kept := trimmed([row.cell(column) for column in used]))]
    table = table_of(rows, f'{label}, sheet "{sheet.name}"', reading)
    # Long tables repeat their header for each printed page or each section.
    rows = [row for row in table.rows if row.cells != table.header]
    return replace(table, rows=rows, is_delimited=False)


def _named_for_other_languages(sheets: list[Sheet], reading: Reading) -> set[str]:
    """Names count only if one is for the wanted language: alone, "IT" is more likely a subject than Italian."""
    source, target = reading.wanted
    if not source or not target:
        return set()
    named = {}
    for sheet in sheets:
        tags = [language_named(word, (source, target)) for word in re.findall(r"[^\W\d_]+", sheet.name)]
        named[sheet.name] = {language_of(tag) for tag in tags if tag} - {language_of(source)}
    others = {name for name, languages in named.items() if languages and language_of(target) not in languages}
    return others if any(language_of(target) in languages for languages in named.values()) else set()
