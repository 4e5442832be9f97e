"""What a worker does with a shard, and how claims get there."""

import hashlib
import inspect
import pickle
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

import numpy as np

from exactsink.caller import on_command_line
from exactsink.claims.catalogue import BUILT_IN
from exactsink.claims.claim import Claim
from exactsink.errors import InputError
from exactsink.limits.limit import Limit
from exactsink.problem import Problem
from exactsink.sweeps.batching import MOST_MATRICES, settle
from exactsink.sweeps.runs import Runs
from exactsink.sweeps.shards import ClassShard, Shard
from exactsink.sweeps.summary import Outcome, Summary
from exactsink.user_code import pickled
from exactsink.wording import quoted

# A smaller sweep is over before compiled code is loaded.
_BATCHED_FROM = 5


@dataclass(frozen=True)
class Task:
    """`claims` holds the ids of built-in claims, and users' claims pickled."""

    claims: tuple[str | bytes, ...]
    runs: Runs

    def __call__(self, shard: Shard) -> Summary:
        claims = [BUILT_IN[claim] if isinstance(claim, str) else pickle.loads(claim) for claim in self.claims]
        with on_command_line():  # messages travel with their flags, and the sweep's caller gets them in its own terms
            if isinstance(shard, ClassShard) and shard.shape[0] == shard.shape[1] >= _BATCHED_FROM:
                return Summary.merged(list(self._by_batches(shard, claims)))
            summary = Summary()
            for name, problem in shard.problems():
                summary += Summary.of(name, Limit(problem).scalability, self._outcomes(name, problem, claims))
            return summary

    def _by_batches(self, shard: ClassShard, claims: Sequence[Claim]) -> Iterator[Summary]:
        waiting = shard.matrices()
        while batch := dict(islice(waiting, MOST_MATRICES)):
            summaries = []
            found = settle(np.array(list(batch.values())), claims, self.runs)
            for (name, matrix), settled in zip(batch.items(), found, strict=True):
                outcomes = settled.outcomes
                if rest := [claim for claim in claims if claim.id not in outcomes]:
                    outcomes = outcomes | self._outcomes(name, Problem(matrix), rest)
                summaries.append(Summary.of(name, settled.scalability, outcomes))
            yield Summary.merged(summaries)

    def _outcomes(self, name: str, problem: Problem, claims: Sequence[Claim]) -> dict[str, Outcome]:
        try:
            return self.runs.outcomes(name, problem, claims)
        except InputError as error:
            raise InputError(f"on {quoted(name, 200)}: {error}") from None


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
