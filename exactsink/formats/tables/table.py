"""From a grid of cells to a matrix with its labels and its totals."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from exactsink.arithmetic.rationals import Rational, objects
from exactsink.errors import InputError
from exactsink.formats.grid import Grid, Row, crop
from exactsink.formats.options import Options
from exactsink.formats.reading import Reading
from exactsink.formats.tables.annotations import drop_units_row, join_label_columns, settle_text_on_the_right
from exactsink.formats.tables.cell_values import CellValues, parse_cells
from exactsink.formats.tables.layout import Layout, find_layout, ragged
from exactsink.formats.tables.long_form import is_long_form, read_long_form
from exactsink.formats.tables.totals import Split, find_totals
from exactsink.problem.entries import from_triplets
from exactsink.wording import counted, quoted


def read_table(grid: Grid, options: Options) -> Reading:
    grid = crop(grid, options.range)
    if options.labels is None:
        grid = settle_text_on_the_right(drop_units_row(grid))
    if options.long or is_long_form(grid):
        return read_long_form(grid, options)
    if options.labels in (None, "both", "rows"):
        grid = join_label_columns(grid)
    layout = find_layout(grid, options.labels)
    body = _read_body(grid, layout, options)
    values = body.values
    rows, cols = find_totals(values.approximate(), values.blank(), body.row_labels, body.col_labels, options.totals)
    _require_rectangle(grid, layout, rows, body.columns[cols.core[-1]] + 1 if cols.core else 0)

    def cell(i: int, j: int) -> Rational | InputError:
        value = values.at(i, j)
        if layout.body[i].at(body.columns[j]) == "":
            value = InputError("the total is missing. Give a number, or 0.")
        place = grid.place(layout.body[i], body.columns[j])
        return InputError(f"{place}: {value}") if isinstance(value, InputError) else value

    core = np.ix_(rows.core, cols.core)
    for i, j in np.argwhere(values.failed()[core])[:1]:
        raise cell(rows.core[i], cols.core[j])
    row, col, exact = values.nonzero(core)
    how = [*grid.how, _describe_labels(body), *layout.how, *values.how]
    if values.blank()[core].any():
        how.append("blanks as zeros")
    how += _describe_split(rows, body.row_labels, len(layout.body), "row")
    how += _describe_split(cols, body.col_labels, len(body.columns), "column")
    return Reading(
        from_triplets((len(rows.core), len(cols.core)), row, col, objects(exact)),
        tuple(how),
        row_labels=body.row_labels and [body.row_labels[i] for i in rows.core],
        col_labels=body.col_labels and [body.col_labels[j] for j in cols.core],
        row_totals=None if cols.total is None else [cell(i, cols.total) for i in rows.core],
        col_totals=None if rows.total is None else [cell(rows.total, j) for j in cols.core],
    )


@dataclass(frozen=True)
class _Body:
    values: CellValues
    columns: list[int]  # where each column of `values` is in the grid
    row_labels: list[str] | None
    col_labels: list[str] | None


def _read_body(grid: Grid, layout: Layout, options: Options) -> _Body:
    header, rows = layout.header, layout.body
    columns = list(range(layout.has_row_labels, layout.width))
    if header is not None:  # a column with neither heading nor content is only a spacer
        columns = [j for j in columns if any(row.at(j) != "" for row in chain([header], rows))]
    if not columns:
        raise InputError("the table has labels but no numbers. Check the file, --labels and --delimiter.")
    return _Body(
        parse_cells(grid, rows, columns, options.decimal_mark),
        columns,
        [str(row.cells[0]) for row in rows] if layout.has_row_labels else None,
        None if header is None else [str(header.at(j)) for j in columns],
    )


def _require_rectangle(grid: Grid, layout: Layout, rows: Split, needed: int) -> None:
    """In text, a short row is one that lost cells, and a long one has a delimiter too many."""
    if grid.delimiter is None or not rows.core:
        return
    data: list[Row] = [layout.body[i] for i in rows.core]
    model = layout.header or data[0]
    for row in data:
        if row.extent > len(model.cells):
            raise ragged(grid, row, model, len(model.cells))
    for row in data:
        if len(row.cells) < needed:
            raise ragged(grid, row, model, max(needed, model.extent))


def _describe_labels(body: _Body) -> str:
    sides = [side for side, labels in (("row", body.row_labels), ("column", body.col_labels)) if labels]
    return f"{' and '.join(sides) or 'no'} labels"


def _describe_split(split: Split, labels: Sequence[str] | None, count: int, side: str) -> list[str]:
    if split.suspect:
        return [f"the last {side} kept as data, though it is the sum of the others (see --totals)"]
    if split.total is None:
        return []
    name = f"{side} {quoted(labels[split.total])}" if labels else f"the last {side}"
    others = count - len(split.core) - 1
    return [f"{name} as totals" + (f", and {counted(others, 'more ' + side)} left out" if others else "")]
