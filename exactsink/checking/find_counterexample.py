"""The public `find_counterexample`."""

from dataclasses import dataclass
from random import Random

from hypothesis import HealthCheck, Phase, find, settings
from hypothesis.errors import NoSuchExample
from hypothesis.strategies import SearchStrategy

from exactsink.arithmetic.enclosure import Enclosure
from exactsink.checking.check import check
from exactsink.claims.catalogue import select
from exactsink.claims.claim import Claim
from exactsink.display import Printable
from exactsink.errors import InputError, require_count
from exactsink.problem import Problem
from exactsink.strategies import problems


@dataclass(frozen=True, repr=False)
class Counterexample(Printable):
    """A problem on which `left sign right` is proved false at `iteration`."""

    claim: str
    problem: Problem
    iteration: int | None
    left: Enclosure | None
    sign: str
    right: Enclosure | None
    detail: str

    def __repr__(self) -> str:
        return f"{self.claim} is refuted on {self.problem!r}\n{self.detail}"


def find_counterexample(
    claim: Claim | str,
    strategy: SearchStrategy[object] | None = None,
    *,
    iterations: int = 20,
    max_examples: int = 300,
    seed: int = 0,
) -> Counterexample | None:
    """Draw problems until `claim` is refuted, and shrink that one. None means none was found, not a proof."""
    (chosen,) = select(claim)
    if strategy is not None and not isinstance(strategy, SearchStrategy):
        raise InputError("the strategy is not a Hypothesis strategy. Use exactsink.strategies.problems(...).")
    applied = False

    def is_refuted(problem: object) -> bool:
        nonlocal applied
        verdict = check(problem, iterations, claims=chosen).verdict
        applied |= verdict != "not-applicable"
        return verdict == "refuted"

    options = settings(
        max_examples=require_count("max_examples", max_examples, 1, 10**9),
        deadline=None,
        database=None,
        derandomize=False,
        phases=[Phase.generate, Phase.shrink],
        suppress_health_check=list(HealthCheck),
    )
    try:
        smallest = find(problems() if strategy is None else strategy, is_refuted, settings=options, random=Random(seed))
    except NoSuchExample:
        if not applied:
            raise InputError(
                f"{chosen.id} applied to none of the drawn problems. Choose a strategy that meets its hypotheses."
            ) from None
        return None
    result = check(smallest, iterations, claims=chosen)
    found = result[chosen.id].tightest
    assert found is not None
    return Counterexample(
        chosen.id, result.problem, found.iteration, found.left, found.sign, found.right, result[chosen.id].detail
    )
