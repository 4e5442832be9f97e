"""A grid seen as a list of lines under one header, with what each column holds. It is the evidence for a layout."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from exactsink.errors import InputError
from exactsink.formats.grid import Grid, Row, label_of
from exactsink.formats.numerals import Cell, Kind, kind_of
from exactsink.formats.options import Options
from exactsink.formats.tables import headings
from exactsink.formats.tables.annotations import UNIT
from exactsink.formats.tables.layout import describe_skipped, find_end
from exactsink.wording import listed, quoted

_SAMPLE_CELLS, _SAMPLE_LINES = 20_000, 200
_WHOLE = re.compile("[0-9]{1,18}")
_YEAR = re.compile("(19|20)[0-9][0-9]")
_NUMBER_WITH_MARK = re.compile(r"[0-9][0-9.,]* ?[^\d\s]{1,3}")


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    heading: str
    lines: list[Row]
    sample: list[Cell]

    @cached_property
    def labels(self) -> list[str]:
        cells = [line.at(self.index) for line in self.lines]
        return list(map({cell: label_of(cell) for cell in set(cells)}.__getitem__, cells))

    @cached_property
    def count(self) -> int:
        """How many different labels it holds."""
        return len(set(self.labels))

    @property
    def repeats(self) -> bool:
        return self.count < len(self.lines)

    @cached_property
    def is_text(self) -> bool:
        """One stray word among numbers or blanks is more likely a typo, and 12kg a number, which should be reported."""
        kinds = [kind_of(cell) for cell in self.sample]
        texts = kinds.count(Kind.TEXT)
        if texts <= kinds.count(Kind.NUMBER) or texts < min(2, len(kinds)):
            return False
        return not (self.index and self._all(_NUMBER_WITH_MARK) and not self.repeats)

    @cached_property
    def is_whole(self) -> bool:
        return self._all(_WHOLE)

    @cached_property
    def is_time(self) -> bool:
        return headings.is_time(self.heading) and (self.is_text or self.is_whole)

    @cached_property
    def holds_years(self) -> bool:
        """A few years that come again and again, whatever the heading."""
        if not self._all(_YEAR) or headings.is_value(self.heading):
            return False
        return 2 * self.count <= len(self.lines) and (self.count > 1 or not self.heading)

    @property
    def has_numbers(self) -> bool:
        return any(kind_of(cell) is Kind.NUMBER for cell in self.sample)

    @property
    def is_empty(self) -> bool:
        return all(line.at(self.index) == "" for line in self.lines)

    @property
    def is_sparse(self) -> bool:
        return 2 * self.sample.count("") >= len(self.sample)

    @property
    def title(self) -> str:
        return quoted(self.heading) if self.heading else f"column {self.index + 1}"

    @property
    def name(self) -> str:
        """What --columns and --where call it."""
        return self.heading if re.fullmatch(r"[^\W\d][\w.-]{0,30}", self.heading) else str(self.index + 1)

    def _all(self, pattern: re.Pattern[str]) -> bool:
        """Blanks are excused, and so is a word in the last line, which may be a total."""
        cells = self.sample[:-1] if kind_of(self.sample[-1]) is Kind.TEXT and len(self.sample) > 1 else self.sample
        return not self.is_sparse and all(pattern.fullmatch(label_of(cell)) for cell in cells if cell != "")


@dataclass(frozen=True)
class Listing:
    grid: Grid
    header: Row | None
    lines: list[Row]
    columns: list[Column]
    how: tuple[str, ...]
    assumptions: tuple[str, ...]

    def column(self, name: str, option: str) -> Column:
        """By heading, regardless of case, or else by number from 1."""
        found = [column for column in self.columns if column.heading.casefold() == name.casefold()]
        if len(found) > 1:
            raise InputError(f"several columns are headed {quoted(name)}. Give {option} a number instead.")
        if found:
            return found[0]
        if _WHOLE.fullmatch(name) and 1 <= int(name) <= len(self.columns):
            return self.columns[int(name) - 1]
        known = [quoted(column.heading) for column in self.columns if column.heading]
        choices = f"{listed(known[:12], len(known))}, or " if known else ""
        choices += f"the numbers 1 to {len(self.columns)}"
        raise NoSuchColumn(f"there is no column {quoted(name)}. For {option} choose among {choices}.")


class NoSuchColumn(InputError):
    """An option names a column that the table lacks."""


def as_listing(grid: Grid, options: Options) -> Listing:
    start, width = _find_start(grid)
    end = start + find_end(grid.rows[start:])
    how = describe_skipped(grid, start, end)
    top, *rest = rows = grid.rows[start:end]
    if rest and grid.delimiter and len(top.cells) == top.filled == width - 1 and not _has_number(top):
        top = Row(top.number, ["", *top.cells])  # R writes no heading above its row names
    has_header, assumptions = _is_header(grid, top, rest, options)
    header, lines = (top, rest) if has_header else (None, rows)
    if header and len(lines) > 1 and all(UNIT.fullmatch(str(cell)) for cell in lines[0].cells):
        lines, how = lines[1:], (*how, "units skipped")
    names = [label_of(cell) for cell in header.cells] if header else list(grid.commented_headings)
    size = min(_SAMPLE_LINES, max(10, _SAMPLE_CELLS // width))
    spread = lines if len(lines) <= size else [*lines[: -1 : len(lines) // size], lines[-1]]
    sample = [row for row in spread if row.cells[0] != "" or _has_number(row)] or spread
    columns = [
        Column(j, names[j] if j < len(names) else "", lines, [row.at(j) for row in sample])
        for j in range(max(width, top.extent))
    ]
    return Listing(grid, header, lines, columns, how, assumptions)


def _has_number(row: Row) -> bool:
    return any(kind_of(cell) is Kind.NUMBER for cell in row.cells)


def _find_start(grid: Grid) -> tuple[int, int]:
    """The first row that is as long as most are, and that length."""
    rows = grid.rows[:_SAMPLE_LINES]
    extents = sorted(row.extent for row in rows if row.filled > 1 or _has_number(row)) or [1]
    width = extents[len(extents) // 2]
    is_spaced = grid.delimiter == " "
    full = (i for i, row in enumerate(rows) if row.filled >= min(2, width - 1) and row.extent >= width)
    start = next((i for i in full if not is_spaced or rows[i].extent == width), 0)
    if start + 2 < len(rows) and rows[start + 1].number > rows[start].number + 1 == rows[start + 2].number - 2:
        # A title may be as long as a line, but it is set apart from a header.
        start += not _has_number(rows[start]) and not _has_number(rows[start + 1])
    if (
        grid.labels is None
        and start + 2 < len(rows)
        and _spans_headings(rows[start], rows[start + 1])
        and _has_number(rows[start + 2])
    ):
        return start + 1, width
    above = rows[start - 1]
    if start and above.number + 1 == rows[start].number and above.filled >= max(2, width - 1):
        # A header without a corner, or a first line without a value.
        start -= _has_number(rows[start]) and above.extent < width
    return start, width


def _spans_headings(upper: Row, lower: Row) -> bool:
    """Names of groups, which repeat or leave blanks, above a row that has a heading for every column."""
    is_full = lower.filled == lower.extent >= upper.extent > 2
    return (
        is_full
        and len(set(upper.cells) - {""}) < lower.extent
        and not _has_number(upper)
        and not re.search("[0-9]", "".join(map(str, lower.cells)))
    )


def _is_header(grid: Grid, top: Row, rest: list[Row], options: Options) -> tuple[bool, tuple[str, ...]]:
    """Whether the first line is a header, and a line for the report where that is only likely."""
    names = [label_of(cell) for cell in top.cells[: top.extent]]
    if grid.labels is not None:
        return grid.labels in ("both", "cols") and bool(rest), ()
    if not rest or len(names) < 2:
        return False, ()
    asked = {name.casefold() for name in options.named_columns if not name.isdigit()}
    if not names[0] or asked & {name.casefold() for name in names}:
        return True, ()
    recurs = any(row.cells[0] == top.cells[0] or row.at(1) == top.cells[1] for row in rest)
    below = [[row.at(j) for row in rest[:10]] for j in range(min(len(names), _SAMPLE_LINES))]
    above_numbers = [(name, cells) for name, cells in zip(names, below, strict=False) if _are_numbers(cells)]
    if headings.are_row_and_column(*names[:2]) or any(kind_of(name) is Kind.TEXT for name, _ in above_numbers):
        return not recurs, ()  # a first entry with a mistyped value is no header
    if options.labels is not None:
        return options.labels in ("both", "cols"), ()
    if recurs or grid.graph is not None or kind_of(names[0]) is not Kind.TEXT:
        return False, ()
    if above_numbers:
        if not all(_YEAR.fullmatch(name) and not _YEAR.fullmatch(str(cells[0])) for name, cells in above_numbers):
            return False, ()
    elif any(name in row.cells for row in rest for name in names):
        return False, ()
    elif not any(_shape(name) == _shape(str(cells[0])) for name, cells in zip(names, below, strict=False)):
        if len(names) > 2 or any(map(headings.is_usual, names)):
            return True, ()
    elif all(_shape(name) == _shape(str(cells[0])) for name, cells in zip(names, below, strict=False)):
        return False, ()
    is_header = grid.delimiter != " "
    taken, other = ("a header", "--labels none if it is data") if is_header else ("data", "--labels cols for a header")
    return is_header, (f"The first {grid.row_word}, {quoted(' '.join(names))}, was taken as {taken}. Use {other}.",)


def _are_numbers(cells: Sequence[Cell]) -> bool:
    kinds = [kind_of(cell) for cell in cells]
    return kinds.count(Kind.NUMBER) >= max(1, kinds.count(Kind.TEXT))


def _shape(name: str) -> str:
    """Single letters are alike, and so are u1 and u27. Other names are like no other."""
    return "letter" if len(name) == 1 else re.sub("[0-9]+", "0", name)
