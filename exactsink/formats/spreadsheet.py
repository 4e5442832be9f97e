"""One sheet of an xlsx workbook. Formulas are never evaluated; their stored results are read."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from exactsink.errors import InputError
from exactsink.formats.grid import Grid, Row, collect_rows, tidy
from exactsink.formats.numerals import UNCOMPUTED, Cell, Kind, kind_of
from exactsink.formats.sources import damaged, require_plausible_packing
from exactsink.wording import listed, quoted

_FORMULA_WITHOUT_RESULT = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^<>]*/>)\s*+(?!<(?:\w+:)?v>[^<])")


def read_sheet(data: bytes, archive: zipfile.ZipFile, sheet: str | int | None) -> Grid:
    for member in archive.infolist():
        require_plausible_packing(member.compress_size, member.file_size)
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            "reading a workbook needs openpyxl. Install it or the extra xlsx, or save the sheet as CSV."
        ) from None

    def workbook(results: bool) -> Any:
        return closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False))

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no numbers
            with workbook(results=True) as book:
                chosen = _choose(book.worksheets, sheet)
                rows = collect_rows(_records(chosen))
            if _may_lack_results(archive):
                with workbook(results=False) as book:
                    rows = _mark_uncomputed(rows, book[chosen.title])
    except InputError:
        raise
    except Exception as error:  # openpyxl lets every kind of error from zip and XML through
        raise damaged("workbook") from error
    return Grid(rows, (f"sheet {quoted(chosen.title)} of a workbook",))


def _choose(sheets: list[Any], wanted: str | int | None) -> Any:
    if wanted is None:
        visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
        candidates = visible if len(visible) == 1 else [sheet for sheet in visible if _has_table(sheet)]
        if len(candidates) == 1:
            return candidates[0]
        cause, sheets = "the workbook has several sheets", candidates or visible
    else:
        by_name = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
        by_name |= {tidy(sheet.title).casefold(): sheet for sheet in sheets}
        if found := by_name.get(tidy(str(wanted)).casefold()):
            return found
        cause = f"there is no sheet {quoted(str(wanted))}"
    names = listed([quoted(sheet.title) for sheet in sheets[:10]], len(sheets))
    raise InputError(f"{cause}. Use --sheet to choose among {names}.")


def _has_table(sheet: Any) -> bool:
    """A cover sheet may hold a year or a version, but not several numbers."""
    numbers = 0
    for row in collect_rows(_records(sheet, last_row=200)):
        numbers += sum(kind_of(cell) is Kind.NUMBER for cell in row.cells)
    return numbers > 1


def _records(sheet: Any, last_row: int | None = None) -> Iterator[list[Cell]]:
    sheet.reset_dimensions()  # some programs declare the wrong size
    for cells in sheet.iter_rows(max_row=last_row):
        values = [_value(cell) for cell in cells]
        yield values[: Row(0, values).extent]


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        # An empty text result is a result; the space tells it from a formula that has none.
        return " " if cell.data_type == "str" else ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        # The shortest decimal is what was typed, and what the same sheet says when saved as CSV.
        return Decimal(repr(value).removesuffix(".0")) if math.isfinite(value) else str(value)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return tidy(str(value))


def _may_lack_results(archive: zipfile.ZipFile) -> bool:
    sheets = (name for name in archive.namelist() if "worksheets/" in name)
    return any(_FORMULA_WITHOUT_RESULT.search(archive.read(name)) for name in sheets)


def _mark_uncomputed(rows: list[Row], sheet: Any) -> list[Row]:
    """A formula that no spreadsheet has computed looks blank, and a blank would be read as zero."""
    cells_of = dict(rows)
    sheet.reset_dimensions()
    for number, cells in enumerate(sheet.iter_rows(), 1):
        for col in (col for col, cell in enumerate(cells) if cell.data_type == "f"):
            values = cells_of.setdefault(number, [])
            values.extend([""] * (col + 1 - len(values)))
            values[col] = {"": UNCOMPUTED, " ": ""}.get(values[col], values[col])
    return [Row(number, cells_of[number]) for number in sorted(cells_of)]
