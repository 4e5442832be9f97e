"""Formulas over the iterates. A claim builds them once; each arithmetic then evaluates them by chunks."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NoReturn, TypeAlias

import numpy as np
from gmpy2 import mpq

from exactsink.arithmetic.rationals import ONE, Indices, Objects, Rational, objects, to_rational, total
from exactsink.errors import InputError

Operand: TypeAlias = "Value | int | Fraction | str | Sequence[int | Fraction | str] | Objects"


class Value:
    """A number, a vector or the entries of a matrix, at every iteration. Operators work entry by entry."""

    __array_ufunc__ = None  # NumPy must hand mixed operations over to us

    def __init__(self, operation: str, operands: tuple["Value", ...], width: int, detail: Any = None) -> None:
        self.operation, self.operands, self.width, self.detail = operation, operands, width, detail
        self.varies: bool = operation == "iterate" or any(value.varies for value in operands)
        self.looks_back: bool = operation == "previous" or any(value.looks_back for value in operands)
        self.is_rational: bool = operation not in _IRRATIONAL and all(value.is_rational for value in operands)
        self.depth: int = 1 + max((value.depth for value in operands), default=0)
        if self.depth > _DEEPEST:
            raise InputError(f"a formula is nested more than {_DEEPEST} deep. Use v.sum() in place of Python's sum(v).")
        # Facts that hold by construction, and give narrower enclosures than computing them would.
        self.known_total: Value | None = None
        self.known_log: Value | None = None
        self._results: dict[Any, Value] = {}

    @property
    def previous(self) -> "Value":
        """The same quantity one iteration earlier."""
        if not self.varies:
            return self
        if self.looks_back:
            raise InputError("a claim can look back only one iteration. Use .previous once.")
        earlier = derive("previous", (self,), self.width)
        earlier.known_total = None if self.known_total is None else self.known_total.previous
        earlier.known_log = None if self.known_log is None else self.known_log.previous
        return earlier

    def sum(self) -> "Value":
        if self.operation == "literal":
            return derive("literal", (), 1, objects([total(self.detail)]))
        return self.grouped("sums", np.array([0, self.width]))

    def max(self) -> "Value":
        return self.grouped("maxima", np.array([0, self.width]))

    def min(self) -> "Value":
        return -(-self).max()

    def sorted(self) -> "Value":
        """The entries in rising order."""
        return derive("sorted", (self,), self.width)

    def grouped(self, operation: str, starts: Indices) -> "Value":
        """The "sums" or "maxima" of the runs of entries that begin at `starts`; none may be empty."""
        return derive(operation, (self,), len(starts) - 1, starts)

    def __getitem__(self, key: int | slice | Sequence[int] | Indices) -> "Value":
        positions = np.atleast_1d(np.arange(self.width)[key])
        if positions.ndim != 1 or not len(positions):
            raise InputError("this index picks no entries. Give a position, a slice or a list of positions.")
        return derive("take", (self,), len(positions), positions)

    def __len__(self) -> int:
        return self.width

    def __add__(self, other: Operand) -> "Value":
        return _binary("add", self, other)

    def __radd__(self, other: Operand) -> "Value":
        return _binary("add", other, self)

    def __sub__(self, other: Operand) -> "Value":
        return _binary("sub", self, other)

    def __rsub__(self, other: Operand) -> "Value":
        return _binary("sub", other, self)

    def __mul__(self, other: Operand) -> "Value":
        return _binary("mul", self, other)

    def __rmul__(self, other: Operand) -> "Value":
        return _binary("mul", other, self)

    def __truediv__(self, other: Operand) -> "Value":
        return _binary("div", self, other)

    def __rtruediv__(self, other: Operand) -> "Value":
        return _binary("div", other, self)

    def __neg__(self) -> "Value":
        return _binary("sub", 0, self)

    def __abs__(self) -> "Value":
        return derive("abs", (self,), self.width)

    def __pow__(self, power: int) -> "Value":
        if not isinstance(power, int):
            raise InputError("powers must be whole numbers. Use sqrt(x) or exp(a * log(x)).")
        if power <= 0:
            return 1 / self**-power if power else 0 * self + 1
        if power == 1:
            return self
        half = self ** (power // 2)
        return half * half * self if power % 2 else half * half

    def __le__(self, other: Operand) -> "Relation":
        return at_most(self, other)

    def __lt__(self, other: Operand) -> "Relation":
        return less_than(self, other)

    def __ge__(self, other: Operand) -> "Relation":
        return at_least(self, other)

    def __gt__(self, other: Operand) -> "Relation":
        return _relation(self, ">", other)

    def __eq__(self, other: Operand) -> "Relation":  # type: ignore[override]
        return equal(self, other)

    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        raise InputError(_NO_TRUTH)


_DEEPEST = 120
_KEEP_SIGN = frozenset({"add", "mul", "div", "take", "previous", "sums", "maxima", "sorted"})
_IRRATIONAL = frozenset({"log", "exp", "sqrt", "divergence", "enclosed", "symbolic"})
_NO_TRUTH = (
    "a formula has no truth value, so `if`, `and`, `max()` and chains like a <= b <= c cannot use it. "
    "Yield each relation on its own, and state a condition with .when(...)."
)


@dataclass(frozen=True, eq=False)
class Relation:
    """`left sign right`, entry by entry, wherever `condition` holds and from iteration `start` on."""

    left: Value
    sign: str
    right: Value
    text: str = ""
    condition: "Relation | None" = None
    start: int = 0

    def when(self, condition: "Relation") -> "Relation":
        """Claim this only at iterations (and entries) where `condition` holds."""
        if not isinstance(condition, Relation) or condition.condition is not None or self.condition is not None:
            raise InputError(".when takes one plain relation, such as a <= b.")
        _common_width(self.gap, condition.gap)
        return replace(self, condition=condition, start=max(self.start, condition.start))

    def from_iteration(self, start: int) -> "Relation":
        return replace(self, start=max(self.start, operator.index(start)))

    @property
    def ordered(self) -> tuple[Value, Value]:
        """The side claimed to be smaller, then the other."""
        return (self.right, self.left) if ">" in self.sign else (self.left, self.right)

    @cached_property
    def gap(self) -> Value:
        return self.ordered[1] - self.ordered[0]

    @property
    def values(self) -> tuple[Value, ...]:
        return (self.gap,) if self.condition is None else (self.gap, self.condition.gap)

    def __bool__(self) -> NoReturn:
        raise InputError(_NO_TRUTH)


def at_most(left: Operand, right: Operand, text: str = "") -> Relation:
    return _relation(left, "<=", right, text)


def at_least(left: Operand, right: Operand, text: str = "") -> Relation:
    return _relation(left, ">=", right, text)


def less_than(left: Operand, right: Operand, text: str = "") -> Relation:
    return _relation(left, "<", right, text)


def equal(left: Operand, right: Operand, text: str = "") -> Relation:
    return _relation(left, "=", right, text)


def log(value: Operand) -> Value:
    value = exact(value)
    return derive("log", (value,), value.width) if value.known_log is None else value.known_log


def exp(value: Operand) -> Value:
    value = exact(value)
    return derive("exp", (value,), value.width)


def sqrt(value: Operand) -> Value:
    value = exact(value)
    # An enclosure of a sum of squares can reach below zero, although the number cannot.
    root_of = derive("nonnegative", (value,), value.width) if _is_nonnegative(value) else value
    return derive("sqrt", (root_of,), value.width)


def _is_nonnegative(value: Value) -> bool:
    """Whether the formula's form shows that it is at least 0 wherever it is defined."""
    operation, operands = value.operation, value.operands
    if operation in ("abs", "exp", "sqrt", "iterate") or (operation == "mul" and operands[0] is operands[1]):
        return operation != "iterate" or not value.detail.startswith("log")
    if operation == "literal":
        return bool(np.all(value.detail >= 0))
    if operation == "divergence":
        return _number(operands[-1]) == 0
    return operation in _KEEP_SIGN and all(map(_is_nonnegative, set(operands)))


def square(value: Operand) -> Value:
    return exact(value) ** 2


def l1(value: Operand) -> Value:
    return abs(exact(value)).sum()


def divergence(p: Operand, q: Operand) -> Value:
    """D(p‖q) = Σ p log(p/q), with 0 log 0 = 0. Where it is infinite, comparisons are undecided."""
    p, q = exact(p), exact(q)
    if p.width != q.width:
        raise InputError(f"a divergence needs two sides of one length, not {p.width} and {q.width} entries.")
    p_total, q_total = (side.sum() if side.known_total is None else side.known_total for side in (p, q))
    return derive("divergence", (p, q, log(p), log(q), p_total - q_total), 1)


def exact(value: Operand) -> Value:
    """A constant number or vector."""
    if isinstance(value, Value):
        return value
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "bi" and len(value):
        return literal(objects(map(mpq, value.astype(np.int64).tolist())))
    cells = list(value) if isinstance(value, list | tuple | np.ndarray) else [value]
    if not cells:
        raise InputError("a vector in a formula is empty. Give it at least one entry.")
    return literal(objects(map(_constant, cells)))


def literal(values: Objects) -> Value:
    return Value("literal", (), len(values), values)


def provided(operation: str, width: int, provide: Callable[[], Objects]) -> Value:
    """A constant computed when needed: "rational", "symbolic", or "enclosed" at the current precision."""
    return Value(operation, (), width, provide)


def iterate_value(name: str, width: int, otherwise: Value | None = None) -> Value:
    """What the iteration supplies under `name`; `otherwise` defines it if the arithmetic does not."""
    return Value("iterate", () if otherwise is None else (otherwise,), width, name)


def derive(operation: str, operands: tuple[Value, ...], width: int, detail: Any = None) -> Value:
    """A new formula, or the one built before from the same parts, so that claims share their work."""
    owner = next((value for value in operands if _number(value) is None), None)
    if owner is None:
        return Value(operation, operands, width, detail)
    parts = tuple(id(value) if (number := _number(value)) is None else (number,) for value in operands)
    key = (operation, parts, None if detail is None else detail.tobytes())
    if key not in owner._results:
        owner._results[key] = Value(operation, operands, width, detail)
    return owner._results[key]


def _constant(value: Any) -> Rational:
    if isinstance(value, float | np.floating):
        raise InputError(
            f"the float {value} is not exact, so a formula refuses it. "
            'Write Fraction(5, 9) or "0.1", and take logarithms with exactsink.claims.log.'
        )
    return mpq(value) if isinstance(value, int | Fraction | mpq) else to_rational(value)


def _number(value: Value) -> Rational | None:
    return value.detail[0] if value.operation == "literal" and value.width == 1 else None


def _common_width(left: Value, right: Value) -> int:
    if left.width != right.width and 1 not in (left.width, right.width):
        raise InputError(f"a formula combines {left.width} entries with {right.width}. Give both one length.")
    return max(left.width, right.width)


def _binary(operation: str, left: Operand, right: Operand) -> Value:
    left, right = exact(left), exact(right)
    a, b = _number(left), _number(right)
    if a is None or b is None or (operation == "div" and not b):
        return derive(operation, (left, right), _common_width(left, right))
    if operation in ("add", "sub"):
        return literal(objects([a + b if operation == "add" else a - b]))
    return literal(objects([a * (b if operation == "mul" else ONE / b)]))


def _relation(left: Operand, sign: str, right: Operand, text: str = "") -> Relation:
    left, right = exact(left), exact(right)
    _common_width(left, right)
    return Relation(left, sign, right, text)
