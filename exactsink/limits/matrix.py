"""The entries of N*: exact where they are found to be rational, else enclosed to any precision."""

from functools import cached_property
from typing import Any

import numpy as np
from flint import arb
from gmpy2 import mpq

from exactsink.arithmetic.balls import UNKNOWN, Ball, as_balls, ball, elementwise, exact_value, logarithms, to_balls
from exactsink.arithmetic.logsums import LogSum, Symbol, add_all, logarithm
from exactsink.arithmetic.precision import current_precision, precision
from exactsink.arithmetic.rationals import ONE, ZERO, Objects, Rational, objects
from exactsink.errors import BudgetExceeded
from exactsink.iteration.steps import ball_products
from exactsink.limits.bracket import find_bracket, rough_scaling
from exactsink.limits.part import Part, parts_with_cycles
from exactsink.structure.decomposition import Decomposition

_FIRST_BITS = 128


class LimitMatrix:
    """N* on the core's pattern. Entries are rationals or balls, and NaN balls on a part that defeated us."""

    def __init__(self, decomposition: Decomposition) -> None:
        self.decomposition = decomposition
        self.failure: BudgetExceeded | None = None
        self._bits = 0
        self._scalings: dict[Part, Objects] = {}
        self._divergences: dict[int, Ball] = {}

    def entries(self, bits: int) -> Objects:
        """Each ball has a relative width below about 2**-bits."""
        if bits > self._bits:
            bits = max(bits, _FIRST_BITS)
            self._open_parts[:] = [part for part in self._open_parts if not self._settle(part, bits)]
            self._bits = bits
        return self._entries

    @property
    def is_rational(self) -> bool:
        self.entries(_FIRST_BITS)
        return not self._open_parts

    @cached_property
    def divergence_from_matrix(self) -> Any:
        """D(N*‖A) as an exact sum of logarithms, or as a symbol if that is irrational or long."""
        core = self.decomposition.core
        if core.size <= 2000 and self.is_rational:
            pairs = zip(self._entries, core.values, strict=True)
            return add_all(logarithm(limit / entry) * limit for limit, entry in pairs if limit)
        return LogSum(ZERO, {Symbol(self._enclose_divergence): ONE})

    @cached_property
    def _entries(self) -> Objects:
        return self.decomposition.witness.copy()

    @cached_property
    def _open_parts(self) -> list[Part]:
        parts = parts_with_cycles(self.decomposition)
        return [part.transposed if part.pattern.m > part.pattern.n else part for part in parts]

    def _settle(self, part: Part, bits: int) -> bool:
        """Improve the entries of `part`, and say whether they are now exact."""
        pattern = part.pattern
        is_new = part not in self._scalings
        if is_new and len(part.values) == pattern.n * pattern.m and self._accept(part, _outer_product(part)):
            return True
        try:
            bracket = find_bracket(part, bits, self._scalings.get(part))
        except BudgetExceeded as error:
            self.failure = error
            if is_new:
                self._entries[part.entries] = UNKNOWN
            return False
        self._scalings[part] = bracket.low
        with precision(bracket.bits):
            y = elementwise(arb.union, 2)(bracket.low, bracket.high)
            matrix = ball_products(pattern, part.values)
            entries = matrix.values * (to_balls(part.r) / matrix.by_rows(y))[pattern.row] * y[pattern.col]
            entries[part.bridges] = self.decomposition.witness[part.entries[part.bridges]]
            self._entries[part.entries] = entries
            return self._accept(part, _simple_fractions(entries, part.c[bracket.pinned]))

    def _accept(self, part: Part, guess: Objects | None) -> bool:
        if guess is None or not part.is_limit(guess):
            return False
        self._entries[part.entries] = guess
        return True

    def _enclose_divergence(self) -> Ball:
        bits = current_precision()
        if bits not in self._divergences:
            limit, core = as_balls(self.entries(bits)), self.decomposition.core
            known = self.decomposition.survives.copy()
            result = arb(0)
            for part in self._open_parts:
                if part not in self._scalings:
                    known[part.entries] = False
                    result += _coarse_divergence(part, self.decomposition.witness[part.entries])
            self._divergences[bits] = result + _divergence(limit[known], core.values[known])
        return self._divergences[bits]


def _divergence(balls: Objects, values: Objects) -> Ball:
    return sum(balls * logarithms(balls / to_balls(values)), arb(0))


def _coarse_divergence(part: Part, feasible: Objects) -> Ball:
    """D(N*‖A) on a part without N*, which minimises D(N‖A) among matrices with its marginals.

    So any such N bounds it above. By duality, Σ r log R(y) + Σ c log y bounds it below for any y.
    """
    matrix, r, c = ball_products(part.pattern, part.values), to_balls(part.r), to_balls(part.c)
    y = rough_scaling(part)
    for _ in range(20):
        y = objects(value.mid() for value in c / matrix.by_cols(r / matrix.by_rows(y)))
    below = (r * logarithms(r / matrix.by_rows(y))).sum() + (c * logarithms(y)).sum()
    used = np.flatnonzero(feasible)
    return below.union(_divergence(to_balls(feasible[used]), part.values[used]))


def _outer_product(part: Part) -> Objects | None:
    """The limit if the part has rank one, which its first two rows and columns may already rule out."""
    m, values = part.pattern.m, part.values
    if values[0] * values[m + 1] != values[1] * values[m]:
        return None
    product: Objects = part.r[part.pattern.row] * (part.c / part.c.sum())[part.pattern.col]
    return product


def _simple_fractions(entries: Objects, scale: Rational) -> Objects | None:
    """A guess at the entries, if each ball holds a conspicuously simple multiple of `scale`."""
    guesses = []
    for entry in entries:
        guess = entry
        if isinstance(entry, arb):
            guess = _simple_fraction(entry / ball(scale))
            if guess is None:
                return None
            guess *= scale
        guesses.append(guess)
    return objects(guesses)


def _simple_fraction(value: Ball) -> Rational | None:
    """The first convergent of the midpoint inside the ball, unless it is as long as chance would make it."""
    if not value > arb(2) ** -100_000:
        return None
    middle, radius = exact_value(value.mid()), exact_value(value.rad())
    rest, divisor = middle.numerator, middle.denominator
    (top, earlier_top), (bottom, earlier_bottom) = (1, 0), (0, 1)
    while divisor:
        whole, rest, divisor = rest // divisor, divisor, rest % divisor
        top, earlier_top, bottom, earlier_bottom = (
            whole * top + earlier_top,
            top,
            whole * bottom + earlier_bottom,
            bottom,
        )
        if bottom * bottom * radius > mpq(1, 256) or bottom.bit_length() > 2000:
            return None
        if abs(mpq(top, bottom) - middle) <= radius:
            break
    return mpq(top, bottom)
