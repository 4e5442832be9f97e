"""The read-only sparse matrix in which users get A, the iterates and the limit."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, Generic, TypeVar, overload

import numpy as np

from exactsink.arithmetic.enclosure import Enclosure, number_text
from exactsink.arithmetic.rationals import Indices, Objects, objects, to_rational
from exactsink.problem.entries import Entries
from exactsink.wording import counted

Number = TypeVar("Number")


class SparseMatrix(Generic[Number]):
    """`matrix[i, j]` is an entry, `matrix[i]` a row, and `matrix.items()` the nonzero entries."""

    def __init__(
        self, shape: tuple[int, int], row: Indices, col: Indices, stored: Objects, convert: Callable[[Any], Number]
    ) -> None:
        self.shape = shape
        self._row, self._col, self._stored, self._convert = row, col, stored, convert

    def items(self) -> Iterator[tuple[tuple[int, int], Number]]:
        places = zip(self._row.tolist(), self._col.tolist(), strict=True)
        return zip(places, map(self._convert, self._stored), strict=True)

    def tolist(self) -> list[list[Number]]:
        return list(self)

    def as_entries(self) -> Entries:
        return Entries(self.shape, self._row, self._col, objects(to_rational(v) for _, v in self.items()))

    @overload
    def __getitem__(self, key: int) -> list[Number]: ...
    @overload
    def __getitem__(self, key: tuple[int, int]) -> Number: ...
    def __getitem__(self, key: int | tuple[int, int]) -> list[Number] | Number:
        i = range(self.shape[0])[key[0] if isinstance(key, tuple) else key]
        start, stop = np.searchsorted(self._row, [i, i + 1])
        zero = self._convert(to_rational(0))
        if isinstance(key, tuple):
            j = range(self.shape[1])[key[1]]
            at = start + np.searchsorted(self._col[start:stop], j)
            return self._convert(self._stored[at]) if at < stop and self._col[at] == j else zero
        line = [zero] * self.shape[1]
        for at in range(start, stop):
            line[self._col[at]] = self._convert(self._stored[at])
        return line

    def __iter__(self) -> Iterator[list[Number]]:
        return (self[i] for i in range(self.shape[0]))

    def __len__(self) -> int:
        return self.shape[0]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, SparseMatrix):
            return self.shape == other.shape and list(self.items()) == list(other.items())
        return self.tolist() == other

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        n, m = self.shape
        if n * m > 100:
            return f"<{n:,} x {m:,} matrix with {counted(len(self._row), 'entry', 'entries')}>"
        lines = (", ".join(map(_entry_text, line)) for line in self)
        return "[" + ",\n ".join(f"[{line}]" for line in lines) + "]"


def _entry_text(value: Any) -> str:
    if isinstance(value, Fraction):
        return number_text(value).replace(",", "")
    return value.text(12) if isinstance(value, Enclosure) else str(value)
