"""What a worker does with a shard, and how claims get there."""

import hashlib
import inspect
import pickle
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from exactsink.caller import on_command_line
from exactsink.checking.job import Job
from exactsink.checking.results import CheckResult
from exactsink.checking.runner import run_job
from exactsink.claims.catalogue import BUILT_IN, PAPER
from exactsink.claims.claim import Claim
from exactsink.errors import InputError
from exactsink.iteration.bounds import scaling_vector_bound
from exactsink.iteration.walk import DEFAULT_ITERATIONS, Arithmetic
from exactsink.problem import Problem
from exactsink.sweeps.shards import Shard
from exactsink.sweeps.summary import Summary
from exactsink.user_code import pickled
from exactsink.wording import quoted

_LONGEST_DEFAULT_RUN = 10**6
_MOST_BALL_WORK = 20_000


@dataclass(frozen=True)
class Task:
    """`claims` holds the ids of built-in claims, and users' claims pickled."""

    claims: tuple[str | bytes, ...]
    iterations: int | None
    tolerance: Fraction

    @on_command_line()  # messages travel with their flags, and the sweep's caller gets them in its own terms
    def __call__(self, shard: Shard) -> Summary:
        claims = [BUILT_IN[claim] if isinstance(claim, str) else pickle.loads(claim) for claim in self.claims]
        summary = Summary()
        for name, problem in shard.problems():
            try:
                summary += Summary.of(name, self._check(problem, claims))
            except InputError as error:
                raise InputError(f"on {quoted(name, 200)}: {error}") from None
        return summary

    def _check(self, problem: Problem, claims: list[Claim]) -> CheckResult:
        count = self._count(problem)
        job = Job(claims, count, Arithmetic("auto"), self.tolerance, is_bare=True)
        # Exact iterates settle ties, but cost more than all the rest. The paper's claims rarely need them.
        is_short = (count + 1) * problem.core.size <= _MOST_BALL_WORK
        if is_short and all(claim in PAPER for claim in self.claims):
            result = run_job(problem, replace(job, arithmetic=Arithmetic("ball")))
            if result.verdict != "undecided":
                return result
        return run_job(problem, job)

    def _count(self, problem: Problem) -> int:
        core = problem.core
        if self.iterations is not None:
            return self.iterations
        bound = scaling_vector_bound(core) if core.size and core.row_total == core.col_total else None
        return DEFAULT_ITERATIONS if bound is None or bound > _LONGEST_DEFAULT_RUN else bound


def portable(claim: Claim) -> str | bytes:
    return claim.id if BUILT_IN.get(claim.id) is claim else pickled(claim, claim.body)


def fingerprint(claim: Claim) -> str:
    """Changes when a user's claim does: with its file, or with the plain values that it closes over."""
    if BUILT_IN.get(claim.id) is claim:
        return "built-in"
    parts = [repr((claim.needs, claim.at, claim.start))]
    with suppress(AttributeError, TypeError):
        code, closed = claim.body.__code__, inspect.getclosurevars(claim.body)
        values = [
            *code.co_consts,
            *(claim.body.__defaults__ or ()),
            *closed.nonlocals.values(),
            *closed.globals.values(),
        ]
        parts += [repr(value) for value in values if isinstance(value, int | str | Fraction | tuple)]
        try:
            with open(code.co_filename, encoding="utf-8", errors="replace") as file:
                parts += [file.read(), str(code.co_firstlineno)]
        except OSError:
            parts += [code.co_code.hex(), *code.co_names]
    return digest("\n".join(parts))


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()
