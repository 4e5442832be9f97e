"""Windows of iterations from the compiled kernel, with their proved error. Importing this module loads numba."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from flint import arb

from exactsink.arithmetic.balls import elementwise, to_balls
from exactsink.arithmetic.doubles import U, require_ieee
from exactsink.arithmetic.intervals import Intervals
from exactsink.arithmetic.precision import precision
from exactsink.arithmetic.rationals import Floats, Indices, Objects, Rational
from exactsink.errors import BudgetExceeded
from exactsink.formulas.evaluation import Array, Evaluator
from exactsink.iteration.kernel import DENSE_STRIDE, Numbers, Side, advance, half_step_error
from exactsink.iteration.steps import Step
from exactsink.iteration.windows import Constants
from exactsink.problem import Core

_BALL_BITS = 128
_MOST_ERROR = 2.0**-30
# About a tenth of a second, in entries times iterations: compiled code does not see Ctrl-C.
_MOST_CHUNK_WORK = 50_000_000


class Machine:
    """A problem rounded to double-double."""

    def __init__(self, core: Core) -> None:
        self.core, pattern = core, core.pattern
        self.entries, self.r, self.c = map(_rounded, (core.stored, core.r, core.c))
        lines = (int(np.diff(starts).max()) for starts in (pattern.row_starts, pattern.col_starts))
        self._iteration_error = sum(map(half_step_error, lines))

    @cached_property
    def ball_targets(self) -> tuple[Objects, Objects]:
        with precision(_BALL_BITS):
            return to_balls(self.core.r), to_balls(self.core.c)

    def error(self, k: int) -> float:
        """A bound on |log(computed / true)|, and on the relative error, for x and y up to iteration k + 1."""
        return (k + 3) * self._iteration_error * (1 + 2.0**-20)

    def windows(self, last: int, length: int) -> Iterator["MachineWindow"]:
        """Iterations 0 to `last`. Each window repeats the end of the one before."""
        pattern, order = self.core.pattern, self.core.pattern.by_col
        rows = _side(pattern.row_starts, pattern.col, pattern.m, self.entries, self.r)
        cols = _side(pattern.col_starts, pattern.row[order], pattern.n, _picked(self.entries, order), self.c)
        length = min(length, max(_MOST_CHUNK_WORK // self.core.size, 1))
        # Iteration k needs x and y at k and k + 1, so windows overlap in two rows.
        x, y = _blank(2, pattern.n), _blank(1, pattern.m)
        x.high[0], x.low[0], x.exponent[0] = 1.0, 0.0, 0
        require_ieee()
        advance(cols, rows, x, y, 1)
        first, kept = 0, 1
        while first + kept - 1 <= last:
            count = min(length, last + 2 - first - kept)
            if self.error(first + kept + count) > _MOST_ERROR:
                raise BudgetExceeded("The machine arithmetic's error bound has run out. Use --arithmetic ball.")
            x, y = _extended(x, kept + 1, count), _extended(y, kept, count)
            require_ieee()
            advance(cols, rows, _picked(x, slice(kept, None)), _picked(y, slice(kept, None)), count)
            yield MachineWindow(self, first, x, y)
            first, kept = first + kept + count - 2, 2


@dataclass(frozen=True)
class MachineWindow:
    """Row t of x and y holds iteration `first` + t. y has one row beyond the window, and x two."""

    machine: Machine
    first: int
    x: Numbers
    y: Numbers
    arithmetic = "machine"

    @cached_property
    def ks(self) -> Indices:
        return self.first + np.arange(len(self.y.high) - 1)

    def evaluator(self, constants: Constants) -> Evaluator:
        return Evaluator(
            _BALL_BITS, False, self._supply, constants.at(_BALL_BITS), constants.converting(Intervals.around)
        )

    def tail(self) -> "MachineWindow":
        row = max(len(self.ks) - 2, 0)
        return replace(
            self, first=self.first + row, x=_picked(self.x, slice(row, None)), y=_picked(self.y, slice(row, None))
        )

    def step(self, row: int) -> Step:
        """One iteration in balls, which keep the low parts and have no limit of range."""
        row, (r, c) = int(row) % len(self.ks), self.machine.ball_targets
        with precision(_BALL_BITS):
            blur = arb(1, self.machine.error(self.first + row))
            x, x_next, y, y_next = (
                _exact_balls(*(part[at] for part in vector)) * blur
                for vector in (self.x, self.y)
                for at in (row, row + 1)
            )
            return Step(self.first + row, x, y, x_next, r * x / x_next, c * y / y_next, _BALL_BITS)

    def _supply(self, name: str) -> Array | None:
        if name == "k":
            column = self.ks.astype(np.float64)[:, np.newaxis]
            return Intervals(column, column)
        # At most three factors, each off by u as a double, and two roundings; at most two are iterates.
        error = 6 * U + 3 * self.machine.error(int(self.ks[-1]))
        return Intervals.scaled(*self._product(name.removeprefix("log ")), error, name.startswith("log "))

    def _product(self, name: str) -> tuple[Floats, Indices]:
        count, machine, pattern = len(self.ks), self.machine, self.machine.core.pattern
        x, x_next, y, y_next = (
            (vector.high[at : at + count], vector.exponent[at : at + count])
            for vector in (self.x, self.y)
            for at in (0, 1)
        )
        if name in ("p", "q"):  # p = x (A y) and x_next = r / (A y); likewise for q
            target, now, later = (machine.r, x, x_next) if name == "p" else (machine.c, y, y_next)
            return target.high * now[0] / later[0], target.exponent + now[1] - later[1]
        if name in ("N", "M"):
            if name not in self._matrices:
                high, exponent = x if name == "N" else x_next
                high, exponent = high.take(pattern.row, axis=1), exponent.take(pattern.row, axis=1)
                scaled_high, scaled_exponent = self._scaled_columns
                self._matrices[name] = high * scaled_high, exponent + scaled_exponent
            return self._matrices[name]
        return {"x": x, "x_next": x_next, "y": y}[name]

    @cached_property
    def _scaled_columns(self) -> tuple[Floats, Indices]:
        entries, col = self.machine.entries, self.machine.core.pattern.col
        return entries.high * self.y.high[:-1].take(col, axis=1), entries.exponent + self.y.exponent[:-1].take(
            col, axis=1
        )

    @cached_property
    def _matrices(self) -> dict[str, tuple[Floats, Indices]]:
        return {}


_exact_balls = elementwise(lambda high, low, exponent: (arb(high) + arb(low)) * arb((1, exponent)), 3)


def _rounded(values: Objects) -> Numbers:
    """Positive doubles exactly, or positive rationals with a relative error below 2u²."""
    if values.dtype == np.float64:
        mantissa, exponent = np.frexp(values)
        return Numbers(2 * mantissa, np.zeros(len(values)), exponent.astype(np.intp) - 1)
    known = {value: _split(value) for value in set(values)}
    high, low, exponent = np.array([known[value] for value in values]).T
    return Numbers(high.copy(), low.copy(), exponent.astype(np.intp))


def _split(value: Rational) -> tuple[float, float, int]:
    top, bottom = value.numerator, value.denominator
    shift = 129 - top.bit_length() + bottom.bit_length()
    whole = int((top << shift) // bottom if shift >= 0 else top // (bottom << -shift))
    size = whole.bit_length() - 1
    high = float(whole)  # Python rounds an integer to the nearest double
    return high / 2.0**size, float(whole - int(high)) / 2.0**size, size - shift


def _side(starts: Indices, inputs: Indices, input_count: int, entries: Numbers, targets: Numbers) -> Side:
    lines = len(starts) - 1
    is_dense = lines >= 8 and 3 * len(inputs) >= lines * input_count
    width, height = (-(-count // DENSE_STRIDE) * DENSE_STRIDE for count in (lines, input_count))
    size, has_low_parts = width * height if is_dense else len(inputs), bool(entries.low.any())
    return Side(
        starts.astype(np.uint32),
        inputs.astype(np.uint32),
        entries,
        targets,
        is_dense,
        has_low_parts,
        folded_high=np.zeros(size),
        folded_low=np.zeros(size * has_low_parts),
        folded=np.full(input_count, 2**61),  # so far from any exponent that the first step folds
        shift=np.zeros(lines, dtype=np.intp),
        values=np.zeros((height, 2)),
        sum_high=np.zeros(width),
        sum_low=np.zeros(width),
    )


def _blank(rows: int, width: int) -> Numbers:
    return Numbers(np.empty((rows, width)), np.empty((rows, width)), np.empty((rows, width), dtype=np.intp))


def _extended(numbers: Numbers, kept: int, more: int) -> Numbers:
    """The last `kept` rows, with room for `more`."""
    longer = _blank(kept + more, numbers.high.shape[1])
    for new, old in zip(longer, numbers, strict=True):
        new[:kept] = old[-kept:]
    return longer


def _picked(numbers: Numbers, where: slice | Indices) -> Numbers:
    return Numbers(numbers.high[where], numbers.low[where], numbers.exponent[where])
