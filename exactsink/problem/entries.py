"""Any kind of matrix as a sorted list of exact nonzero entries."""

import re
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactsink.arithmetic.rationals import Indices, Objects, objects, to_rational
from exactsink.errors import InputError
from exactsink.wording import counted

MAX_LINES = 2_000_000
MAX_ENTRIES = 50_000_000

CellName = Callable[[int, int], str]


@dataclass(frozen=True)
class Entries:
    """Nonzero entries of either sign, in row-major order, each place once."""

    shape: tuple[int, int]
    row: Indices
    col: Indices
    # float64 where that holds the values exactly, which spares large matrices an object each; else mpq.
    values: Objects


def require_size(rows: int, cols: int, entries: int = 0) -> None:
    if rows <= 0 or cols <= 0:
        raise InputError("the matrix is empty. Give at least one row and one column.")
    if max(rows, cols) > MAX_LINES:
        raise InputError(f"the matrix has more than {MAX_LINES:,} rows or columns. Give a smaller one.")
    if entries > MAX_ENTRIES:
        raise InputError(f"the matrix has more than {MAX_ENTRIES:,} entries. Give a smaller or sparser one.")


def from_triplets(shape: tuple[int, int], row: Any, col: Any, values: Objects) -> Entries:
    """Sort exact values (mpq or finite float64), sum those in one place and drop zeros."""
    require_size(*shape, len(values))
    place = np.asarray(row, dtype=np.int64) * shape[1] + np.asarray(col, dtype=np.int64)
    if np.any(place[1:] <= place[:-1]):
        order = np.argsort(place, kind="stable")
        place, values = place[order], values[order]
        starts = np.flatnonzero(np.diff(place, prepend=-1))
        if len(starts) < len(place):
            place, values = place[starts], np.add.reduceat(as_rationals(values), starts)
    kept = np.flatnonzero(values)
    rows, cols = np.divmod(place[kept], shape[1])
    return Entries(shape, rows.astype(np.intp), cols.astype(np.intp), values[kept])


def as_rationals(values: Objects) -> Objects:
    if values.dtype == object:
        return values
    distinct, position = np.unique(values, return_inverse=True)
    return objects(map(mpq, distinct.tolist()))[position]


def to_entries(matrix: Any, name: CellName) -> Entries:
    if isinstance(matrix, Entries):
        return matrix
    if isinstance(matrix, str):
        return _from_rows(split_inline(matrix), name)
    if hasattr(matrix, "tocoo"):
        _require_two_axes(matrix.ndim)
        require_size(matrix.shape[0], matrix.shape[1], matrix.nnz)
        stored = matrix.tocoo()
        return _from_array_values(matrix.shape, stored.row, stored.col, stored.data, name)
    if hasattr(matrix, "todok"):  # SymPy
        cells = matrix.todok()
        row, col = [i for i, _ in cells], [j for _, j in cells]
        return from_triplets(matrix.shape, row, col, _exact(row, col, cells.values(), name))
    if hasattr(matrix, "__array__"):
        return _from_array(matrix, name)
    return _from_rows(matrix.tolist() if hasattr(matrix, "tolist") else matrix, name)


def split_inline(text: str) -> list[list[str]]:
    """The cells of '1 1; 0 1', '1,1;0,1' or '[[1, 1], [0, 1]]'."""
    body = re.sub(r"\]\s*,?\s*\[", ";", text.strip())
    for _ in range(2):
        if body.startswith("[") and body.endswith("]"):
            body = body[1:-1].strip()
    return [split_list(line) for line in re.split(r"[;\r\n]", body) if line.strip()]


def split_list(text: str) -> list[str]:
    if re.search(r"[0-9],[0-9]", text) and re.search(r"[0-9.]\s+[-+0-9.]", text):
        raise InputError(
            "both commas and spaces separate numbers here, so a comma may be a decimal or thousands mark. "
            "Use one separator, and a point for decimals."
        )
    return re.split(r"\s*,\s*|\s+", text.strip())


def is_sequence(value: Any) -> bool:
    """Whether `value` holds items in an order that means something."""
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)


def _require_two_axes(axes: int) -> None:
    if axes != 2:
        raise InputError(f"the array has {counted(axes, 'axis', 'axes')}. A matrix needs two.")


def _from_array(matrix: Any, name: CellName) -> Entries:
    array = np.asarray(matrix)
    _require_two_axes(array.ndim)
    shape = array.shape[0], array.shape[1]
    require_size(*shape)
    if np.ma.is_masked(matrix):
        i, j = np.argwhere(np.ma.getmaskarray(matrix))[0]
        raise InputError(f"{name(i, j)}: the entry is masked. Use .filled(0) to mean no entry.")
    if array.dtype.kind not in "biufc":
        return _from_rows(array, name)
    require_size(*shape, int(np.count_nonzero(array)))
    row, col = np.nonzero(array)
    return _from_array_values(shape, row, col, array[row, col], name)


def _from_array_values(shape: tuple[int, int], row: Any, col: Any, data: Objects, name: CellName) -> Entries:
    kind = data.dtype.kind
    fits_double = (kind == "f" and data.itemsize <= 8 and np.isfinite(data).all()) or (
        kind in "biu" and int(data.min(initial=0)) >= -(2**53) and int(data.max(initial=0)) <= 2**53
    )
    values = data.astype(np.float64) if fits_double else _exact(row, col, data, name)
    return from_triplets(shape, row, col, values)


def _from_rows(matrix: Any, name: CellName) -> Entries:
    if not is_sequence(matrix):
        raise InputError(f"a {type(matrix).__name__} is not a matrix. Give a list of rows or an array.")
    cells: list[Any] = []
    height = width = 0
    for line in matrix:
        height += 1
        if not is_sequence(line):
            raise InputError(f"row {height} is not a list. Give a list of rows, such as [[1, 1], [0, 1]].")
        before = len(cells)
        cells.extend(line)
        length = len(cells) - before
        if height > 1 and length != width:
            raise InputError(
                f"row {height} has {counted(length, 'entry', 'entries')}, but row 1 has {width:,}. "
                "Give every row the same length, with 0 for no entry."
            )
        width = length
        require_size(height, width, len(cells))
    require_size(height, width)
    row, col = np.divmod(np.arange(len(cells)), width)
    return from_triplets((height, width), row, col, _exact(row, col, cells, name))


def _exact(row: Any, col: Any, cells: Iterable[Any], name: CellName) -> Objects:
    values: list[Any] = []
    try:
        for cell in cells:
            values.append(to_rational(cell))
    except InputError as error:
        raise InputError(f"{name(int(row[len(values)]), int(col[len(values)]))}: {error}") from None
    return objects(values)
