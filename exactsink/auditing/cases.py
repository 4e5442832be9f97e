"""A problem as the arrays that a subject gets, and as their exact values."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from exactsink.arithmetic.rationals import Objects, total
from exactsink.auditing.calls import Call, Traits
from exactsink.auditing.precision import PRECISIONS
from exactsink.errors import InputError
from exactsink.formats.saved_result import require_dense
from exactsink.limits.limit import Limit
from exactsink.problem import Problem


@dataclass(frozen=True, eq=False)
class Case:
    A: Objects
    r: Objects
    c: Objects
    # An easy case is one that any working implementation solves. Thorough ones get every probe.
    is_easy: bool = False
    is_thorough: bool = False

    @staticmethod
    def of(A: Any, r: Any, c: Any, dtype: str, is_easy: bool = False, is_thorough: bool = False) -> "Case":
        matrix = np.array(A, dtype=dtype)
        rows, cols = (
            np.ones(size, dtype) if t is None else np.array(t, dtype)
            for t, size in zip((r, c), matrix.shape, strict=True)
        )
        return Case(matrix, rows, cols, is_easy, is_thorough)

    @staticmethod
    def rounding(problem: Problem, dtype: str, is_thorough: bool = False) -> "Case":
        require_dense(problem.shape)
        entries, limits = problem.entries, np.finfo(dtype)
        for values in (entries.values, problem.r, problem.c):
            nonzero = values[np.flatnonzero(values)]
            if len(nonzero) and not float(limits.smallest_subnormal) <= nonzero.min() <= nonzero.max() <= float(
                limits.max
            ):
                raise InputError(f"the problem has a number outside the range of {dtype}. Change its units.")
        matrix = np.zeros(problem.shape)
        matrix[entries.row, entries.col] = entries.values.astype(float)
        return Case.of(matrix, problem.r.astype(float), problem.c.astype(float), dtype, is_thorough=is_thorough)

    @cached_property
    def problem(self) -> Problem:
        return Problem(self.A, self.r, self.c)

    @cached_property
    def limit(self) -> Limit:
        return Limit(self.problem, digits=17)

    @cached_property
    def cause(self) -> str:
        return cause_of(self.limit, PRECISIONS[self.A.dtype.name].unit)

    @property
    def complexity(self) -> tuple[int, int, int]:
        numbers = np.concatenate([self.A.ravel(), self.r, self.c])
        return self.A.size, sum(len(str(value)) for value in numbers), int(np.count_nonzero(self.A))

    def call(self, iterations: int | None = None, layout: str | None = None) -> Call:
        return Call(self.A, self.r, self.c, iterations, layout)

    def suits(self, traits: Traits) -> bool:
        return (
            (not traits.square or len(self.r) == len(self.c))
            and (not traits.unit_targets or bool(np.all(self.r == 1) and np.all(self.c == 1)))
            and (not traits.positive or all(np.all(values > 0) for values in (self.A, self.r, self.c)))
        )


def cause_of(limit: Limit, unit: float) -> str:
    """What makes a problem hard. A shortfall that rounding of the targets explains is none."""
    problem = limit.problem
    row_total, col_total = total(problem.r), total(problem.c)
    rounding = 4 * unit * sum(problem.shape)
    if limit.empty.rows or limit.empty.cols:
        return "empty-line"
    if abs(row_total - col_total) > rounding * max(row_total, col_total):
        return "unequal-totals"
    if limit.maximum_blockers and limit.maximum_blockers[0].violation > rounding * float(row_total):
        return "hall-blocker"
    return "zero-target" if limit.zero_target.rows or limit.zero_target.cols else "feasible"
