"""What an audit found."""

import math
from dataclasses import dataclass, field
from typing import Any

from exactsink.arithmetic.rationals import Floats
from exactsink.auditing.coverage import Cost, Coverage, float_texts
from exactsink.auditing.iterates import Trace
from exactsink.auditing.promise import Promise
from exactsink.auditing.standard import WRONG, Reading
from exactsink.display import Displayable, Printable
from exactsink.problem import Problem
from exactsink.wording import counted, readable

_MOST_SHOWN_CELLS = 2500


@dataclass(frozen=True, eq=False)
class Finding(Printable):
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
    # The logits or costs that the subject got, if it takes those. `problem` then has their exponentials, rounded.
    given: Floats | None = field(default=None, repr=False)
    # Whether it is a hang on a small problem that has a scaling, which leads the report.
    is_endless_loop: bool = field(default=False, repr=False)

    def to_json(self) -> dict[str, Any]:
        is_small = math.prod(self.problem.shape) <= _MOST_SHOWN_CELLS
        return {
            "id": self.id,
            "kind": self.kind,
            "severity": self.severity,
            "problem": self.problem.to_json() if is_small else {"shape": list(self.problem.shape)},
            "input": float_texts(self.given) if is_small else None,
            "evidence": self.evidence,
            "cases": self.cases,
            "accepted": self.accepted,
            "returned": float_texts(self.returned) if is_small else None,
            "warnings": list(self.warnings),
            "answer": self.answer,
            "expected": float_texts(self.expected) if is_small else None,
            "test": self.test,
        }


@dataclass(frozen=True, repr=False)
class AuditResult(Displayable):
    subject: str
    promise: Promise
    seed: int
    cases: int
    # How many cases it answered with a success that passed every check.
    solved: int
    findings: tuple[Finding, ...]
    # Why the audit cannot call the subject clean, though nothing need be wrong.
    doubts: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    # Those of the notes that the verdict takes for granted.
    assumptions: tuple[str, ...] = ()
    convention: str | None = None
    traces: tuple[Trace, ...] = ()
    tried: Coverage | None = None
    costs: tuple[Cost, ...] = ()
    # Options that the subject seems to need, by their names in Python.
    suggestions: dict[str, object] = field(default_factory=dict)
    # For the page: the error of each case, or of each line of a saved result, beside its allowance.
    readings: tuple[Reading, ...] = ()
    is_saved: bool = False

    @property
    def dtype(self) -> str:
        return self.promise.precision.name

    @property
    def tolerance(self) -> float:
        return self.promise.allowed_error

    @property
    def norm(self) -> str:
        return self.promise.norm

    @property
    def absolute(self) -> bool:
        return self.norm == "absolute"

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
        for found in self.findings:
            if found.is_endless_loop and not found.accepted:
                loop = "hangs on a solvable {} x {} problem".format(*found.problem.shape)
                return f"{self.subject} {loop}, and {outcome}: {', '.join(counts)} in {tried}."
        return f"{self.subject} {outcome}: {', '.join(counts)} in {tried}."

    def to_json(self) -> dict[str, Any]:
        plain = (
            "subject",
            "verdict",
            "dtype",
            "tolerance",
            "norm",
            "absolute",
            "seed",
            "cases",
            "solved",
            "convention",
        )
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
            "options": self.promise.options_beyond(Promise()),
            "tried": None if self.tried is None else self.tried.to_json(),
            "costs": [cost.to_json() for cost in self.costs],
            "suggestions": self.suggestions,
        }

    def __repr__(self) -> str:
        rows = [f"  {found.severity:10}  {found.id}: {found.evidence}" for found in self.findings]
        tried = [] if self.tried is None or self.wrong else [self.tried.text(self.promise)]
        return readable("\n".join([self.summary, *self.doubts, *rows, *tried, *(cost.text for cost in self.costs)]))
