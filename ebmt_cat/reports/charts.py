"""The geometry of a table's chart. The page's template draws it as SVG."""

from collections.abc import Iterable
from typing import NamedTuple

from ebmt_cat.reports.layout import Table, shown

WIDTH = 520
_LABELS, _VALUES = 130, 60  # the room to the left and right of the bars
_BAR, _GAP = 14, 12  # the height of a bar, and the room between two rows
_LEFT, _RIGHT, _TOP, _BOTTOM = 44, 490, 12, 212  # the edges of a line chart


class Mark(NamedTuple):
    x: float
    y: float
    text: str
    series: int = 0
    length: float = 0


class Drawing(NamedTuple):
    height: int
    legend: list[str]
    labels: list[Mark]  # of the rows
    marks: list[Mark]  # the bars or the points
    grid: list[Mark]


def _series(table: Table) -> tuple[list[str], list[tuple[int, int, float, str]]]:
    """The names of the drawn columns, and the series, row, size and text of each value that exists."""
    keys = [column.key for column in table.columns]
    places = [keys.index(key) for key in (table.chart.keys if table.chart else ())]
    values = [
        (series, number, float(value), shown(value, table.columns[place].unit))
        for series, place in enumerate(places)
        for number, row in enumerate(table.rows)
        if isinstance(value := row[place], int | float)
    ]
    return [table.columns[place].label for place in places], values


def bar_chart(table: Table) -> Drawing:
    legend, values = _series(table)
    if table.chart and table.chart.stacked:
        return _stacked(table, legend, values)
    pitch = _BAR * len(legend) + _GAP
    scale = _scale(size for _, _, size, _ in values)
    marks = [
        Mark(_LABELS, pitch * number + _BAR * series + _GAP / 2, text, series, round(max(size, 0) * scale, 1))
        for series, number, size, text in values
    ]
    return Drawing(pitch * len(table.rows), legend, _row_labels(table, pitch), marks, [])


def _stacked(table: Table, legend: list[str], values: list[tuple[int, int, float, str]]) -> Drawing:
    """One bar for each row. Its last part bears the total."""
    pitch = _BAR + _GAP
    totals = [sum(size for _, own, size, _ in values if own == number) for number in range(len(table.rows))]
    scale, reached, marks = _scale(totals), [0.0] * len(totals), []
    for series, number, size, _ in values:
        left, length = round(_LABELS + reached[number] * scale, 1), round(size * scale, 1)
        total = shown(round(totals[number])) if series == len(legend) - 1 else ""
        marks.append(Mark(left, pitch * number + _GAP / 2, total, series, length))
        reached[number] += size
    return Drawing(pitch * len(table.rows), legend, _row_labels(table, pitch), marks, [])


def _scale(sizes: Iterable[float]) -> float:
    return (WIDTH - _LABELS - _VALUES) / (max(sizes, default=0) or 1)


def _row_labels(table: Table, pitch: int) -> list[Mark]:
    names = [table.columns[0].shown(row[0]) for row in table.rows]
    return [Mark(_LABELS - 8, pitch * (number + 0.5), name) for number, name in enumerate(names)]


def line_chart(table: Table) -> Drawing:
    legend, values = _series(table)

    def across(number: int) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * number / max(len(table.rows) - 1, 1), 1)

    def down(share: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * share / 100, 1)

    labels = [
        Mark(across(number), _BOTTOM + 16, table.columns[0].shown(row[0])) for number, row in enumerate(table.rows)
    ]
    return Drawing(
        _BOTTOM + 46,
        legend,
        [*labels, Mark((_LEFT + _RIGHT) / 2, _BOTTOM + 36, table.columns[0].label)],
        [Mark(across(number), down(size), text, series) for series, number, size, text in values],
        [Mark(_LEFT, down(share), f"{share}%", length=_RIGHT - _LEFT) for share in range(0, 101, 25)],
    )
