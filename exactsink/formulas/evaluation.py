"""Evaluating formulas on a chunk of iterations, in one arithmetic."""

import math
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np

from exactsink.arithmetic.balls import Balls, as_balls
from exactsink.arithmetic.exact import Exact
from exactsink.arithmetic.logsums import NotExact
from exactsink.arithmetic.precision import precision
from exactsink.arithmetic.rationals import Floats, is_rational, shifted
from exactsink.formulas.nodes import Value

# Exact, Balls or Intervals: they have the same methods, and one row per iteration (or one for all).
Array: TypeAlias = Any


class Evaluator:
    """Remembers every array it computes, so it should live no longer than its chunk.

    `supply` gives the iteration's own arrays by name. `constants` evaluates what does not vary,
    and `adopt` converts its results. Exact evaluation turns to balls where it has to.
    """

    def __init__(
        self,
        bits: int,
        exactly: bool = False,
        supply: Callable[[str], Array | None] = lambda name: None,
        constants: "Evaluator | None" = None,
        adopt: Callable[[Array], Array] = lambda array: array,
    ) -> None:
        self.bits, self.exactly = bits, exactly
        self._supply, self._constants, self._adopt = supply, constants, adopt
        self._arrays: dict[Value, Array] = {}
        self._sizes: dict[Value, Floats] = {}

    def __call__(self, value: Value) -> Array:
        if value not in self._arrays:
            with precision(self.bits), np.errstate(all="ignore"):
                return self._array(value)
        return self._arrays[value]

    def size(self, value: Value) -> Floats:
        """log2 of the size of the terms of `value` at each iteration: what cancellation cannot shrink."""
        if self._constants is not None and not value.varies:
            return self._constants.size(value)
        if value not in self._sizes:
            with precision(self.bits), np.errstate(all="ignore"):
                self._sizes[value] = self._size(value)
        return self._sizes[value]

    def _array(self, value: Value) -> Array:
        array = self._arrays.get(value)
        if array is None:
            array = self._arrays[value] = self._compute(value)
        return array

    def _compute(self, value: Value) -> Array:
        operation, operands = value.operation, value.operands
        if self._constants is not None and not value.varies:
            return self._adopt(self._constants(value))
        if operation == "iterate":
            return self._supply(value.detail) or self._array(operands[0])
        if not operands:
            data = (value.detail if operation == "literal" else value.detail())[np.newaxis]
            if operation == "enclosed" and not (self.exactly and all(map(is_rational, data[0]))):
                return Balls(as_balls(data))
            return Exact(data) if self.exactly else Exact(data).to_balls()
        if operation == "previous":
            return self._array(operands[0]).previous()
        if self.exactly:
            try:
                return self._apply(value, self._exact_array)
            except NotExact:
                return self._apply(value, self._ball_array)
        return self._apply(value, self._array)

    def _apply(self, value: Value, array_of: Callable[[Value], Array]) -> Array:
        if value.operation == "divergence":
            p, q, log_p, log_q, excess = value.operands
            by_logs = p.known_log is not None or q.known_log is not None
            return array_of(p).divergence(
                array_of(q), lambda: (array_of(log_p), array_of(log_q)), array_of(excess), by_logs
            )
        first, *others = map(array_of, value.operands)
        return getattr(first, value.operation)(*others, *([] if value.detail is None else [value.detail]))

    def _exact_array(self, value: Value) -> Array:
        array = self._array(value)
        if not isinstance(array, Exact):
            raise NotExact
        return array

    def _ball_array(self, value: Value) -> Array:
        array = self._array(value)
        return array.to_balls() if isinstance(array, Exact) else array

    def _size(self, value: Value) -> Floats:
        operation, operands = value.operation, value.operands
        if operation in ("add", "sub"):
            return np.maximum(self.size(operands[0]), self.size(operands[1]))
        may_cancel = any(operand.operation in ("add", "sub", "abs") for operand in operands)
        if operation in ("abs", "maxima", "sorted", "nonnegative") or (operation == "take" and may_cancel):
            return self.size(operands[0])
        if operation == "previous":
            size: Floats = self.size(operands[0])
            return shifted(size)
        if operation == "sqrt":
            return self.size(operands[0]) / 2
        if operation == "mul" and (may_cancel or 1 in (operands[0].width, operands[1].width)):
            return self.size(operands[0]) + self.size(operands[1])
        if operation == "div" and operands[1].width == 1:
            divisor: Floats = self(operands[1]).exponents_above()[:, 0]
            return self.size(operands[0]) - divisor
        own: Floats = self(value).row_exponents_below()
        if operation in ("sums", "divergence"):
            terms = operands[0].width if operation == "divergence" else int(np.diff(value.detail).max())
            return np.maximum(own, self.size(operands[0]) + math.log2(terms))
        # A relative error in x is an absolute error in log x.
        return np.maximum(own, 0) if operation == "log" else own


def cost(values: Iterable[Value]) -> int:
    """The number of operations on single numbers that one iteration of `values` takes."""
    seen: set[Value] = set()
    waiting = list(values)
    while waiting:
        value = waiting.pop()
        if value.varies and value not in seen:
            seen.add(value)
            waiting += value.operands
    return sum(4 * value.operands[0].width if value.operation == "divergence" else value.width for value in seen)
