"""The numbers in a block of cells. Each distinct cell is parsed once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from exactsink.arithmetic.rationals import Floats, Indices, Mask, Objects, Rational, objects
from exactsink.errors import InputError
from exactsink.formats.grid import Grid, Row
from exactsink.formats.numerals import Cell, find_decimal_mark, parse_cell


@dataclass(frozen=True)
class CellValues:
    """A cell that is no number keeps its error for later: it may turn out to lie outside the data."""

    distinct: Objects  # a Rational or an InputError each; the first is that of a blank cell
    which: Indices  # for each cell, its position in `distinct`
    cells: list[Cell]  # what each of `distinct` was read from
    how: tuple[str, ...]

    def typed(self, value: Rational) -> Cell:
        return next((cell for cell, own in zip(self.cells, self.distinct, strict=True) if own == value), None)

    def at(self, i: int, j: int) -> Rational | InputError:
        return self.distinct[self.which[i, j]]

    def blank(self) -> Mask:
        return np.equal(self.which, 0)

    def failed(self) -> Mask:
        return self._failures[self.which]

    def approximate(self) -> Floats:
        """Good enough to see which lines add up. NaN where there is no number."""
        return np.array([_to_float(value) for value in self.distinct])[self.which]

    def nonzero(self, block: Any) -> tuple[Indices, Indices, Objects]:
        which = self.which[block]
        row, col = np.nonzero(self.distinct.astype(bool)[which])
        return row, col, self.distinct[which[row, col]]

    @cached_property
    def _failures(self) -> Mask:
        return np.array([isinstance(value, InputError) for value in self.distinct])


def parse_cells(grid: Grid, rows: Sequence[Row], columns: Sequence[int], decimal: str | None) -> CellValues:
    positions: dict[Cell, int] = {"": 0}
    found = (positions.setdefault(row.at(j), len(positions)) for row in rows for j in columns)
    which = np.fromiter(found, dtype=np.intp).reshape(len(rows), len(columns))

    def place(cell: Cell) -> str:
        i, j = np.argwhere(which == positions[cell])[0]
        return grid.place(rows[i], columns[j])

    how: tuple[str, ...] = ("decimal commas",) if decimal == "," else ()
    if decimal is None:
        decimal, how = find_decimal_mark(positions, place, points_may_group=grid.delimiter == ";")
    return CellValues(objects(_value_or_error(cell, decimal) for cell in positions), which, list(positions), how)


def _value_or_error(cell: Cell, decimal: str) -> Rational | InputError:
    try:
        return parse_cell(cell, decimal)
    except InputError as error:
        return error.with_traceback(None)


def _to_float(value: Rational | InputError) -> float:
    try:
        return math.nan if isinstance(value, InputError) else float(value)
    except OverflowError:
        return math.nan
