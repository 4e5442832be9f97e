"""Which cells of a grid are titles, labels and notes, and which are the body of the table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from exactsink.errors import InputError
from exactsink.formats.grid import Grid, Row
from exactsink.formats.numerals import Cell, Kind, kind_of
from exactsink.formats.tables.header_rows import find_header_rows, join_header_rows
from exactsink.formats.tables.totals import mentions_total
from exactsink.wording import counted, quoted

_MOST_TITLE_ROWS = 50
# What people write in the corner, above the row labels.
_CORNER = re.compile(
    r"(rows?|labels?|names?|id|index|codes?|zones?|regions?|country|sectors?|orig|origin|from|years?|ages?"
    r"|groups?|category|class|state|area|unnamed: 0)|.*\\.*",
    re.IGNORECASE,
)
_NOTE = re.compile(r"[*†©]|(sources?|notes?|footnotes?|quelle|bron|fuente|fonte) ?[:.]", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    header: Row | None
    body: list[Row]
    has_row_labels: bool
    width: int  # with the column of labels
    how: tuple[str, ...]


def find_layout(grid: Grid, labels: str | None) -> Layout:
    """`labels` is the option of that name."""
    start = _find_start(grid.rows, spaced=grid.delimiter == " ")
    end = start + find_end(grid.rows[start:])
    rows = grid.rows[start:end]
    first, width = rows[0], max(row.extent for row in rows)
    # R and pandas print a header with no corner cell.
    lacks_corner = (
        grid.delimiter is not None
        and len(rows) > 1
        and len(first.cells) == first.filled == width - 1
        and kind_of(rows[1].cells[0]) is not Kind.BLANK
        and all(len(row.cells) >= width for row in rows[1:-1] or rows[1:])
    )
    if labels is not None:
        has_header, has_row_labels = labels in ("both", "cols"), labels in ("both", "rows")
        lacks_corner &= labels == "both"
    else:
        lacks_corner &= _mostly_text(first.cells) or (
            kind_of(first.cells[0]) is not Kind.TEXT and _mostly_text([row.cells[0] for row in rows[1:]])
        )
        has_header, has_row_labels = (True, True) if lacks_corner else _find_labels(grid, rows, width)
    header = Row(first.number, ["", *first.cells]) if lacks_corner else first
    if len(rows) <= has_header or width <= has_row_labels:
        raise InputError("the table has labels but no numbers. Check the file, --labels and --delimiter.")
    below = start + has_header
    if has_header and not lacks_corner and grid.labels is None:
        span = find_header_rows(grid, start, end, has_row_labels, width)
        start, below = span.start, span.stop
        if len(span) > 1:
            header = join_header_rows(grid, grid.rows[start:below], has_row_labels, width)
    joined = (f"{below - start} header rows joined",) if below - start > 1 else ()
    how = (*joined, *describe_skipped(grid, start, end))
    return Layout(header if has_header else None, grid.rows[below:end], has_row_labels, width, how)


def describe_skipped(grid: Grid, start: int, end: int) -> tuple[str, ...]:
    skipped = ((start, "above"), (len(grid.rows) - end, "below"))
    return tuple(f"{counted(count, grid.row_word)} of text {side} it skipped" for count, side in skipped if count)


def ragged(grid: Grid, row: Row, model: Row, width: int) -> InputError:
    length = len(row.cells) if len(row.cells) < width else row.extent
    return InputError(
        f"{grid.row_word} {row.number} has {counted(length, 'cell')}, but {grid.row_word} {model.number} has "
        f"{width:,}. Give every row the same length, with 0 for no entry, or choose cells with --range."
    )


def holds_data(row: Row) -> bool:
    kinds = [kind_of(cell) for cell in row.cells[:200]]
    if kinds[0] is Kind.NUMBER and kinds.count(Kind.TEXT) <= len(kinds) / 2:
        return True
    numbers = kinds[1:].count(Kind.NUMBER) + kinds[1:].count(Kind.MISSING)
    return numbers >= max(1, kinds[1:].count(Kind.TEXT)) or kinds == [Kind.MISSING]


def _mostly_text(cells: Sequence[Cell]) -> bool:
    kinds = [kind_of(cell) for cell in cells]
    texts = kinds.count(Kind.TEXT)
    return texts > kinds.count(Kind.NUMBER) or (texts > 0 and any(map(mentions_total, cells)))


def _find_start(rows: list[Row], spaced: bool) -> int:
    """The header, or else the first row of numbers."""
    top = rows[: 2 * _MOST_TITLE_ROWS]
    data = [row for row in top if holds_data(row)]
    if not data:
        if len(rows) > 1 and rows[0].filled > 1:
            return 0  # reading the cells will name the first that is no number
        cell = next(cell for cell in rows[-1].cells if cell != "")
        raise InputError(f"there are no numbers, only text such as {quoted(str(cell))}. Check the file.")
    extents = sorted(row.extent for row in data)
    width = extents[len(extents) // 2]
    labelled = _mostly_text([row.cells[0] for row in data[len(data) // 2 :]])

    labels_width = int(labelled or _are_codes([row.cells[0] for row in data]))

    def is_header(row: Row) -> bool:
        fits = row.extent >= width - labels_width and (not spaced or row.extent <= width + 1)
        has_labels = labelled or row.cells[0] == ""
        return fits and row.filled >= min(2, width - has_labels) and (row.extent > 1 or width == 1)

    headers = [i for i, row in enumerate(top[:-1]) if is_header(row) and row.filled > 1]
    headers = [i for i in headers if top[i].cells[0] == "" or not holds_data(top[i])]

    def is_title(index: int) -> bool:
        """Even with a number in it, like "Table 1" or "Year,2020"."""
        row = top[index]
        if not holds_data(row):
            return True
        if kind_of(row.cells[0]) is not Kind.TEXT or index + 1 == len(top):
            return False
        stands_out = top[index + 1].number > row.number + 1 or (spaced and len(row.cells[0]) > 3)
        if not labelled:
            return row.extent < width or stands_out
        if row.extent < width:
            return any(index < header < index + 10 for header in headers)
        return stands_out and headers[:1] == [index + 1]

    first = next((index for index in range(len(top)) if not is_title(index)), 0)
    # Rows with a label and only blanks may stand between the header and the first number.
    for index in reversed(range(first)):
        row = top[index]
        if row.filled > 1 or row.cells[0] == "" or width == 1:
            return index if is_header(row) and not holds_data(row) else first
    return first


def find_end(rows: list[Row]) -> int:
    """Where the footnotes begin. In doubt a row stays, so that a damaged last row is reported."""
    labelled = _mostly_text([row.cells[0] for row in rows[: max(2, len(rows) // 2)]][-3:])
    end = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        row = rows[index]
        text = next(cell for cell in row.cells if cell != "")
        if kind_of(text) is not Kind.TEXT:
            break
        set_apart = row.number > rows[index - 1].number + 1
        if _NOTE.match(text) and (row.filled < rows[index - 1].filled or not text.startswith(("*", "†"))):
            end = index
        elif holds_data(row) and (labelled or not set_apart):
            break
        elif (set_apart and (row.filled == 1 or not labelled)) or (row.filled == 1 and _is_prose(text, labelled)):
            end = index
    return end


def _is_prose(text: str, labelled: bool) -> bool:
    words = text.split()
    return (
        len(words) > 5 or text.endswith(".") or ": " in text or (not labelled and len(words) > 1 and text[0].isalpha())
    )


def _find_labels(grid: Grid, rows: list[Row], width: int) -> tuple[bool, bool]:
    """Whether the first row and the first column are labels."""
    corner, across = rows[0].cells[0], rows[0].cells[1:width]
    down = [row.cells[0] for row in rows[1:]]
    if not down or not across:
        is_label = kind_of(corner) is Kind.TEXT or (corner == "" and _mostly_text(down or across))
        return (is_label and not _mostly_text(down), _mostly_text(down)) if down else (False, is_label)
    # A number in the corner counts against both, so that one typo does not make a line of labels.
    against = [corner] if kind_of(corner) is Kind.NUMBER else []
    header, row_labels = _mostly_text(against + across), _mostly_text(against + down)
    if corner == "" or _CORNER.fullmatch(str(corner)):
        if header or row_labels or (corner != "" and _are_codes(across)):
            return True, row_labels or ("" not in down and len(set(down)) == len(down))
        if _are_codes(across) and _are_codes(down) and rows[1].at(1) != "":
            return True, True
    if kind_of(corner) is not Kind.NUMBER and across == down and _rise(down) and (corner or rows[1].at(1) != ""):
        return True, True
    if min(len(across), len(down)) > 2 and _only_corner_is_blank(rows, width) and _rise(across) and _rise(down):
        return True, True
    if not header and kind_of(corner) is Kind.TEXT and Kind.TEXT in map(kind_of, across) and not row_labels:
        header = True
    if not header and _are_years(across if row_labels else [corner, *across], [row.at(1) for row in rows[1:]]):
        settled = ("both", "rows") if row_labels else ("cols", "none")
        raise _years_or_data(grid.place(rows[0], 1), across[0], "first row", *settled)
    if not row_labels and _are_years(down if header else [corner, *down], rows[1].cells[1:]):
        settled = ("both", "cols") if header else ("rows", "none")
        raise _years_or_data(grid.place(rows[1], 0), down[0], "first column", *settled)
    if header and not row_labels and len(down) > 4 and _are_codes(down):
        raise _years_or_data(grid.place(rows[1], 0), down[0], "first column", "both", "cols")
    return header, row_labels


def may_be_numbered(layout: Layout) -> bool:
    """Whether the first row and column of a table without labels look like numbers of zones."""
    if layout.header is not None or layout.has_row_labels:
        return False
    across, down = layout.body[0].cells[1 : layout.width], [row.cells[0] for row in layout.body[1:]]
    if min(len(across), len(down)) > 1 and _only_corner_is_blank(layout.body, layout.width):
        return True
    return across == down and len(down) > 2 and _rise(down)


def _only_corner_is_blank(rows: list[Row], width: int) -> bool:
    return rows[0].cells[0] == "" and sum(row.filled for row in rows) == len(rows) * width - 1


def _rise(cells: Sequence[Cell]) -> bool:
    texts = [str(cell) for cell in cells]
    numbers = list(map(float, texts)) if all(re.fullmatch(r"[0-9]{1,18}(\.[0-9]+)?", text) for text in texts) else []
    return len(numbers) > 1 and all(before < after for before, after in pairwise(numbers))


def _whole_numbers(cells: Sequence[Cell]) -> list[int]:
    texts = [str(cell) for cell in cells]
    return [int(text) for text in texts] if all(re.fullmatch("[0-9]{1,9}", text) for text in texts) else []


def _are_years(cells: Sequence[Cell], neighbours: Sequence[Cell] = ()) -> bool:
    """Whether `cells` run like years, and their neighbours are not just as much like them."""
    years = _whole_numbers(cells)
    steps = [after - before for before, after in pairwise(years)]
    in_order = all(0 < step <= 25 for step in steps) or all(-25 <= step < 0 for step in steps)
    alike = [year for year in _whole_numbers(neighbours) if 1800 <= year <= 2100]
    return (
        bool(steps) and in_order and min(years) >= 1800 and max(years) <= 2100 and not 0 < len(alike) == len(neighbours)
    )


def _are_codes(cells: Sequence[Cell]) -> bool:
    numbers = _whole_numbers(cells)
    counts_up = len(numbers) > 1 and numbers[0] <= 1 and all(b == a + 1 for a, b in pairwise(numbers))
    return counts_up or _are_years(cells)


def _years_or_data(place: str, cell: Cell, line: str, as_labels: str, as_data: str) -> InputError:
    return InputError(
        f"{place}: the {line} holds numbers like {cell}, which may be labels or data. "
        f"Use --labels {as_labels} if they are labels, or --labels {as_data} if they are data."
    )
