"""Arrays of intervals of doubles, rounded outward. Importing this module loads numba."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from flint import arb
from gmpy2 import mpq

from exactsink.arithmetic import interval_kernels as kernels
from exactsink.arithmetic.arrays import Array
from exactsink.arithmetic.balls import Ball, Balls, elementwise
from exactsink.arithmetic.enclosure import Enclosure
from exactsink.arithmetic.rationals import Floats, Indices, Mask, shifted


@dataclass(frozen=True)
class Intervals:
    """An Array of intervals. Ends are finite, or both NaN: undefined or out of range."""

    low: Floats
    high: Floats

    @staticmethod
    def around(array: Array) -> "Intervals":
        low, high = array.float_bounds()
        is_finite = np.isfinite(low) & np.isfinite(high)
        return Intervals(np.where(is_finite, low, np.nan), np.where(is_finite, high, np.nan))

    @staticmethod
    def scaled(mantissa: Floats, exponent: Indices, error: Floats | float, as_logarithm: bool = False) -> "Intervals":
        """Around mantissa * 2**exponent with a relative error for each row or for all, or around its logarithm."""
        low, high = np.empty(mantissa.shape), np.empty(mantissa.shape)
        kernel = kernels.scaled_logarithms if as_logarithm else kernels.scaled
        kernel(np.ascontiguousarray(mantissa), np.ascontiguousarray(exponent), np.full(len(low), error), low, high)
        return Intervals(low, high)

    def add(self, other: Self) -> "Intervals":
        return _outward(self.low + other.low, self.high + other.high)

    def sub(self, other: Self) -> "Intervals":
        return _outward(self.low - other.high, self.high - other.low)

    def mul(self, other: Self) -> "Intervals":
        if self.low.min() >= 0 and other.low.min() >= 0:
            return _outward(self.low * other.low, self.high * other.high)
        return self._by_corners(np.multiply, other)

    def div(self, other: Self) -> "Intervals":
        if not other.low.min() > 0:
            may_vanish = (other.low <= 0) & (other.high >= 0)
            other = type(self)(np.where(may_vanish, np.nan, other.low), np.where(may_vanish, np.nan, other.high))
        elif self.low.min() >= 0:
            return _outward(self.low / other.high, self.high / other.low)
        return self._by_corners(np.divide, other)

    def power(self, exponent: Self) -> "Intervals":
        return Intervals.around(self._balls().power(exponent._balls()))

    def abs(self) -> "Intervals":
        low, high = -self.high, -self.low
        np.maximum(np.maximum(low, self.low, out=low), 0.0, out=low)
        return Intervals(low, np.maximum(high, self.high, out=high))

    def log(self) -> "Intervals":
        low, high = np.empty(self.low.shape), np.empty(self.low.shape)
        kernels.logarithms(self.low.ravel(), self.high.ravel(), low.ravel(), high.ravel())
        return Intervals(low, high)

    def exp(self) -> "Intervals":
        """Through Arb: no claim of the paper needs it, and the platform's is not trusted."""
        return Intervals.around(
            Balls(elementwise(lambda a, b: arb(a).exp().union(arb(b).exp()), 2)(self.low, self.high))
        )

    def nonnegative(self) -> "Intervals":
        return Intervals(np.maximum(self.low, 0.0), self.high)

    def sqrt(self) -> "Intervals":
        return _outward(np.sqrt(self.low), np.sqrt(self.high))

    def take(self, positions: Indices) -> "Intervals":
        return Intervals(self.low.take(positions, axis=1), self.high.take(positions, axis=1))

    def previous(self, steps: int) -> "Intervals":
        return Intervals(shifted(self.low, steps), shifted(self.high, steps))

    def sums(self, starts: Indices) -> "Intervals":
        return Intervals(*kernels.sums(self.low, self.high, starts))

    def maxima(self, starts: Indices) -> "Intervals":
        return Intervals(kernels.maxima(self.low, starts), kernels.maxima(self.high, starts))

    def sorted(self) -> "Intervals":
        low, high = np.sort(self.low, axis=1), np.sort(self.high, axis=1)
        is_undefined = np.isnan(low[:, -1])  # NaN sorts last
        low[is_undefined] = high[is_undefined] = np.nan
        return Intervals(low, high)

    def divergence(
        self, other: Self, logs: Callable[[], tuple[Self, Self]], excess: Self, by_logs: bool
    ) -> "Intervals":
        ends = [end for side in (self, other, *logs()) for end in (side.low, side.high)]
        rows, width = max(map(len, ends)), self.low.shape[1]
        low, high = np.empty((rows, width)), np.empty((rows, width))
        if width > rows:  # a call for each row costs less than copying the constants
            for row in range(rows):
                kernels.divergence_terms(*(*(end[min(row, len(end) - 1)] for end in ends), low[row], high[row]))
        else:
            flat = (end.ravel() if len(end) == rows else np.tile(end[0], rows) for end in ends)
            kernels.divergence_terms(*(*flat, low.ravel(), high.ravel()))
        return Intervals(low, high).sums(np.array([0, width])).add(excess)

    def signs(self) -> tuple[Mask, Mask, Mask]:
        return ~(self.low >= 0), ~((self.low > 0) | (self.high < 0)), ~(self.high <= 0)

    def exponents_above(self) -> Floats:
        size = np.maximum(-self.low, self.high)
        # Near the floor of the range an overlap may be due to underflow alone, so balls should decide.
        return np.where(size > 2.0**-800, np.frexp(size)[1], np.inf)

    def row_exponents_below(self) -> Floats:
        size = kernels.maxima(np.maximum(self.low, -self.high), np.array([0, self.low.shape[1]]))[:, 0]
        return np.where(size > 0, np.frexp(size)[1] - 1, -np.inf)

    def is_defined(self) -> Mask:
        return ~np.isnan(self.low)

    def float_bounds(self) -> tuple[Floats, Floats]:
        return self.low, self.high

    def slack(self, larger: Self) -> Floats:
        slack: Floats = np.abs(larger.high - self.low) / (np.abs(larger.high) + np.abs(self.low))
        return slack

    def enclosure(self, row: int, position: int) -> Enclosure | None:
        at = min(row, len(self.low) - 1), min(position, self.low.shape[1] - 1)
        return None if np.isnan(self.low[at]) else Enclosure(mpq(float(self.low[at])), mpq(float(self.high[at])))

    def _balls(self) -> Balls:
        return Balls(elementwise(_ball_between, 2)(self.low, self.high))

    def _by_corners(self, operation: np.ufunc, other: Self) -> "Intervals":
        a, b, c, d = (operation(own, others) for own in (self.low, self.high) for others in (other.low, other.high))
        return _outward(np.minimum(np.minimum(a, b), np.minimum(c, d)), np.maximum(np.maximum(a, b), np.maximum(c, d)))


def _ball_between(low: float, high: float) -> Ball:
    if low == high:
        return arb(low)
    ball = arb(low).union(arb(high))
    return ball.nonnegative_part() if low >= 0 else ball  # a ball's radius is rounded up


def _outward(low: Floats, high: Floats) -> Intervals:
    """Takes over two new arrays. The kernel works in place, so they must not be copied on the way in."""
    low, high = np.ascontiguousarray(low), np.ascontiguousarray(high)
    kernels.round_outward(low.reshape(-1), high.reshape(-1))
    return Intervals(low, high)
