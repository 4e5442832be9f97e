"""Comparing a subject's iterates with certified ones, under whichever convention it follows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from exactsink.arithmetic.balls import elementwise, logarithms, to_balls
from exactsink.arithmetic.precision import precision
from exactsink.arithmetic.rationals import Floats
from exactsink.auditing.calls import Outcome
from exactsink.auditing.cases import Case
from exactsink.auditing.judgement import LIMITATION, WRONG, Fault
from exactsink.auditing.precision import Standard
from exactsink.auditing.subjects import Subject
from exactsink.iteration.steps import ball_steps
from exactsink.problem import Problem

_COUNTS = (*range(1, 17), 20, 24, 32, 48, 64, 100, 200)
_BITS = 128
_floats = elementwise(float)


@dataclass(frozen=True)
class Convention:
    """`iterations=k` gives the matrix after stride * k + offset normalisations."""

    first: str
    starts_at_targets: bool
    stride: int
    offset: int

    def __str__(self) -> str:
        count = f"{self.stride}k".removeprefix("1") + (
            f" {'+' if self.offset > 0 else '−'} {abs(self.offset)}" * bool(self.offset)
        )
        start = ", starting from the targets as scaling vector" * self.starts_at_targets
        return f"{self.first} first{start}; iterations=k gives {count} normalisations"


@dataclass(frozen=True)
class Trace:
    """The largest error of each iterate of one problem, and what rounding can explain, in ulps."""

    problem: Problem
    iterations: tuple[int, ...]
    ulps: tuple[float, ...]
    allowed: tuple[float, ...]


def early_iterates(subject: Subject, standard: Standard) -> tuple[Case, dict[int, Outcome]]:
    """A slow problem, on which conventions differ widely, and what the subject makes of it in a few steps."""
    r, c = (None, None) if subject.traits.unit_targets else ([1, 2, 4], [3.5, 0.5, 3])
    case = Case.of([[9, 0.02, 0.3], [50, 0.5, 0.01], [0.03, 20, 0.7]], r, c, standard.precision.name)
    return case, {k: subject(case.call(k)) for k in (1, 2, 3)}


def find_convention(case: Case, returned: dict[int, Outcome]) -> Convention | None:
    """The best fit, if it is close. Small faults show later."""
    fits = []
    for first, from_targets in product(("columns", "rows"), (False, True)):
        truths = [matrix for matrix, _ in islice(_half_steps(case, first, from_targets), 12)]
        for stride, offset in product((2, 1), (0, 1, -1, 2, -2, 3, 4)):
            if stride + offset >= 0:
                error = max(_relative_error(got.matrix, truths[stride * k + offset]) for k, got in returned.items())
                fits.append((error, Convention(first, from_targets, stride, offset)))
    error, convention = min(fits, key=lambda fit: fit[0])
    return convention if error < 0.05 else None


def compare_iterates(
    subject: Subject, case: Case, convention: Convention, standard: Standard
) -> tuple[Trace, tuple[Fault, int, Outcome, Floats] | None]:
    """The errors up to the first that rounding cannot explain, with its count, outcome and true iterate."""
    unit, steps = standard.precision.unit, _half_steps(case, convention.first, convention.starts_at_targets)
    log_range = -math.log(standard.precision.smallest_normal)
    truths: list[tuple[Floats, float]] = []
    rows: list[tuple[int, float, float]] = []
    found = None
    for k in _COUNTS:
        count = convention.stride * k + convention.offset
        truths += islice(steps, count + 1 - len(truths))
        largest_log = max(size for _, size in truths)
        if largest_log > 0.4 * log_range:  # correct code may now overflow or underflow on the way
            break
        outcome = subject(case.call(k))
        if outcome.matrix is None:
            break
        # Each normalisation rounds a sum, perhaps logarithms, and perhaps every entry; the last compounds.
        allowed = 4 * (count + 2) * (max(case.A.shape) + 8 + 4 * largest_log + count)
        ulps = _relative_error(outcome.matrix, truths[count][0]) / (2 * unit)
        # `iterations` may be an upper limit. Whether it was right to stop is for the other probes to say.
        earlier = (_relative_error(outcome.matrix, truth) / (2 * unit) for truth, _ in truths[:count])
        if ulps > allowed and min(earlier, default=math.inf) <= allowed:
            break
        rows.append((k, ulps, allowed))
        if ulps > allowed:
            evidence = f"With iterations={k} an entry is off by {ulps:.3g} ulps; rounding explains {allowed:.3g}."
            is_admitted = not outcome.converged and not np.isfinite(outcome.matrix).all()
            found = (
                Fault("wrong-iterate", LIMITATION if is_admitted else WRONG, evidence),
                k,
                outcome,
                truths[count][0],
            )
            break
    return Trace(case.problem, *(tuple(row[at] for row in rows) for at in range(3))), found  # type: ignore[arg-type]


def _half_steps(case: Case, first: str, starts_at_targets: bool) -> Iterator[tuple[Floats, float]]:
    """The matrix after 0, 1, 2, … normalisations, and the largest |log| of a number on the way to it."""
    is_flipped = first == "rows"
    core = (Problem(case.A.T, case.c, case.r) if is_flipped else case.problem).core
    row, col = core.pattern.row, core.pattern.col
    with precision(_BITS):
        entries, start = to_balls(core.values), to_balls(core.r) if starts_at_targets else None
        given = np.abs(_floats(logarithms(np.concatenate([entries, to_balls(core.r), to_balls(core.c)])))).max()
    yield case.A.astype(np.float64), given
    for step in ball_steps(core, _BITS, 0, start):
        for x in (step.x, step.x_next):
            matrix = np.zeros((core.pattern.n, core.pattern.m))
            with precision(_BITS):
                matrix[row, col] = _floats(entries * x[row] * step.y[col])
                size = np.abs(_floats(logarithms(np.concatenate([x, step.y])))).max()
            yield matrix.T if is_flipped else matrix, max(size, given)


def _relative_error(matrix: Floats | None, truth: Floats) -> float:
    """Entries too small to affect any sum are compared on the scale of the smallest that could."""
    if matrix is None or not np.isfinite(matrix).all():
        return math.inf
    with np.errstate(over="ignore"):
        return float((np.abs(matrix - truth) / np.maximum(truth, truth.max() * 1e-7)).max())
