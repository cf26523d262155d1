"""Write a report as CSV that Excel opens, as JSON, or as one page that needs no network."""

import base64
import csv
import hashlib
import io
import json
from itertools import groupby
from pathlib import Path

import jinja2
from markupsafe import Markup

from ebmt_cat.formats.files.atomic import write_bytes
from ebmt_cat.reports.charts import bar_chart, line_chart
from ebmt_cat.reports.layout import Report, Table, Value, shown

# A page lists no more than this of a table, or of each group in one. CSV and JSON have every row.
PAGE_ROWS = 200

_TEMPLATES = Path(__file__).with_name("templates")
_FORMULA_SIGNS = tuple("=+-@＝＋－＠")


def write_report(report: Report, path: Path) -> None:
    """The suffix of the path chooses the format: .csv, .json or else HTML."""
    if path.suffix.lower() == ".csv":
        write_bytes(path, as_csv(report).encode("utf-8-sig", "replace"))
    elif path.suffix.lower() == ".json":
        write_bytes(path, json.dumps(report.as_json(), ensure_ascii=False, indent=2).encode("utf-8", "replace"))
    else:
        helpers = {"shown": shown, "groups": _groups, "bar_chart": bar_chart, "line_chart": line_chart}
        write_page(path, "report", report=report, most_rows=PAGE_ROWS, **helpers)


def write_page(path: Path, name: str, **values: object) -> None:
    """Fill a template. The page's policy forbids every request, and every script but the template's own."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    style = "".join((_TEMPLATES / f"{part}.css").read_text("utf-8") for part in ("page", name))
    script_file = _TEMPLATES / f"{name}.js"
    script = script_file.read_text("utf-8") if script_file.exists() else ""
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = environment.get_template(f"{name}.html").render(
        style=Markup(style), script=Markup(script), script_digest=digest, **values
    )
    write_bytes(path, page.encode("utf-8", "replace"))


def as_csv(report: Report) -> str:
    """The figures, each table under its title and then the advice, with an empty row between."""
    rows: list[list[Value]] = [[report.title, report.subject]]
    rows += [[remark] for remark in report.remarks]
    rows += [[]]
    rows += [[_with_unit(figure.label, figure.unit), figure.value] for figure in report.figures]
    for table in report.tables:
        rows += [[], [table.title], [_with_unit(column.label, column.unit) for column in table.columns]]
        rows += map(list, table.rows)
    if report.advice:
        rows += [[], ["What to do"]]
        rows += map(list, report.advice)
    text = io.StringIO()
    # Where Excel divides at semicolons, only a quoted cell stays whole.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue()


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit.strip()})" if unit else label


def _cell(value: Value) -> Value:
    if isinstance(value, str) and (value.lstrip().startswith(_FORMULA_SIGNS) or value.startswith(("\t", "\r"))):
        return f"'{value}"
    return value


def _groups(table: Table) -> list[tuple[str, list[list[Value]]]]:
    """The rows under each value of the grouping column, without that column."""
    place = [column.key for column in table.columns].index(table.group)
    return [
        (table.columns[place].shown(name), [[*row[:place], *row[place + 1 :]] for row in rows])
        for name, rows in groupby(table.rows, lambda row: row[place])
    ]
