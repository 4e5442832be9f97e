"""pandas DataFrames as tables, so that margins, blanks and long form mean what they do in a file."""

import math
from dataclasses import replace
from numbers import Number
from typing import Any

from exactsink.formats.grid import Grid, collect_rows, tidy
from exactsink.formats.numerals import Cell, Kind, kind_of
from exactsink.formats.options import Options


def is_frame(thing: object) -> bool:
    return hasattr(thing, "columns") and hasattr(thing, "iloc")


def read_frame(frame: Any, options: Options) -> tuple[Grid, Options]:
    """The cells as `to_csv` would lay them out, and the options with what the frame says of its labels."""
    has_index, has_columns = (list(axis) != list(range(len(axis))) for axis in (frame.index, frame.columns))
    # As objects, so that an integer column beside a float one is not rounded.
    records = [[_cell(value) for value in line] for line in frame.astype(object).to_numpy().tolist()]
    first_is_text = bool(frame.size) and all(kind_of(record[0]) is Kind.TEXT for record in records)
    # Filtering leaves an index of leftover numbers, which are not labels if a column holds those.
    has_index &= not (options.long or (first_is_text and frame.index.dtype.kind == "i"))
    if has_index:
        records = [[str(label), *record] for label, record in zip(frame.index, records, strict=True)]
    if has_columns:
        records.insert(0, [""] * has_index + [str(label) for label in frame.columns])
    labels = ("none", "rows", "cols", "both")[(has_index or first_is_text) + 2 * has_columns]
    totals = "none" if labels == "none" else None
    options = replace(options, labels=options.labels or labels, totals=options.totals or totals)
    return Grid(collect_rows(records), ("a table",)), options


def _cell(value: Any) -> Cell:
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, Number) or hasattr(value, "_mpf_"):
        return value
    return tidy(str(value))
