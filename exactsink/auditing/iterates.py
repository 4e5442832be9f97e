"""Comparing a subject's iterates with certified ones, under whichever convention it follows."""

import math
from dataclasses import dataclass
from itertools import product
from time import monotonic

import numpy as np

from exactsink.auditing.battery import calibration_case
from exactsink.auditing.calls import Outcome
from exactsink.auditing.cases import Case
from exactsink.auditing.examiner import Examiner, Sighting
from exactsink.auditing.fixed_steps import Comparison, compare, fitting_iterate, starts
from exactsink.auditing.orbits import Orbit, Orbits, Start, log_errors
from exactsink.auditing.standard import LIMITATION, WRONG, Fault
from exactsink.problem import Problem

_COUNTS = (1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 32, 50, 100, 200)
_MOST_CELLS = 40_000


@dataclass(frozen=True)
class Convention:
    """`iterations=k` gives the matrix after stride * k + offset normalisations."""

    start: Start
    stride: int
    offset: int

    def count(self, iterations: int) -> int:
        return self.stride * iterations + self.offset

    def __str__(self) -> str:
        count = "k" if self.stride == 1 else f"{self.stride}k"
        if self.offset:
            count += f" {'+' if self.offset > 0 else '−'} {abs(self.offset)}"
        return f"{self.start}; iterations=k gives {count} normalisations"


@dataclass(frozen=True)
class Trace:
    """The largest error of each iterate of one problem, and what rounding can explain, in ulps."""

    problem: Problem
    iterations: tuple[int, ...]
    ulps: tuple[float, ...]
    allowed: tuple[float, ...]


def early_iterates(examiner: Examiner) -> tuple[Case, dict[int, Outcome]]:
    """A slow problem, on which conventions differ widely, and what the subject makes of it in a few steps."""
    A = [[9, 0.02, 0.3], [50, 0.5, 0.01], [0.03, 20, 0.7]]
    if examiner.promise.symmetric:
        A = [[30, 9, 8], [9, 0.02, 0.05], [8, 0.05, 0.01]]
    case = calibration_case(A, examiner.promise, [1, 2, 4], [3.5, 0.5, 3])
    return case, {k: examiner.ask(case, k) for k in (1, 2, 3)}


def find_convention(examiner: Examiner, case: Case, returned: dict[int, Outcome]) -> Convention | None:
    """The best fit, if it is close. Small faults show later."""
    matrices = {k: outcome.matrix for k, outcome in returned.items() if outcome.matrix is not None}
    if len(matrices) < len(returned):
        return None
    orbits, negligible = Orbits(case.reference), examiner.standard.negligible(case.reference)
    fits = []
    for start, stride, offset in product([*starts(case.reference), Start("both")], (2, 1), (0, 1, -1, 2, -2, 3, 4)):
        if stride + offset >= 0:
            convention, orbit = Convention(start, stride, offset), orbits[start]
            errors = [log_errors(got, orbit.matrix(convention.count(k)), negligible) for k, got in matrices.items()]
            fits.append((float(np.max(errors)), convention))
    error, convention = min(fits, key=lambda fit: fit[0])
    return convention if error < 0.05 + 24 * examiner.promise.precision.unit else None


def compare_iterates(
    examiner: Examiner, convention: Convention, case: Case, deadline: float = math.inf
) -> tuple[Trace, list[Sighting]]:
    """The errors up to the first wrong iterate. One that the subject flags as a failure is only a limitation."""
    rows: list[tuple[int, float, float]] = []
    sightings: list[Sighting] = []
    precision = examiner.promise.precision
    if case.reference.has_iterates and case.given.size <= _MOST_CELLS:
        orbit = Orbits(case.reference)[convention.start]
        for k in _COUNTS:
            count = convention.count(k)
            if orbit.largest_log(count) > precision.safe_logarithm or (rows and monotonic() > deadline):
                break
            outcome = examiner.ask(case, k)
            if outcome.matrix is None:
                break
            comparison = compare(orbit, count, outcome.matrix, examiner.standard)
            if comparison.is_decided_by_floor or (not comparison.fits and _stopped(examiner, orbit, count, outcome)):
                break
            rows.append((k, comparison.error / (2 * precision.unit), comparison.allowed / (2 * precision.unit)))
            if not comparison.fits and (outcome.is_presented_as_good or not sightings):
                sightings.append(_sighting(examiner, convention, case, k, outcome, comparison))
            if not comparison.fits and outcome.is_presented_as_good:
                break
    iterations, ulps, allowed = zip(*rows, strict=True) if rows else ((), (), ())
    return Trace(case.reference.problem, iterations, ulps, allowed), sightings


def _stopped(examiner: Examiner, orbit: Orbit, count: int, outcome: Outcome) -> bool:
    """`iterations` may be an upper limit. Whether it was right to stop is for the other probes to say."""
    matrix = outcome.matrix
    return matrix is not None and fitting_iterate([orbit], range(count), matrix, examiner.standard) is not None


def _sighting(
    examiner: Examiner, convention: Convention, case: Case, k: int, outcome: Outcome, comparison: Comparison
) -> Sighting:
    ulp = 2 * examiner.promise.precision.unit
    off = f"off by {comparison.error / ulp:.3g} ulps" if math.isfinite(comparison.error) else "lost"
    evidence = f"With iterations={k} an entry is {off}; rounding explains {comparison.allowed / ulp:.3g} ulps."
    if not outcome.is_presented_as_good:
        evidence += " It flagged that run as failed."
    fault = Fault("wrong-iterate", WRONG if outcome.is_presented_as_good else LIMITATION, evidence)
    return Sighting(
        fault, case, outcome, lambda again: compare_iterates(examiner, convention, again)[1], comparison.truth
    )
