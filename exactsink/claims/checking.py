"""The public `check`."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from exactsink.arithmetic.rationals import fraction, to_rational
from exactsink.claims.catalogue import select
from exactsink.claims.results import CheckResult
from exactsink.claims.runner import Job, Progress, run_job
from exactsink.claims.statement import Claim
from exactsink.errors import InputError, require_count
from exactsink.formats import as_problem
from exactsink.iteration.walk import MAX_ITERATIONS, Arithmetic

DEFAULT_ITERATIONS = 100
DEFAULT_TOLERANCE = Fraction(1, 10**12)


def check(
    problem: Any,
    iterations: int | None = None,
    *,
    claims: Iterable[str | Claim] | str | Claim | None = None,
    arithmetic: str = "auto",
    precision: int | None = None,
    tolerance: Any = DEFAULT_TOLERANCE,
    progress: Progress | None = None,
) -> CheckResult:
    """Check claims on iterations 0 to `iterations`: those given, by id or as objects, or all of the paper's.

    `progress(k, iterations)` is called after each chunk. Ctrl-C raises Interrupted, whose `result`
    covers the iterations that were finished.
    """
    problem = as_problem(problem)
    count = (
        DEFAULT_ITERATIONS
        if iterations is None
        else require_count("iterations", iterations, 0, MAX_ITERATIONS)
    )
    job = Job(select(claims), count, Arithmetic(arithmetic, precision), read_tolerance(tolerance))
    return run_job(problem, job, progress)


def read_tolerance(tolerance: Any) -> Fraction:
    try:
        value = fraction(to_rational(tolerance))
    except InputError as error:
        raise InputError(f"tolerance: {error}") from None
    if not 0 <= value < 1:
        raise InputError("the tolerance is out of range. Give a number from 0 to below 1, such as 1e-12.")
    return value
