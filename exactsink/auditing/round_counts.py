"""Problems that tell one number of rounds from another, and the numbers that they cannot tell apart."""

import math
from collections.abc import Sequence

import numpy as np

from exactsink.auditing.battery import calibration_case
from exactsink.auditing.calls import Outcome
from exactsink.auditing.cases import Case
from exactsink.auditing.judgement import judge
from exactsink.auditing.orbits import Orbits, Start
from exactsink.auditing.promise import Promise
from exactsink.auditing.standard import Standard

# The factor that the small entries still have to grow by after the last round, so that too many rounds show too.
_SHORTFALL = 24
_WIDEST_BLOCK = 8


def timed_stalls(promise: Promise) -> list[Case]:
    """Problems that are changing fast at the last round, so that even 16 bits show a wrong number of rounds.

    But for small entries, k + 1 rows reach only k columns. Those entries grow by ((k + 1)/k)² in each round. Until
    they are large, a line misses its target by about 1/k, which is too much for a subject to stop early.
    """
    if promise.steps is None:
        return []
    cases = []
    for k in sorted({1, min(promise.steps // 5 + 1, _WIDEST_BLOCK)}):
        A = np.ones((2 * k + 1, 2 * k + 1))
        depth = 2 * promise.steps * math.log1p(1 / k) + math.log(_SHORTFALL * k)
        # Entries that an epsilon outweighs would show nothing.
        beside_floor = min(8 * promise.steps * A.size * (promise.floor or 0.0), 0.1)
        A[: k + 1, : k + 1] = max(math.exp(-min(depth, promise.precision.safe_logarithm)), beside_floor)
        cases.append(calibration_case(A, promise))
    return cases


def unnoticed_counts(cases: Sequence[Case], standard: Standard) -> list[int]:
    """Among a few wrong numbers of rounds, the furthest on each side whose exact iterates pass on all the cases."""
    steps = standard.promise.steps or 0

    def passes(rounds: int) -> bool:
        iterates = ((case.reference, Orbits(case.reference)[Start("rows")].matrix(2 * rounds)) for case in cases)
        return not any(judge(reference, Outcome(matrix), standard).faults for reference, matrix in iterates)

    sides = ((steps - 1, steps // 2), (steps + 1, 2 * steps))
    return [far if passes(far) else near for near, far in sides if near and passes(near)]
