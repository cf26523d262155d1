"""The cells of a workbook (.xlsx, .xlsm, .xlsb, .xls or .ods) as text, read by calamine.

A formula gives the value that was saved with it. Number formats are not applied: a date is written as in ISO 8601.
"""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import ZIP_MARKS
from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.formats.files.office import OfficeFile, has_password, refuse_encrypted
from ebmt_cat.formats.files.sheet_extent import check_extent

MAX_CELLS = 100_000_000  # calamine's own, on the rectangle from a sheet's first filled cell to its last

_MAIN_PARTS = ("xl/workbook.xml", "xl/workbook.bin")
_CELL_PARTS = (".xml", ".bin", ".rels")
_SHOWN_DIGITS = 15  # as many as a spreadsheet keeps
_LINE_END = re.compile(r"\r\n?")


class Sheet(NamedTuple):
    name: str
    is_hidden: bool
    rows: list[tuple[int, list[str]]]  # those that hold something, each with its number from 1


def read_sheets(data: bytes, label: str, warn: Warn) -> list[Sheet]:
    """The sheets that hold something, in their order."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    refuse_encrypted(data, label)
    if data.startswith(ZIP_MARKS):
        _check_parts(OfficeFile(data, label, warn))
    sheets = []
    with _plain_errors(label), CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        for place, about in enumerate(workbook.sheets_metadata):
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            cells = workbook.get_sheet_by_index(place, load_merged_cells=False)
            if cells.start is None:
                continue
            rows = [
                (number, [_text(cell) for cell in row])
                for number, row in enumerate(cells.iter_rows(), 1)
                if row.count("") < len(row)
            ]
            sheets.append(Sheet(about.name, about.visible != SheetVisibleEnum.Visible, rows))
    return sheets


def _check_parts(file: OfficeFile) -> None:
    """Unpack each part once, since calamine holds them to no limit of size."""
    is_open_document = "mimetype" in file and b"spreadsheet" in file.read("mimetype")
    if not is_open_document and not any(name in file for name in _MAIN_PARTS):
        remedy = "Save its table as CSV or .xlsx. To make a memory from two documents, use `align documents`."
        raise InputError("this is an office document or a zip, but not a workbook", remedy, path=file.label)
    for name in file.names():
        if name.endswith(_CELL_PARTS):
            check_extent(file.read(name), file.label)


@contextmanager
def _plain_errors(label: str) -> Iterator[None]:
    from python_calamine import PasswordError

    try:
        yield
    except PasswordError:
        raise has_password(label) from None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception, and its class cannot be imported
        if "limit exceeded" in str(error):
            cause = f"a sheet spans more than the limit of {MAX_CELLS:,} cells"
            raise InputError(cause, "Clear the stray cells far below or beside its table.", path=label) from None
        cause = f"this is not a workbook, or it is damaged ({str(error)[:200]})"
        raise InputError(cause, "Open it in a spreadsheet program and save it as .xlsx.", path=label) from None


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return _LINE_END.sub("\n", cell) if "\r" in cell else cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.{_SHOWN_DIGITS}g}"
    return str(cell)
