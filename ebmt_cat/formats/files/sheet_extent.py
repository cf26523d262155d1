"""Refuse a sheet that is nearly all empty cells, before calamine makes room for each of them.

calamine holds the whole rectangle from a sheet's first filled cell to its last, at 32 bytes a cell. One stray cell
at Z1048576 would cost 900 MB. The XML of .xlsx and .ods is only scanned here; calamine judges whether it is sound.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ebmt_cat.errors import InputError

UNCHECKED_CELLS = 5_000_000  # 160 MB
MAX_CELLS_PER_FILLED = 20

# A cell that has an address and something in it. One that only has a format closes at once.
_FILLED_CELL = re.compile(
    rb"""<(?:\w++:)?c\s(?:[^<>]*?\s)??r=["']([A-Za-z]{1,3})([0-9]{1,9})["'][^<>]*+(?<!/)>\s*+<(?!/)"""
)
_OPEN_DOCUMENT_TAG = re.compile(rb"<table:(table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*+)>")
_REPEATED = re.compile(rb"""-repeated=["']([0-9]{1,9})""")
_LETTERS = 26


class _Extent(NamedTuple):
    rows: range  # numbered from 1
    columns: range
    filled: int


def check_extent(part: bytes, label: str) -> None:
    """`part` is any XML file of a workbook."""
    for rows, columns, filled in (*_office_extents(part), *_open_document_extents(part)):
        if len(rows) * len(columns) > max(UNCHECKED_CELLS, MAX_CELLS_PER_FILLED * filled):
            cause = (
                f"a sheet reaches row {rows[-1]:,} and column {_column_name(columns[-1])} with only {filled:,} cells "
                f"filled, which is past the limit of {UNCHECKED_CELLS:,} cells for so empty a sheet"
            )
            raise InputError(cause, "Clear the stray cells far below or beside its table.", path=label)


def _office_extents(part: bytes) -> Iterator[_Extent]:
    rows, letters, filled = set(), set(), 0
    for cell in _FILLED_CELL.finditer(part) if b"sheetData" in part else ():
        letters.add(cell[1])
        rows.add(cell[2])
        filled += 1
    if filled:
        yield _Extent(_spanning(set(map(int, rows))), _spanning(set(map(_column_number, letters))), filled)


def _open_document_extents(part: bytes) -> Iterator[_Extent]:
    """Its cells have no addresses: each row and each cell says how often it is repeated."""
    for sheet in part.split(b"</table:table>")[:-1]:
        rows: set[int] = set()
        columns: set[int] = set()
        first_row = last_row = column = filled = 0
        for tag in _OPEN_DOCUMENT_TAG.finditer(sheet):
            times = int(found[1]) if (found := _REPEATED.search(tag[2])) else 1
            if tag[1] == b"table-row":
                first_row, last_row, column = last_row + 1, last_row + times, 0
                continue
            if b"value-type" in tag[2]:
                rows.update((first_row, last_row))
                columns.update((column + 1, column + times))
                filled += 1
            column += times
        if filled:
            yield _Extent(_spanning(rows), _spanning(columns), filled)


def _spanning(numbers: set[int]) -> range:
    return range(min(numbers), max(numbers) + 1)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * _LETTERS + letter - ord("A") + 1
    return number


def _column_name(number: int) -> str:
    name = ""
    while number:
        number, letter = divmod(number - 1, _LETTERS)
        name = chr(ord("A") + letter) + name
    return name
