"""Read CSV and TSV as people and spreadsheets save them: any separator or encoding, a title, empty rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import decode
from ebmt_cat.formats.memories.reading import Choice, Reading, Wanted
from ebmt_cat.model import LanguagePair
from ebmt_cat.text.language_names import language_named
from ebmt_cat.text.languages import compatible

_SEPARATORS = "\t;,|"  # the rarer a character is in prose, the likelier it is the separator
_SAMPLE_ROWS = 200
_MAX_TITLE_ROWS = 5
_MAX_CELL_CHARACTERS = 2**23
_SOURCE = re.compile(r"(source|src|original|msgid|quell(e|text)|ausgangstext)([ _-]?(text|term|segment|string))?|term")
_TARGET = re.compile(
    r"(target|tgt|trg|translation|msgstr|ziel|übersetzung|traduction)([ _-]?(text|term|segment|string))?"
)
_WORDFAST_COUNT = re.compile(r"%TU=[0-9]+", re.IGNORECASE)
_EMPTY_SECOND_CELL = re.compile(r"[^\s;,][\t;,]+ *$", re.MULTILINE)
_FORMULA = tuple("=+-@")

_HeaderTest = Callable[[list[str]], bool]


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed; the last is never empty

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True, slots=True)
class Table:
    label: str
    header: list[str]  # empty if there is none
    rows: list[Row]  # those below the header
    width: int  # of the header, or else of most rows
    is_delimited: bool = True  # so that a surplus cell may come from a separator in the text


def read_table(data: bytes, label: str, reading: Reading, is_header: _HeaderTest | None = None) -> Table:
    """The rows of a file. By default its header is a row near the top that names languages, or source and target."""
    text = decode(data, label, languages=filter(None, reading.wanted), warn=reading.warn).text
    if "\0" in text:
        raise InputError("this is not a text file", "Give TMX, or save the table as CSV (UTF-8).", path=label)
    csv.field_size_limit(max(csv.field_size_limit(), _MAX_CELL_CHARACTERS))

    def fit(separator: str) -> tuple[bool, float]:
        rows = list(islice(_rows(csv.reader(io.StringIO(text[: 2**18]), **_dialect(separator))), _SAMPLE_ROWS))
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        regular = widths.total() if separator == "\t" else max(widths.values(), default=0)
        return _header_place(rows, reading, is_header) is not None, regular / max(len(rows), 1)

    if hint := re.match(r'"?sep=(.)"?[;,\t]*\n', text):  # Excel's way to name the separator
        separator, text = hint[1], "\n" + text[hint.end() :]
    else:
        separator = max(_SEPARATORS, key=fit)
    table = table_of(_all_rows(text, separator, label), label, reading, is_header)
    # Terms that await their translations are no list of one column.
    is_awaiting = table.width == 1 and 2 * len(_EMPTY_SECOND_CELL.findall(text)) > len(table.rows)
    return replace(table, width=2) if is_awaiting else table


def table_of(rows: list[Row], label: str, reading: Reading, is_header: _HeaderTest | None = None) -> Table:
    for row in rows[: _MAX_TITLE_ROWS + 1]:
        if any(map(_WORDFAST_COUNT.fullmatch, row.cells)):  # its columns of language tags would pass for the text
            cause = "this is a Wordfast memory that a spreadsheet has saved in another format"
            raise InputError(cause, "Save it as Unicode text, with tabs.", path=label, line=row.line)
    place = _header_place(rows, reading, is_header)
    if place is None:
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        return Table(label, [], rows, widths.most_common(1)[0][0] if widths else 1)
    for row in rows[:place]:
        if len(row.cells) >= len(rows[place].cells):
            reading.skip("above the header row", label, row.line)
    return Table(label, rows[place].cells, rows[place + 1 :], len(rows[place].cells))


def language_columns(table: Table, reading: Reading) -> list[Choice]:
    """The pairs of columns to read. Unless the header names languages, they are taken to be the wanted ones."""
    tags = _languages(table.header, reading.wanted)
    if len(set(tags) - {""}) > 2 and "id" not in reading.wanted:
        tags = ["" if tag == "id" else tag for tag in tags]  # a column of keys, far more often than Indonesian
    if len(set(tags) - {""}) > 1:
        return reading.choose(tags)
    source, target = reading.wanted
    if not source or not target:
        cause = "the table does not say which languages it holds"
        remedy = "Give --source-lang and --target-lang, or head its columns with tags such as en and de."
        raise InputError(cause, remedy, path=table.label)
    return [Choice(LanguagePair(source, target), *(_named_columns(table.header) or (0, 1)))]


def names_languages(table: Table, reading: Reading) -> bool:
    return len(set(_languages(table.header, reading.wanted)) - {""}) > 1


def trimmed(cells: list[str]) -> list[str]:
    """The cells without white space around them, and without the empty ones at the end."""
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return [cell[1:] if cell[:1] == "'" and cell[1:2] in _FORMULA else cell for cell in cells]


def as_cell(text: str) -> str:
    """Text that a spreadsheet will not take for a formula. `read_table` undoes this."""
    return f"'{text}" if text.startswith(_FORMULA) else text


def _dialect(separator: str) -> dict[str, Any]:
    return {"delimiter": separator, "skipinitialspace": True}


def _rows(reader: Any) -> Iterator[Row]:
    line = 1
    for raw in reader:
        cells = trimmed(raw)
        is_comment = line == len(cells) == 1 and cells[0].startswith("#")  # OmegaT starts a glossary with one
        if cells and not is_comment:
            yield Row(line, cells)
        line = reader.line_num + 1


def _all_rows(text: str, separator: str, label: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), strict=True, **_dialect(separator))
    try:
        return list(_rows(reader))
    except csv.Error as error:
        if separator == "\t" and "limit" not in str(error):  # outside spreadsheets, TSV has no quoting
            return list(_rows(csv.reader(io.StringIO(text), quoting=csv.QUOTE_NONE, **_dialect(separator))))
        remedy = "Put a cell that holds a quotation mark in quotation marks, and double those inside it."
        raise InputError(f"the table cannot be read ({error})", remedy, path=label, line=reader.line_num) from None


def _header_place(rows: list[Row], reading: Reading, is_header: _HeaderTest | None) -> int | None:
    for place, row in enumerate(rows[: _MAX_TITLE_ROWS + 1]):
        at_top = all(len(above.cells) < len(row.cells) for above in rows[:place])
        if is_header(row.cells) if is_header else _is_header(row.cells, reading.wanted, at_top):
            return place
    return None


def _languages(cells: list[str], wanted: Wanted) -> list[str]:
    expected = tuple(filter(None, wanted))
    return [(language_named(" ".join(cell.split()), expected) or "") if len(cell) < 60 else "" for cell in cells]


def _named_columns(cells: list[str]) -> tuple[int, int] | None:
    source, target = (
        next((place for place, cell in enumerate(cells) if name.fullmatch(cell.lower())), None)
        for name in (_SOURCE, _TARGET)
    )
    return None if source is None or target is None else (source, target)


def _is_header(cells: list[str], wanted: Wanted, at_top: bool) -> bool:
    tags = set(_languages(cells, wanted)) - {""}
    # Further down, "it, es" is more likely an English word and its German than a heading.
    expected = at_top or any(compatible(tag, side) for tag in tags for side in wanted if side)
    return _named_columns(cells) is not None or (len(tags) > 1 and expected)
