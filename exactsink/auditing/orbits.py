"""The certified Sinkhorn iterates of one problem, under each way of starting them."""

import math
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_mat

from exactsink.arithmetic.balls import elementwise
from exactsink.arithmetic.precision import precision
from exactsink.arithmetic.rationals import Floats, Objects, objects
from exactsink.auditing.reference import BITS, Reference, Split, split_balls
from exactsink.auditing.standard import Standard

# The relative error of `Orbit.matrix`: the entry and both scalings are split, and there are two roundings.
_ORBIT_ERROR = 2.0**-48
_square_roots = elementwise(arb.sqrt)


@dataclass(frozen=True)
class Start:
    """`first` is "rows", "columns", or "both" for steps that divide by the square roots of both sums.

    `begins` is "ones"; "targets", for those as the other side's first scaling vector; or "softmax", for a first
    normalisation to 1 and not to the targets.
    """

    first: str
    begins: str = "ones"

    def __str__(self) -> str:
        if self.first == "both":
            return "rows and columns at once"
        how = {"ones": "", "targets": ", starting from the targets as scaling vector", "softmax": ", as a softmax"}
        return f"{self.first} first{how[self.begins]}"


class Orbits:
    """The orbits of one problem, which must have iterates."""

    def __init__(self, reference: Reference) -> None:
        self.reference = reference
        n, m = reference.shape
        cells = np.full(n * m, arb(0), dtype=object)
        cells[reference.row * m + reference.col] = reference.balls
        self.A = arb_mat(n, m, cells.tolist())
        self.r, self.c = reference.target_balls()
        self._orbits: dict[Start, Orbit] = {}

    def __getitem__(self, start: Start) -> "Orbit":
        if start not in self._orbits:
            self._orbits[start] = Orbit(self, start)
        return self._orbits[start]

    def by_rows(self, y: Objects) -> Objects:
        return objects((self.A * arb_mat(len(y), 1, y.tolist())).entries())

    def by_columns(self, x: Objects) -> Objects:
        return objects((arb_mat(1, len(x), x.tolist()) * self.A).entries())


class Orbit:
    """After `count` normalisations the matrix is x A y."""

    def __init__(self, problem: Orbits, start: Start) -> None:
        self._problem, self.start, self.reference = problem, start, problem.reference
        x, y = (np.full(size, arb(1), dtype=object) for size in self.reference.shape)
        if start.begins == "targets":
            x, y = (x, problem.c) if start.first == "rows" else (problem.r, y)
        self._vectors = [(x, y)]
        self._splits: dict[int, tuple[Split, Split]] = {}
        self._logs = np.empty((0, len(x))), np.empty((0, len(y)))

    def scalings(self, count: int) -> tuple[Split, Split]:
        if count not in self._splits:
            x, y = self._balls(count)
            self._splits[count] = split_balls(x), split_balls(y)
        return self._splits[count]

    def log_scalings(self, count: int) -> tuple[Floats, Floats]:
        """log x and log y, with a row for each count from 0 to at least this one."""
        if new := [self.scalings(at) for at in range(len(self._logs[0]), count + 1)]:
            x, y = (np.vstack([self._logs[side], *(pair[side].logs for pair in new)]) for side in (0, 1))
            self._logs = x, y
        return self._logs

    def matrix(self, count: int) -> Floats:
        return self.reference.dense(self.reference.scaled(*self.scalings(count)))

    def largest_log(self, count: int) -> float:
        """The largest |log| of an entry, a target or a last scaling."""
        return max(self.reference.largest_log, *(float(np.abs(side.logs).max()) for side in self.scalings(count)))

    def distance(self, count: int) -> tuple[float, float]:
        """Bounds on the largest distance of a line sum from its target, as a share of that target."""
        problem, (x, y) = self._problem, self._balls(count)
        with precision(BITS), np.errstate(all="ignore"):
            shares = np.concatenate([x * problem.by_rows(y) / problem.r, y * problem.by_columns(x) / problem.c])
            gaps = [share - 1 for share in shares]
            low, high = max(float(gap.abs_lower()) for gap in gaps), max(float(gap.abs_upper()) for gap in gaps)
        return math.nextafter(low, 0), math.nextafter(high, math.inf)

    def nearest_count(self, matrix: Floats, counts: range, negligible: Floats) -> tuple[float, int]:
        """The error and count of the iterate nearest to the matrix. In plain doubles, so only a proposal."""
        reference, (n, m) = self.reference, self.reference.shape
        logs = np.full((n, m), -np.inf)
        logs[reference.row, reference.col] = reference.entries.logs
        log_r, log_c = reference.log_targets
        x, y = (side.logs for side in self.scalings(0))
        errors = []
        for count in range(counts.stop):
            if count == 1 or (count and self.start.first == "both"):
                x, y = (side.logs for side in self.scalings(count))
            elif count and self.normalises_rows(count):
                x = log_r - np.logaddexp.reduce(logs + y, axis=1)
            elif count:
                y = log_c - np.logaddexp.reduce(logs + x[:, None], axis=0)
            if count in counts:
                with np.errstate(over="ignore"):
                    errors.append((float(log_errors(matrix, np.exp(logs + x[:, None] + y), negligible).max()), count))
        return min(errors, default=(math.inf, 0))

    def normalises_rows(self, count: int) -> bool:
        """Whether the normalisation with that number, from 1, is of the rows."""
        return (count % 2 == 1) == (self.start.first == "rows")

    def _balls(self, count: int) -> tuple[Objects, Objects]:
        with precision(BITS), np.errstate(all="ignore"):
            while len(self._vectors) <= count:
                self._vectors.append(self._step(*self._vectors[-1], len(self._vectors)))
        return self._vectors[count]

    def _step(self, x: Objects, y: Objects, count: int) -> tuple[Objects, Objects]:
        problem = self._problem
        if self.start.first == "both":
            return _square_roots(x * problem.r / problem.by_rows(y)), _square_roots(
                y * problem.c / problem.by_columns(x)
            )
        is_softmax = count == 1 and self.start.begins == "softmax"
        if self.normalises_rows(count):
            return (1 if is_softmax else problem.r) / problem.by_rows(y), y
        return x, (1 if is_softmax else problem.c) / problem.by_columns(x)


def rounding_allowance(orbit: Orbit, count: int, standard: Standard) -> float:
    """How far rounding can move log(entry) in `count` normalisations. docs/auditing.md derives it."""
    precision_, length, size = standard.promise.precision, max(orbit.reference.shape), orbit.largest_log(count)
    units = (count + 1) ** 2 * (2 + 3 * size) + 2 * count * (length + 4 + 3 * size)
    if precision_.bits == 16:
        # The worst case would allow almost anything here. Errors of either sign add up as a random walk does.
        units = min(units, (8 + 3 * size + math.sqrt(length)) * math.sqrt(count + 1))
    return units * precision_.unit + standard.relative_rounding + _ORBIT_ERROR


def log_errors(matrix: Floats, truth: Floats, negligible: Floats) -> Floats:
    """For each entry the least a with e^-a (truth - negligible) <= matrix <= e^a (truth + negligible)."""
    with np.errstate(all="ignore"):
        above = matrix / (truth + negligible)
        below = np.where(truth > negligible, (truth - negligible) / np.maximum(matrix, 0), 0)
        errors: Floats = np.log(np.maximum(np.maximum(above, below), 1))
    return np.where(np.isnan(errors) | np.isnan(matrix), np.inf, errors)
