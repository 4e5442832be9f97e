"""Text beside a table's numbers: units under the header, remarks, and labels in unusual columns."""

import re
from dataclasses import replace

from exactsink.formats.grid import Grid, Row
from exactsink.formats.numerals import Kind, kind_of
from exactsink.formats.tables.layout import holds_data

_SAMPLE_ROWS = 100
_MOST_LABEL_COLUMNS = 4
_UNIT = re.compile(r"[-–—]?|\(\D.*\)|\[.*\]")
_REMARKS = re.compile(r"(remark|note|comment)s?", re.IGNORECASE)


def drop_units_row(grid: Grid) -> Grid:
    """A row with no label under the header, that holds dashes, brackets or one repeated word."""
    rows = grid.rows
    for index in range(1, min(len(rows) - 1, _SAMPLE_ROWS)):
        above, row, below = rows[index - 1 : index + 2]
        if holds_data(above):
            break
        if row.cells[0] != "" or above.filled < max(2, row.filled) or kind_of(below.cells[0]) is not Kind.TEXT:
            continue
        units = [cell for cell in row.cells if cell != ""]
        repeated = len(units) > 1 and len(set(units)) == 1 and kind_of(units[0]) is Kind.TEXT
        if repeated or all(_UNIT.fullmatch(str(unit)) for unit in units):
            return replace(grid, rows=rows[:index] + rows[index + 1 :], how=(*grid.how, "units skipped"))
    return grid


def settle_text_on_the_right(grid: Grid) -> Grid:
    """Last columns of text under a heading: the labels if there are none on the left, or else remarks."""
    sample = [row for row in grid.rows[:_SAMPLE_ROWS] if row.filled > 1]
    start = next((i for i, row in enumerate(sample) if Kind.NUMBER in map(kind_of, row.cells)), 0)
    if not start:
        return grid
    header, data = sample[start - 1], sample[start:]
    width = end = header.extent
    while end > 1 and _is_text_column(grid.rows[grid.rows.index(data[0]) :], header, end - 1):
        end -= 1
    if end == width or any(row.extent > width for row in data):
        return grid
    if kind_of(data[0].cells[0]) is Kind.TEXT or _REMARKS.fullmatch(str(header.cells[end])):
        rows = [Row(number, cells[:end]) for number, cells in grid.rows]
        return replace(grid, rows=[row for row in rows if row.filled], how=(*grid.how, "remarks skipped"))
    order = [*reversed(range(end, width)), *range(end)]
    # Titles and footnotes, which fill one cell, stay where they are.
    rows = [Row(row.number, [row.at(j) for j in order]) if row.filled > 1 else row for row in grid.rows]
    columns = tuple(map(grid.source_column, order))
    return replace(grid, rows=rows, columns=columns, how=(*grid.how, "labels on the right"))


def join_label_columns(grid: Grid) -> Grid:
    """Make one label of several, such as a code and a name."""
    data = [row for row in grid.rows[:_SAMPLE_ROWS] if holds_data(row) and row.extent > 3]
    count = 1
    while len(data) > 1 and count < _MOST_LABEL_COLUMNS:
        kinds = [kind_of(row.at(count)) for row in data]
        if kinds.count(Kind.TEXT) < max(2, len(data) / 2) or Kind.NUMBER in kinds:
            break
        count += 1
    if count == 1:
        return grid
    rows = [Row(number, [" ".join(map(str, cells[:count])).strip(), *cells[count:]]) for number, cells in grid.rows]
    how = (*grid.how, f"{count} columns joined as labels")
    return replace(grid, rows=rows, how=how, columns=(grid.source_column(0), grid.source_column(count)))


def _is_text_column(rows: list[Row], header: Row, col: int) -> bool:
    """One stray word in a column of blanks is more likely a typo, which should be reported."""
    texts = 0
    for row in rows:
        kind = kind_of(row.at(col))
        if kind is Kind.NUMBER:
            return False
        texts += kind is Kind.TEXT
    return texts > 1 or bool(_REMARKS.fullmatch(str(header.cells[col])))
