"""What a report consists of. One Report is written as JSON, as CSV, as a page and to the terminal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from textwrap import wrap
from typing import NamedTuple

# None is a figure that does not exist, such as a share of nothing.
Value = str | int | float | None

_LINE_WIDTH = 79


class Column(NamedTuple):
    key: str  # in JSON
    label: str
    unit: str = ""
    names: Mapping[str, str] | None = None  # what people read in the place of some values; CSV and JSON keep those

    def shown(self, value: Value) -> str:
        return (self.names or {}).get(value, value) if isinstance(value, str) else shown(value, self.unit)


class Figure(NamedTuple):
    key: str
    label: str
    value: Value
    unit: str = ""
    headline: bool = True  # otherwise only CSV and JSON have it


class Step(NamedTuple):
    """Something that the reader should do or know, with the command for it."""

    title: str
    text: str
    command: str = ""


class Display(StrEnum):
    """How a page shows a table. CSV and JSON have them all."""

    OPEN = "open"
    FOLDED = "folded"
    OFF = "off"


class Chart(NamedTuple):
    """Some columns of a table, drawn against its first."""

    keys: tuple[str, ...]
    lines: bool = False  # for shares out of 100 that change along the rows; otherwise bars
    stacked: bool = False  # for bars that are the parts of a whole


@dataclass(frozen=True, slots=True)
class Table:
    key: str
    title: str
    note: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    chart: Chart | None = None
    brief: bool = False  # part of the terminal's summary
    group: str = ""  # the key of a column by which a page divides a long table
    display: Display = Display.OPEN


@dataclass(frozen=True, slots=True)
class Report:
    title: str
    subject: str  # what it is about: the files and the languages
    figures: Sequence[Figure]
    tables: Sequence[Table]
    remarks: Sequence[str] = ()  # what a reader should know before trusting the figures
    advice: Sequence[Step] = ()

    def as_json(self) -> dict[str, object]:
        result: dict[str, object] = {"subject": self.subject, "remarks": list(self.remarks)}
        result["advice"] = [step._asdict() for step in self.advice]
        result |= {figure.key: figure.value for figure in self.figures}
        for table in self.tables:
            keys = [column.key for column in table.columns]
            result[table.key] = [dict(zip(keys, row, strict=True)) for row in table.rows]
        return result

    def summary(self) -> list[str]:
        """The lines of the terminal's summary."""
        lines = [f"{self.title}: {self.subject}", ""]
        headlines = [figure for figure in self.figures if figure.headline]
        lines += _aligned([[figure.label, shown(figure.value, figure.unit)] for figure in headlines], ["", 0])
        for step in self.advice:
            lines += ["", step.title, *wrap(step.text, _LINE_WIDTH, initial_indent="  ", subsequent_indent="  ")]
            lines += [f"    {step.command}"] if step.command else []
        for table in self.tables:
            if table.brief and table.rows:
                body = [list(map(Column.shown, table.columns, row)) for row in table.rows]
                lines += [
                    "",
                    table.title,
                    *_aligned([[column.label for column in table.columns], *body], table.rows[0]),
                ]
        return [*lines, *(line for remark in self.remarks for line in ("", remark))]


def shown(value: Value, unit: str = "") -> str:
    """A value as people read it."""
    if value is None:
        return "-"
    if isinstance(value, str):
        return value
    return f"{value:,}{unit}"


def _aligned(rows: list[list[str]], sample: Sequence[Value]) -> list[str]:
    """Columns are set flush left where the sample row has text, and flush right where it has a number."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    formats = [f"{'<' if isinstance(value, str) else '>'}{width}" for value, width in zip(sample, widths, strict=True)]
    return ["  ".join(["", *map(format, row, formats)]).rstrip() for row in rows]
