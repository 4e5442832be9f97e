"""The public `check`."""

from fractions import Fraction
from os import PathLike
from typing import Any

from exactsink.arithmetic.enclosure import count_text, number_text
from exactsink.arithmetic.rationals import fraction, to_rational
from exactsink.checking.results import CheckResult
from exactsink.checking.runner import Job, run_job
from exactsink.claims.catalogue import HEADLINE, PAPER, Choice, either, select
from exactsink.errors import InputError, require_choice, require_count
from exactsink.formats import as_problem
from exactsink.iteration.bounds import marginal_bound, scaling_vector_bound
from exactsink.iteration.walk import MAX_ITERATIONS, Arithmetic, Progress
from exactsink.problem import Problem

_BOUNDS = {"theorem-4.1": scaling_vector_bound, "theorem-4.3": marginal_bound}

_MOST_ENTRIES_FOR_ALL = 200_000

DEFAULT_ITERATIONS = 100
DEFAULT_TOLERANCE = Fraction(1, 10**12)


def check(
    problem: Any,
    iterations: int | None = None,
    *,
    until: str | None = None,
    claims: Choice = None,
    claim: Choice = None,
    claims_file: str | PathLike[str] | None = None,
    arithmetic: str = "auto",
    precision: int | None = None,
    tolerance: Any = DEFAULT_TOLERANCE,
    progress: Progress | None = None,
) -> CheckResult:
    """Check claims on iterations 0 to `iterations`, or `until` the bound of "theorem-4.1" or "theorem-4.3".

    `claims` holds ids or functions under `claim`; the default is "all" of the paper's, or on
    a very large problem the "headline" ones.
    `progress(k, iterations)` is called after each chunk. Ctrl-C raises Interrupted, whose `result`
    covers the iterations that were finished.
    """
    problem, claims = as_problem(problem), either(claims, claim)
    count = iteration_count(problem, iterations, until)
    left_out: tuple[str, ...] = ()
    if claims is None and claims_file is None and problem.core.size > _MOST_ENTRIES_FOR_ALL:
        claims, left_out = "headline", tuple(id for id in PAPER if id not in HEADLINE)
    job = Job(
        select(claims, claims_file), count, Arithmetic(arithmetic, precision), read_tolerance(tolerance), left_out
    )
    return run_job(problem, job, progress)


def iteration_count(problem: Problem, iterations: int | None, until: str | None) -> int:
    if until is None:
        return DEFAULT_ITERATIONS if iterations is None else require_count("iterations", iterations, 0, MAX_ITERATIONS)
    require_choice("until", until, _BOUNDS)
    if iterations is not None:
        raise InputError("both --iterations and --until are given. Keep one of them.")
    core = problem.core
    if not core.size or core.row_total != core.col_total:
        raise InputError(
            f"{until} needs equal totals, but the lines with entries have {number_text(core.row_total)} by rows "
            f"and {number_text(core.col_total)} by columns. Use --iterations instead."
        )
    count = _BOUNDS[until](core)
    if count > MAX_ITERATIONS:
        raise InputError(
            f"{until} asks for {count_text(count)} iterations here, which is out of reach. Use --iterations."
        )
    return count


def read_tolerance(tolerance: Any) -> Fraction:
    try:
        value = fraction(to_rational(tolerance))
    except InputError as error:
        raise InputError(f"tolerance: {error}") from None
    if not 0 <= value < 1:
        raise InputError("the tolerance is out of range. Give a number from 0 to below 1, such as 1e-12.")
    return value
