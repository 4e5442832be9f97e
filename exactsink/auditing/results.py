"""What an audit found."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from exactsink.arithmetic.rationals import Floats
from exactsink.auditing.iterates import Trace
from exactsink.auditing.judgement import WRONG
from exactsink.display import Displayable
from exactsink.errors import BudgetExceeded
from exactsink.limits.limit import Limit
from exactsink.problem import Problem
from exactsink.wording import counted

_MOST_SHOWN_CELLS = 2500


@dataclass(frozen=True, eq=False)
class Finding:
    """One cause, shown on the smallest input found. `cases` counts the cases that showed it."""

    id: str
    kind: str
    severity: str
    problem: Problem
    evidence: str
    cases: int = 1
    accepted: bool = False
    returned: Floats | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    # The certified answer in words, and the limit or iterate rounded to doubles where there is one.
    answer: str = field(default="", repr=False)
    expected: Floats | None = field(default=None, repr=False)
    test: str | None = field(default=None, repr=False)

    def to_json(self) -> dict[str, Any]:
        is_small = math.prod(self.problem.shape) <= _MOST_SHOWN_CELLS
        return {
            "id": self.id,
            "kind": self.kind,
            "severity": self.severity,
            "problem": self.problem.to_json() if is_small else {"shape": list(self.problem.shape)},
            "evidence": self.evidence,
            "cases": self.cases,
            "accepted": self.accepted,
            "returned": _float_texts(self.returned) if is_small else None,
            "warnings": list(self.warnings),
            "answer": self.answer,
            "expected": _float_texts(self.expected) if is_small else None,
            "test": self.test,
        }


@dataclass(frozen=True, repr=False)
class AuditResult(Displayable):
    subject: str
    dtype: str
    tolerance: float
    absolute: bool
    seed: int
    cases: int
    # How many cases it answered with a success that passed every check.
    solved: int
    findings: tuple[Finding, ...]
    # Why the audit cannot call the subject clean, though nothing need be wrong.
    doubts: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    convention: str | None = None
    traces: tuple[Trace, ...] = ()

    @property
    def wrong(self) -> tuple[Finding, ...]:
        """The findings that fail the audit."""
        return tuple(found for found in self.findings if found.severity == WRONG and not found.accepted)

    @property
    def verdict(self) -> str:
        """ "wrong", "undecided" or "clean"."""
        return "wrong" if self.wrong else "undecided" if self.doubts else "clean"

    @property
    def summary(self) -> str:
        counts = [
            counted(len(self.wrong), "wrong finding"),
            counted(sum(found.severity != WRONG and not found.accepted for found in self.findings), "limitation"),
        ]
        if accepted := sum(found.accepted for found in self.findings):
            counts.append(f"{accepted} accepted")
        tried = f"{counted(self.cases, 'case')} ({self.solved} solved)"
        outcome = "gave wrong results" if self.wrong else f"is {self.verdict}"
        return f"{self.subject} {outcome}: {', '.join(counts)} in {tried}."

    def to_json(self) -> dict[str, Any]:
        plain = ("subject", "verdict", "dtype", "tolerance", "absolute", "seed", "cases", "solved", "convention")
        traces = [
            {
                "problem": trace.problem.to_json(),
                "iterations": list(trace.iterations),
                "ulps": [value if math.isfinite(value) else None for value in trace.ulps],
                "allowed": list(trace.allowed),
            }
            for trace in self.traces
        ]
        return {
            "schema": "exactsink.audit/1",
            **{key: getattr(self, key) for key in plain},
            "findings": [found.to_json() for found in self.findings],
            "doubts": list(self.doubts),
            "notes": list(self.notes),
            "iterates": traces,
        }

    def __repr__(self) -> str:
        rows = [f"  {found.severity:10}  {found.id}: {found.evidence}" for found in self.findings]
        return "\n".join([self.summary, *self.doubts, *rows])


def _float_texts(matrix: Floats | None) -> list[list[str]] | None:
    """As text, because JSON has no NaN."""
    return None if matrix is None else [[repr(value) for value in row] for row in np.asarray(matrix).tolist()]


def limit_matrix(limit: Limit) -> Floats | None:
    matrix = np.zeros(limit.problem.shape)
    try:
        for place, value in limit.N_star.items():
            matrix[place] = float(value)
    except (BudgetExceeded, OverflowError):
        return None
    return matrix
