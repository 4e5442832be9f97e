"""The statements of checker/Statements.v, as data. The writer turns them into Coq, and `verify` reads them back."""

import decimal
from dataclasses import dataclass
from fractions import Fraction

Vector = tuple[Fraction, ...]
Boxes = tuple[tuple[Fraction, Fraction], ...]

# The digits of an end are one machine integer of 63 bits.
_MOST_DIGITS = 19


def end_text(end: Fraction) -> str:
    """The end of a box, exactly."""
    context = decimal.Context(_MOST_DIGITS, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[decimal.Inexact])
    exact = context.divide(end.numerator, end.denominator)
    is_long = exact.adjusted() >= 15
    return str(exact.normalize(context) if is_long else exact).lower()


@dataclass(frozen=True)
class RationalProblem:
    matrix: tuple[Vector, ...]
    rows: Vector
    cols: Vector


@dataclass(frozen=True)
class MarginalsTendTo:
    limit: Vector


@dataclass(frozen=True)
class IsHallBlocker:
    """Rows count from 1, as they do in the Coq file."""

    rows: tuple[int, ...]
    amount: Fraction


@dataclass(frozen=True)
class HasNoHallBlocker:
    pass


@dataclass(frozen=True)
class MarginalsLieIn:
    table: tuple[tuple[int, Boxes], ...]


@dataclass(frozen=True)
class MarginalsStayIn:
    first: int
    boxes: Boxes


@dataclass(frozen=True)
class OrderIsRightFrom:
    first: int
    limit: Vector


@dataclass(frozen=True)
class OrderIsWrongAt:
    k: int
    limit: Vector


Statement = (
    MarginalsTendTo
    | IsHallBlocker
    | HasNoHallBlocker
    | MarginalsLieIn
    | MarginalsStayIn
    | OrderIsRightFrom
    | OrderIsWrongAt
)


@dataclass(frozen=True)
class Theorem:
    name: str
    problem: RationalProblem
    statement: Statement


@dataclass(frozen=True)
class OtherTheorem:
    """One that someone has added. `text` is its statement as Coq prints it with no notation."""

    name: str
    text: str
