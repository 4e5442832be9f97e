"""The cells of a text file, a sheet or a DataFrame, before anything is known of their meaning."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from exactsink.errors import InputError
from exactsink.formats.numerals import Cell, Kind, kind_of
from exactsink.problem.entries import require_size
from exactsink.wording import quoted

MAX_CELLS = 20_000_000

_RANGE = re.compile(r"([A-Z]{1,4})([1-9][0-9]{0,8})?:([A-Z]{1,4})([1-9][0-9]{0,8})?")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


class Row(NamedTuple):
    number: int  # in the source, from 1
    cells: list[Cell]

    def at(self, col: int) -> Cell:
        return self.cells[col] if col < len(self.cells) else ""

    @property
    def extent(self) -> int:
        """The length without the blank cells at the end."""
        end = len(self.cells)
        while end and self.cells[end - 1] == "":
            end -= 1
        return end

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


@dataclass(frozen=True)
class Grid:
    rows: list[Row]
    how: tuple[str, ...]
    # None for a sheet or a DataFrame, where a row that stops early merely ends in blanks.
    delimiter: str | None = None
    # Where the first columns were in the source; the others follow the last of these.
    columns: tuple[int, ...] = (0,)

    @property
    def row_word(self) -> str:
        return "row" if self.delimiter is None else "line"

    def source_column(self, col: int) -> int:
        known = min(col, len(self.columns) - 1)
        return self.columns[known] + col - known

    def place(self, row: Row, col: int) -> str:
        if self.delimiter is None:
            return f"cell {_column_letters(self.source_column(col))}{row.number}"
        return f"line {row.number}, column {self.source_column(col) + 1}"


def tidy(text: str) -> str:
    """A cell without stray spaces and invisible marks, so that labels which look alike are equal."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def collect_rows(records: Iterable[list[Cell]]) -> list[Row]:
    """Number the records and keep those that have cells, stopping as soon as a limit is passed."""
    rows = []
    width = 0
    for number, cells in enumerate(records, 1):
        if cells:
            rows.append(Row(number, cells))
            width = max(width, len(cells))
        require_size(number, width or 1)
        if len(rows) * width > MAX_CELLS:
            raise InputError(f"the table has more than {MAX_CELLS:,} cells. Use long form or Matrix Market.")
    return rows


def crop(grid: Grid, cell_range: str | None) -> Grid:
    """The cells in the range, without blank rows and without the blank margin on the left."""
    if cell_range is not None:
        grid = _select(grid, cell_range)
    rows = [row for row in grid.rows if row.filled]
    if not rows:
        where = "the table" if cell_range is None else f"the range {quoted(cell_range)}"
        raise InputError(f"{where} is empty. Give at least one row and one column.")
    margin = min(next(j for j, cell in enumerate(row.cells) if cell != "") for row in rows)
    if _blank_lines_are_zeros(grid, rows, margin):
        return replace(grid, how=(*grid.how, "blank rows and columns as zeros"), rows=_with_zeros(grid.rows))
    how = grid.how
    if margin:
        rows = [Row(row.number, row.cells[margin:]) for row in rows]
        how += ("blank columns on the left skipped",)
    if rows[-1].number - rows[0].number >= len(rows):
        how += (f"blank {grid.row_word}s skipped",)
    return replace(grid, rows=rows, how=how, columns=(grid.source_column(margin),))


def _blank_lines_are_zeros(grid: Grid, filled: list[Row], margin: int) -> bool:
    """Bare numbers that form a square only together with their blank lines."""
    return (
        grid.delimiter is not None
        and all(len(row.cells) == len(grid.rows) for row in grid.rows)
        and len(filled) != max(row.extent for row in filled) - margin
        and not any(kind_of(cell) is Kind.TEXT for row in filled for cell in row.cells)
    )


def _with_zeros(rows: list[Row]) -> list[Row]:
    return [Row(row.number, [cell or "0" for cell in row.cells]) for row in rows]


def _select(grid: Grid, cell_range: str) -> Grid:
    match = _RANGE.fullmatch(re.sub(r"[$\s]", "", cell_range).upper())
    if match is None:
        raise InputError(f"--range is {quoted(cell_range)}. Give two corners as in a spreadsheet, like A1:G7.")
    left, right = sorted((_column_index(match[1]), _column_index(match[3])))
    top, bottom = sorted((int(match[2] or 1), int(match[4] or 10**9)))
    rows = [Row(number, cells[left : right + 1]) for number, cells in grid.rows if top <= number <= bottom]
    return replace(grid, rows=rows, how=(*grid.how, f"range {match[0]}"), columns=(left,))


def _column_index(letters: str) -> int:
    index = 0
    for letter in letters:
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1


def _column_letters(index: int) -> str:
    before, last = divmod(index, 26)
    return (_column_letters(before - 1) if before else "") + chr(ord("A") + last)
