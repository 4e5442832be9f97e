"""What every arithmetic offers to formulas."""

from collections.abc import Callable
from typing import Protocol, Self

from exactsink.arithmetic.enclosure import Enclosure
from exactsink.arithmetic.rationals import Floats, Indices, Mask


class Array(Protocol):
    """Numbers with a row for each iteration, or one row for all. Each result contains the true one.

    An entry that is undefined, or that may be, stays so in all results and decides nothing.
    """

    def add(self, other: Self) -> Self: ...
    def sub(self, other: Self) -> Self: ...
    def mul(self, other: Self) -> Self: ...
    def div(self, other: Self) -> Self: ...
    def power(self, exponent: Self) -> Self: ...
    def abs(self) -> Self: ...
    def log(self) -> Self: ...
    def exp(self) -> Self: ...
    def sqrt(self) -> Self: ...
    def take(self, positions: Indices) -> Self: ...
    def sums(self, starts: Indices) -> Self: ...
    def maxima(self, starts: Indices) -> Self: ...
    def sorted(self) -> Self: ...

    def nonnegative(self) -> Self:
        """The same numbers, which are known to be at least 0."""

    def previous(self, steps: int) -> Self:
        """For each row, the one `steps` above it. Callers ignore the rows that have none."""

    def divergence(self, other: Self, logs: Callable[[], tuple[Self, Self]], excess: Self, by_logs: bool) -> Self:
        """D(self‖other), given the logarithms of both and the difference of their totals."""

    def signs(self) -> tuple[Mask, Mask, Mask]:
        """Where an entry may be negative, may be zero, and may be positive."""

    def exponents_above(self) -> Floats:
        """Integers e, or infinities, with |entry| <= 2**e."""

    def row_exponents_below(self) -> Floats:
        """For each row, an e with 2**e <= its largest |entry|."""

    def is_defined(self) -> Mask: ...

    def float_bounds(self) -> tuple[Floats, Floats]:
        """Doubles below and above each entry, or NaN."""

    def slack(self, larger: Self) -> Floats:
        """A high estimate of |larger - self| / (|larger| + |self|), for ranking only."""

    def enclosure(self, row: int, position: int) -> Enclosure | None:
        """None if the entry is undefined or unbounded."""
