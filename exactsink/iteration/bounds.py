"""The iteration counts of Theorems 4.1 and 4.3, rounded rigorously.

Targets are taken as coprime integers with total R, which is n in the doubly stochastic case.
"""

from gmpy2 import mpq

from exactsink.arithmetic.balls import ball
from exactsink.arithmetic.precision import precision
from exactsink.arithmetic.rationals import Rational
from exactsink.problem import Core


def scaling_vector_bound(core: Core) -> int:
    """The least whole ℓ >= (R²/4) log(entries · A_max/A_min): Theorem 4.1 and Remark 4.2."""
    spread = core.size * core.a_max / core.a_min
    return 0 if spread == 1 else _next_above((core.row_total / core.unit) ** 2 / 4, spread)


def marginal_bound(core: Core) -> int:
    """The least whole ℓ > 16 R⁶ log(R · A_max/A_min): Theorem 4.3, and Remark 4.6 as corrected."""
    total = core.row_total / core.unit
    return _next_above(16 * total**6, total * core.a_max / core.a_min)


def sharper_marginal_bound(core: Core) -> int:
    """The least whole ℓ > 16 R⁵ log(R · A_max/A_min), which docs/errata.md argues for."""
    total = core.row_total / core.unit
    return _next_above(16 * total**5, total * core.a_max / core.a_min)


def matching_test_bound(core: Core) -> int:
    """The least whole ℓ > 4 n² log(entries · A_max/(n A_min)), for unit targets."""
    n = core.pattern.n
    return _next_above(mpq(4 * n * n), core.size * core.a_max / (n * core.a_min))


def _next_above(factor: Rational, argument: Rational) -> int:
    """floor(factor · log argument) + 1. The product is 0 or irrational, so the loop ends."""
    bits = 64 + mpq(factor).numerator.bit_length()
    while True:
        with precision(bits):
            floor = (ball(factor) * ball(argument).log()).floor().unique_fmpz()
        if floor is not None:
            return int(floor) + 1
        bits *= 2
