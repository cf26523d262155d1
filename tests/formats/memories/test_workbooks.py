import datetime
import io

import openpyxl
import pytest
import xlsxwriter

from ebmt_cat.errors import InputError
from ebmt_cat.formats.terms.glossary import read_glossaries
from ebmt_cat.model import Term
from tests.support.memory_files import EN_DE, PAIRS, read, saved, texts, tmx_of
from tests.support.native_files import ENCRYPTED, docx, odt, xlsx, zipped

ROWS = [("valve", "Ventil"), ("nozzle", "Düse"), ("nuts & bolts", "Muttern & Schrauben"), ("404", "404")]
HEADED = [("English", "German"), *ROWS]
FRENCH = [("valve", "vanne")]


def by_xlsxwriter(**options):
    """With a term in two fonts, a formula and a number."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, options) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, HEADED[0])
        sheet.write_rich_string(1, 0, "val", workbook.add_format({"bold": True}), "ve")
        sheet.write_formula(1, 1, '="Ven"&"til"', None, "Ventil")
        for number, row in enumerate([*ROWS[1:3], (404, 404.0)], 2):
            sheet.write_row(number, 0, row)
        sheet.write_blank(1_000_000, 16_000, None, workbook.add_format({"bg_color": "red"}))
        workbook.add_chartsheet().set_chart(chart := workbook.add_chart({"type": "bar"}))
        chart.add_series({"values": "=Sheet1!$A$5:$B$5"})
    return output.getvalue()


def ods(rows):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    cells = ["".join(cell.format(text.replace("&", "&amp;")) for text in row) for row in rows]
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in cells)
    return odt(f'<table:table table:name="Terms">{table}</table:table>', kind="spreadsheet")


SAVED_WAYS = {
    "header": xlsx({"Terms": HEADED}),
    "no header": xlsx({"Terms": ROWS, "Empty": []}),
    "source and target": xlsx({"Terms": [("Target", "Source"), *(row[::-1] for row in ROWS)]}),
    "notes between": xlsx({"Terms": [("ID", "de-DE", "Notes", "en-GB"), *((7, b, "see", a) for a, b in ROWS)]}),
    "a note beside the table": xlsx({"Terms": [*HEADED[:-1], (*ROWS[-1], "check this")]}),
    "title and margins": xlsx({"Terms": [("Our terms",), (), *((None, a, None, b) for a, b in HEADED)]}),
    "margins and no header": xlsx({"Terms": [("Our terms",), *((None, a, None, b) for a, b in ROWS)]}),
    "padded": xlsx({"Terms": [(f" {a}\u00a0", f"{b}\n") for a, b in HEADED]}),
    "repeated header": xlsx({"Terms": [*HEADED[:3], (), HEADED[0], *ROWS[2:]]}),
    "several sheets": xlsx({"Read me": [("Owner", "Sales")], "A": HEADED[:3], "B": [HEADED[0], *ROWS[2:]]}),
    "several without headers": xlsx({"Read me": [("Use these",)], "IT": ROWS[:1], "Other": ROWS[1:]}),
    "a sheet a language": xlsx({"EN-FR": FRENCH, "EN-DE": ROWS}),
    "headed for each language": xlsx({"A": [("en", "fr"), *FRENCH], "B": HEADED}),
    "hidden sheet": xlsx({"Terms": HEADED, "Old": [HEADED[0], ("valve", "Klappe")]}, hidden=["Old"]),
    "shared strings": by_xlsxwriter(),
    "inline strings": by_xlsxwriter(constant_memory=True),
    "OpenDocument": ods(HEADED),
    "CSV": "".join(f"{a};{b}\r\n" for a, b in HEADED).encode("utf-8-sig"),
}


@pytest.mark.parametrize("way", SAVED_WAYS)
def test_a_workbook_gives_the_same_however_it_was_saved(tmp_path, way):
    path = saved(tmp_path / "terms.xlsx", SAVED_WAYS[way])
    assert read_glossaries([path], EN_DE) == tuple(Term(*row) for row in ROWS)
    assert texts(read(path)) == ROWS


def test_a_sheet_or_a_row_that_is_left_out_is_named(tmp_path):
    path = saved(tmp_path / "m.xlsx", xlsx({"Notes": [("a", "b")], "Terms": [(), *HEADED, ("lid", None)]}))
    warnings = []
    read(path, warnings=warnings)
    assert 'sheet "Notes": this sheet was left out, as no header' in warnings[0]
    assert 'sheet "Terms", line 7: skipped 1 unit' in warnings[1]


def test_cells_that_are_not_text(tmp_path):
    path = saved(tmp_path / "m.xlsx", xlsx({"A": [(True, 0.1 + 0.2), (datetime.date(2026, 1, 31), 12345678901)]}))
    assert texts(read(path)) == [("TRUE", "0.3"), ("2026-01-31", "12345678901")]


def test_other_workbooks_in_a_folder_do_no_harm(tmp_path):
    saved(tmp_path / "a.tmx", tmx_of(PAIRS))
    saved(tmp_path / "b.xlsx", SAVED_WAYS["header"])
    saved(tmp_path / "invoice.xlsx", xlsx({"Bill": [("Words", 1200), ("Rate", 0.1)]}))
    saved(tmp_path / "secret.xlsx", ENCRYPTED)
    saved(tmp_path / "~$b.xlsx", "Excel's lock")
    warnings = []
    assert texts(read(tmp_path, warnings=warnings)) == PAIRS + ROWS
    assert "invoice.xlsx" in warnings[0] and "password" in warnings[2]


def with_a_stray_cell(address):
    workbook, output = openpyxl.Workbook(), io.BytesIO()
    workbook.active["A1"] = workbook.active[address] = "x"
    workbook.save(output)
    return output.getvalue()


def test_a_far_cell_that_only_has_a_format_does_no_harm(tmp_path):
    workbook = openpyxl.load_workbook(io.BytesIO(SAVED_WAYS["header"]))
    workbook.active["Z1048576"].number_format = "0.00"
    workbook.save(tmp_path / "m.xlsx")
    assert texts(read(tmp_path / "m.xlsx")) == ROWS


ODS_CELL = '<table:table-cell office:value-type="string"><text:p>x</text:p></table:table-cell>'
STRAY_IN_ODS = (
    f"<table:table><table:table-row>{ODS_CELL}</table:table-row>"
    '<table:table-row table:number-rows-repeated="1048574"><table:table-cell/></table:table-row>'
    f'<table:table-row><table:table-cell table:number-columns-repeated="25"/>{ODS_CELL}</table:table-row></table:table>'
)
REFUSED = {
    "password": (ENCRYPTED, "protected by a password"),
    "OpenDocument password": (odt("", kind="spreadsheet", manifest="<encryption-data/>"), "protected by a password"),
    "cut": (SAVED_WAYS["header"][:-100], "damaged or cut short"),
    "bad part": (zipped({"xl/workbook.xml": "<workbook"}), "not a workbook, or it is damaged"),
    "old and damaged": (ENCRYPTED[:600], "not a workbook, or it is damaged"),
    "document": (docx(""), "not a workbook.*align documents"),
    "bomb": (zipped({"xl/workbook.xml": b" " * 40_000_000}), "limit of 200 times its size"),
    "last cell": (with_a_stray_cell("XFD1048576"), "row 1,048,576 and column XFD with only 2 cells"),
    "stray cell": (with_a_stray_cell("Z1048576"), "limit of 5,000,000 cells"),
    "OpenDocument stray cell": (odt(STRAY_IN_ODS, kind="spreadsheet"), "row 1,048,576 and column Z with only 2 cells"),
    "other languages": (xlsx({"A": [("en", "fr"), *FRENCH]}), "its languages are en, fr"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_workbook_is_refused_with_its_cause(tmp_path, name):
    content, cause = REFUSED[name]
    path = saved(tmp_path / "terms.xlsx", content)
    with pytest.raises(InputError, match=cause):
        read(path)
    with pytest.raises(InputError, match=cause):
        read_glossaries([path], EN_DE)
