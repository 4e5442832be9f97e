"""Tables with one entry to a line: a row, a column and a value."""

import re

import numpy as np

from exactsink.arithmetic.rationals import Indices, Objects, Rational
from exactsink.errors import InputError
from exactsink.formats.grid import Grid, Row
from exactsink.formats.numerals import Kind, kind_of
from exactsink.formats.options import Options
from exactsink.formats.reading import Reading
from exactsink.formats.tables.cell_values import parse_cells
from exactsink.formats.tables.layout import ragged, strip_titles_and_notes
from exactsink.formats.tables.totals import is_total_label
from exactsink.problem.entries import from_triplets
from exactsink.wording import counted, quoted

_HEADINGS = re.compile(r"rows? col(umn)?s?|i j|orig(in)? dest(ination)?|from to|source target", re.IGNORECASE)
_SAMPLE_ROWS = 200


def is_long_form(grid: Grid) -> bool:
    """Three columns, where the headings or labels in the second one say so. Bare numbers need --long."""
    rows = [row for row in grid.rows[:_SAMPLE_ROWS] if row.filled > 1]
    if not rows or rows[len(rows) // 2].extent > 4:
        return False
    if any(row.extent == 3 and _HEADINGS.fullmatch(f"{row.at(0)} {row.at(1)}") for row in rows[:10]):
        return True
    skip = _has_running_index(rows)
    entries = [row for row in rows if row.extent == 3 + skip and kind_of(row.at(2 + skip)) is Kind.NUMBER]
    labelled = sum(kind_of(row.at(1 + skip)) is Kind.TEXT for row in entries)
    return labelled > 1 and 2 * labelled > len(entries)


def read_long_form(grid: Grid, options: Options) -> Reading:
    rows, skipped = strip_titles_and_notes(grid)
    first = int(_has_running_index(rows))
    if _is_header(grid, rows, first):
        rows = rows[1:]
    if len(rows) > 1 and is_total_label(rows[-1].at(first)) and rows[-1].at(first + 1) == "":
        rows, skipped = rows[:-1], (*skipped, "the grand total left out")
    _require_triples(grid, rows, first)
    values = parse_cells(grid, rows, [first + 2], options.decimal_mark)
    for i in np.flatnonzero(values.failed())[:1]:
        raise InputError(f"{grid.place(rows[i], first + 2)}: {values.at(int(i), 0)}")
    exact = values.distinct[values.which[:, 0]]
    find_totals = options.totals != "none"
    row_labels, row = _number_lines([str(row.cells[first]) for row in rows], find_totals)
    col_labels, col = _number_lines([str(row.cells[first + 1]) for row in rows], find_totals)
    n, m = len(row_labels), len(col_labels)
    data = (row >= 0) & (col >= 0)
    matrix = from_triplets((n, m), row[data], col[data], exact[data])
    how = [*grid.how, "long form (row, column, value)", *skipped, *values.how]
    if repeats := int(data.sum()) - len(np.unique(row[data] * m + col[data])):
        how.append(f"{counted(repeats, 'repeated cell')} added up")
    if not data.all():
        how.append(f"{counted(int((~data).sum()), grid.row_word)} as totals")
    return Reading(
        matrix,
        tuple(how),
        row_labels=None if _are_positions(row_labels) else row_labels,
        col_labels=None if _are_positions(col_labels) else col_labels,
        row_totals=_totals(row_labels, row, col, exact),
        col_totals=_totals(col_labels, col, row, exact),
    )


def _is_header(grid: Grid, rows: list[Row], first: int) -> bool:
    """A first entry with a mistyped value is no header: its labels recur, or the header is above it."""
    top = rows[0]
    if len(rows) == 1 or kind_of(top.at(first + 2)) is not Kind.TEXT:
        return False
    recurs = any(row.at(j) == top.at(j) for row in rows[1:] for j in (first, first + 1))
    under_header = any(row.number == top.number - 1 and row.filled == 3 for row in grid.rows[:_SAMPLE_ROWS])
    return not recurs and not (under_header and re.search("[0-9]", top.at(first + 2)))


def _require_triples(grid: Grid, rows: list[Row], first: int) -> None:
    for row in rows:
        if row.extent > first + 3 or "" in (row.at(first), row.at(first + 1)):
            raise InputError(
                f"{grid.row_word} {row.number}: this is not a row, a column and a value. "
                "Give those three, or choose their columns with --range, like A:C."
            )
        if grid.delimiter and len(row.cells) < first + 3:
            raise ragged(grid, row, rows[0], first + 3)


def _has_running_index(rows: list[Row]) -> bool:
    """The unnamed first column of numbers that pandas and R add."""
    return rows[0].extent == 4 and rows[0].cells[0] == "" and kind_of(rows[-1].cells[0]) is Kind.NUMBER


def _number_lines(keys: list[str], find_totals: bool) -> tuple[list[str], Indices]:
    """The labels in order of appearance, or by size if all are whole numbers; and -1 for totals."""
    labels = [key for key in dict.fromkeys(keys) if not (find_totals and is_total_label(key))]
    if all(re.fullmatch("[0-9]{1,18}", label) for label in labels):
        labels.sort(key=int)
    position = {label: index for index, label in enumerate(labels)}
    return labels, np.array([position.get(key, -1) for key in keys], dtype=np.intp)


def _are_positions(labels: list[str]) -> bool:
    return all(label == str(number) for number, label in enumerate(labels, 1))


def _totals(labels: list[str], line: Indices, across: Indices, exact: Objects) -> list[Rational | InputError] | None:
    found: dict[int, Rational | InputError] = {}
    for at in np.flatnonzero((line >= 0) & (across < 0)):
        twice = InputError(f"{quoted(labels[line[at]])} has two totals. Remove one.")
        found[int(line[at])] = twice if line[at] in found else exact[at]
    if not found:
        return None
    return [found.get(i, InputError(f"{quoted(label)} has no total. Add one.")) for i, label in enumerate(labels)]
