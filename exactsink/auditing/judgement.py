"""Whether one result is provably wrong, from the exact values of the floats that went in and came out."""

from dataclasses import dataclass

import numpy as np
from gmpy2 import mpq

from exactsink.arithmetic.enclosure import as_enclosure, number_text, point
from exactsink.arithmetic.rationals import ZERO, Floats, Objects, Rational, total
from exactsink.auditing.calls import Outcome
from exactsink.auditing.cycles import inconsistent_cycle
from exactsink.auditing.precision import Standard
from exactsink.errors import BudgetExceeded
from exactsink.limits.limit import Limit
from exactsink.problem.entries import as_rationals
from exactsink.structure.blockers import describe

WRONG, LIMITATION = "wrong", "limitation"


@dataclass(frozen=True)
class Fault:
    kind: str
    severity: str
    evidence: str


def judge(limit: Limit, outcome: Outcome, standard: Standard) -> list[Fault]:
    faults = []
    if outcome.changed:
        faults.append(Fault("changed-input", WRONG, f"It overwrote its argument {' and '.join(outcome.changed)}."))
    if outcome.failure is not None:
        opening = "It raised" if outcome.failure == "exception" else "It"
        severity = WRONG if outcome.failure == "malformed" else LIMITATION
        return [*faults, Fault(outcome.failure, severity, f"{opening} {outcome.message.rstrip('.')}.")]
    if outcome.matrix is None or not outcome.converged:
        return faults + _admitted_failure(limit, outcome.matrix, standard)
    if not np.isfinite(outcome.matrix).all():
        place = _cell(limit, np.argwhere(~np.isfinite(outcome.matrix))[0])
        return [*faults, Fault("not-finite", WRONG, f"It claimed success, but {place} is NaN or infinite.")]
    return faults + _Result(limit, outcome.matrix, standard).faults()


def _admitted_failure(limit: Limit, matrix: Floats | None, standard: Standard) -> list[Fault]:
    """Failing to do the impossible is right. Every iterate has one of the two totals, though."""
    faults = []
    if limit.scalability != "nonscalable":
        faults.append(Fault("not-converged", LIMITATION, "It reported failure, though the targets can be met."))
    core = limit.problem.core
    has_iterates = (core.pattern.n, core.pattern.m) == limit.problem.shape
    if has_iterates and matrix is not None and np.isfinite(matrix).all() and matrix.any():
        mass, slack = total(map(mpq, matrix.ravel().tolist())), mpq(100 * standard.precision.drift)
        if all(abs(mass - expected) > expected * slack for expected in (core.row_total, core.col_total)):
            evidence = f"It reported failure, and returned a total of {_text(mass)}, which no iterate has."
            faults.append(Fault("not-an-iterate", LIMITATION, evidence))
    return faults


def _cell(limit: Limit, place: Objects) -> str:
    problem = limit.problem
    return f"row {problem.line_name('row', int(place[0]))}, column {problem.line_name('column', int(place[1]))}"


def _text(value: Rational) -> str:
    return point(value).rounded(3).pop() if value else "0"


class _Result:
    """A finite matrix."""

    def __init__(self, limit: Limit, matrix: Floats, standard: Standard) -> None:
        self.limit, self.problem, self.matrix, self.standard = limit, limit.problem, matrix, standard
        self.exact = as_rationals(matrix.ravel()).reshape(matrix.shape)
        self.row_sums, self.col_sums = self.exact.sum(axis=1), self.exact.sum(axis=0)
        self.total = max(total(self.problem.r), total(self.problem.c))
        precision = standard.precision
        self.drift = mpq(precision.drift + standard.relative_rounding)
        # An entry this small may have underflowed, or been rounded away in printing.
        self.negligible = self.total * mpq(precision.unit) + mpq(precision.smallest_normal * precision.unit * 2)
        self.negligible += mpq(standard.absolute_rounding)
        longest = max(matrix.shape)
        # The subject's own sums are rounded too, but nobody sums in 16 bits.
        rounding = 4 * precision.unit + 4 * longest * min(precision.unit, 2.0**-24) + standard.relative_rounding
        self.rounding = self.total * mpq(rounding) + longest * (self.negligible - self.total * mpq(precision.unit))
        self.allowed = mpq(standard.tolerance) * (1 if standard.is_absolute else self.total) + self.rounding

    def faults(self) -> list[Fault]:
        """The most telling fault alone, since the later ones would follow from it."""
        if (self.matrix < 0).any():
            place = np.argwhere(self.matrix < 0)[0]
            return [
                Fault("negative", WRONG, f"The entry in {_cell(self.limit, place)} is {self.matrix[tuple(place)]:.3g}.")
            ]
        outside = self.matrix.copy()
        outside[self.problem.entries.row, self.problem.entries.col] = 0
        if mpq(outside.max()) > self.negligible:
            place = _cell(self.limit, np.array(np.unravel_index(outside.argmax(), outside.shape)))
            return [Fault("structural-zero", WRONG, f"It put {outside.max():.3g} in {place}, where A is zero.")]
        return self._residual_faults() or self._scaling_faults() + self._limit_faults() or self._coarseness()

    def _residual_faults(self) -> list[Fault]:
        error, line = self._worst_line()
        if error <= self.allowed:
            return []
        found = f"It claimed success, but {line} misses its target by {_text(error)}; {_text(self.allowed)} is allowed."
        problem, lines = self.problem, sum(self.problem.shape)
        gap = total(problem.r) - total(problem.c)
        blockers = self.limit.maximum_blockers
        # Lemma 2.2: the errors of any scaling sum to at least this.
        floor = 2 * (mpq(blockers[0].violation) if blockers else ZERO) - gap
        if floor <= lines * self.allowed:
            return [Fault("false-success", WRONG, found)]
        why = f"the targets total {number_text(total(problem.r))} and {number_text(total(problem.c))}"
        if blockers and floor > 2 * abs(gap):
            why = f"{describe(problem, blockers[0])} (a Hall blocker)"
        return [Fault("impossible-success", WRONG, f"{found} No scaling can succeed, by Lemma 2.2: {why}.")]

    def _worst_line(self) -> tuple[Rational, str]:
        errors = np.abs(np.concatenate([self.row_sums - self.problem.r, self.col_sums - self.problem.c]))
        at, n = int(np.argmax(errors)), len(self.row_sums)
        return errors[at], self.problem.line_names("row", [at]) if at < n else self.problem.line_names(
            "column", [at - n]
        )

    def _scaling_faults(self) -> list[Fault]:
        entries = self.problem.entries
        values, given = self.exact[entries.row, entries.col], as_rationals(entries.values)
        low, high = (
            (values * (1 - self.drift) - self.negligible) / given,
            (values * (1 + self.drift) + self.negligible) / given,
        )
        cycle = inconsistent_cycle(entries, low, high)
        if cycle is None:
            return []
        rows, cols = (sorted(set(line[cycle].tolist())) for line in (entries.row, entries.col))
        names = f"{self.problem.line_names('row', rows)} and {self.problem.line_names('column', cols)}"
        return [Fault("not-a-scaling", WRONG, f"The marginals are good, but no x and y give these entries on {names}.")]

    def _limit_faults(self) -> list[Fault]:
        """Two scalings of A differ by a flow without cycles, so by no more than their marginals in any entry."""
        p_star = np.array([mpq(value) for value in self.limit.p_star], dtype=object)
        residual = total(np.abs(self.row_sums - p_star)) + total(np.abs(self.col_sums - self.problem.c))
        explained = 2 * residual + 5 * (self.drift * self.total + self.negligible * self.matrix.size)
        try:
            limit = dict(self.limit.N_star.items())
        except BudgetExceeded:
            return []
        for place in zip(self.problem.entries.row.tolist(), self.problem.entries.col.tolist(), strict=True):
            truth = as_enclosure(limit[place]) if place in limit else point(ZERO)
            if not mpq(truth.lower) - explained <= self.exact[place] <= mpq(truth.upper) + explained:
                evidence = (
                    f"In {_cell(self.limit, np.array(place))} it has {self.matrix[place]:.9g}, but the limit has "
                    f"{truth.text(9)}. The residual explains a difference of {_text(explained)} at most."
                )
                return [Fault("far-from-limit", WRONG, evidence)]
        return []

    def _coarseness(self) -> list[Fault]:
        error, line = self._worst_line()
        if not self.standard.is_absolute or error <= self.rounding + self.total / 100:
            return []
        share = float(100 * error / self.total)
        evidence = f"Its tolerance is absolute, so it accepts that {line} is off by {share:.2g}% of the total."
        return [Fault("units", LIMITATION, evidence)]
