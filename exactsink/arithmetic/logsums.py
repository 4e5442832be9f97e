"""Numbers q + Σ a_i log b_i with rational q, a_i and b_i, and the exact decision of their sign."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

import gmpy2
from gmpy2 import mpq

from exactsink.arithmetic.balls import UNKNOWN, Ball, ball
from exactsink.arithmetic.precision import current_precision, precision
from exactsink.arithmetic.rationals import ONE, ZERO, Integer, Rational

# A nonzero sum shows its sign at some precision; past this one we stop waiting for it.
_MOST_BITS = 1 << 20


class NotExact(Exception):
    """The result is not of this form, so it has to be enclosed instead."""


@dataclass(frozen=True, eq=False)
class Symbol:
    """A real number known only through enclosures at the current precision. It can still cancel."""

    enclose: Callable[[], Ball]


class Undefined:
    """The result of dividing by zero or of log 0. It absorbs everything, so it decides nothing."""

    def _absorb(self, *_: object) -> "Undefined":
        return self

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = _absorb


UNDEFINED = Undefined()


Number: TypeAlias = "Rational | LogSum | Undefined"


class LogSum:
    """`terms` maps each base, or a Symbol that stands for itself, to its nonzero coefficient."""

    __slots__ = ("constant", "terms")

    def __init__(self, constant: Rational, terms: dict[Rational | Symbol, Rational]) -> None:
        self.constant, self.terms = constant, terms

    def __add__(self, other: Number) -> Number:
        return add_all((self, other))

    __radd__ = __add__

    def __neg__(self) -> Number:
        return self * -ONE

    def __sub__(self, other: Number) -> Number:
        return add_all((self, -other))

    def __rsub__(self, other: Number) -> Number:
        return add_all((-self, other))

    def __mul__(self, factor: Number) -> Number:
        if isinstance(factor, LogSum):
            raise NotExact
        if isinstance(factor, Undefined) or not factor:
            return factor
        return LogSum(self.constant * factor, {base: weight * factor for base, weight in self.terms.items()})

    __rmul__ = __mul__


def add_all(values: Iterable[Number]) -> Number:
    constant = ZERO
    terms: dict[Rational | Symbol, Rational] = {}
    for value in values:
        if isinstance(value, Undefined):
            return UNDEFINED
        if not isinstance(value, LogSum):
            constant += value
            continue
        constant += value.constant
        if not terms:
            terms = dict(value.terms)
            continue
        for base, weight in value.terms.items():
            if combined := terms.pop(base, ZERO) + weight:
                terms[base] = combined
    return LogSum(constant, terms) if terms else constant


def logarithm(value: Number) -> Number:
    if isinstance(value, LogSum):
        raise NotExact
    if isinstance(value, Undefined) or value <= 0:
        return UNDEFINED
    return ZERO if value == 1 else LogSum(ZERO, {value: ONE})


def to_ball(value: Number) -> Ball:
    if isinstance(value, Undefined):
        return UNKNOWN
    if not isinstance(value, LogSum):
        return ball(value)
    result = ball(value.constant)
    for base, weight in value.terms.items():
        result += ball(weight) * (base.enclose() if isinstance(base, Symbol) else ball(base).log())
    return result


def sign(value: Number) -> int | None:
    """-1, 0 or 1; None if the value is undefined, or if a Symbol leaves the sign open."""
    if isinstance(value, Undefined):
        return None
    if not isinstance(value, LogSum):
        return int(gmpy2.sign(value))
    if found := _enclosed_sign(value):
        return found
    rational_terms = {base: weight for base, weight in value.terms.items() if not isinstance(base, Symbol)}
    if len(rational_terms) < len(value.terms):
        return None
    if logarithms_cancel(rational_terms):
        return int(gmpy2.sign(value.constant))
    # The logarithm of an algebraic number other than 1 is irrational, so the sum is not zero.
    bits = current_precision()
    while not found and bits < _MOST_BITS:
        bits *= 4
        with precision(bits):
            found = _enclosed_sign(value)
    return found


def _enclosed_sign(value: LogSum) -> int | None:
    enclosure = to_ball(value)
    return 1 if enclosure > 0 else -1 if enclosure < 0 else None


def logarithms_cancel(terms: dict[Rational, Rational]) -> bool:
    """Whether Σ a_i log b_i = 0.

    Each step keeps the sum and replaces two bases by coprime ones, using gcds alone. Logarithms
    of pairwise coprime integers above 1 are linearly independent over the rationals.
    """
    merged: dict[Integer, Rational] = {}
    for base, weight in terms.items():
        merged[base.numerator] = merged.get(base.numerator, ZERO) + weight
        merged[base.denominator] = merged.get(base.denominator, ZERO) - weight
    waiting = sorted(merged.items(), reverse=True)
    coprime: dict[Integer, Rational] = {}
    while waiting:
        number, weight = waiting.pop()
        if number == 1 or not weight:
            continue
        for other in coprime:
            if (common := gmpy2.gcd(number, other)) != 1:
                (rest, times), (other_rest, other_times) = (gmpy2.remove(number, common), gmpy2.remove(other, common))
                other_weight = coprime.pop(other)
                shared = weight * times + other_weight * other_times
                waiting += [(rest, weight), (other_rest, other_weight), (common, shared)]
                break
        else:
            coprime[number] = mpq(weight)
    return not coprime
