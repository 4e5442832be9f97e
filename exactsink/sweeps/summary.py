"""What some classes of a sweep came to. Merging gives the same result in any order."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from exactsink.checking.results import CheckResult, ClaimResult, Comparison
from exactsink.claims.catalogue import PAPER
from exactsink.iteration.bounds import marginal_bound, scaling_vector_bound

MOST_LISTED = 20
# For a built-in claim, the name of its extreme and a mark of the relation meant.
_RATIOS = {
    "decrement-bound": ("decrement", ""),
    "initial-divergence": ("initial-divergence", ""),
    "marginal-convergence": ("lemma-2.13", "M_0)/k"),
}
_COUNTS = {
    "blocker-from-scaling": ("scaling-vectors", "first_blocker", scaling_vector_bound),
    "blockers-from-marginals": ("marginals", "order_right_since", marginal_bound),
}


@dataclass(frozen=True)
class Extreme:
    """The problem on which a bound came closest, among iterations 0 to `iterations` of that problem.

    `value` is the actual side over the bound, or a number of iterations. If `reached` is false, the
    algorithm had not succeeded by the last iteration, and `value` is the least that it could need.
    """

    problem: str
    value: float
    iterations: int
    score: float
    comparison: Mapping[str, Any] | None = None
    bound: int | None = None
    reached: bool = True


@dataclass(frozen=True)
class Failure:
    problem: str
    claim: str
    detail: str


@dataclass(frozen=True)
class Summary:
    classes: int = 0
    scalability: Mapping[str, int] = field(default_factory=dict)
    # Classes by claim and verdict, as "claim verdict".
    verdicts: Mapping[str, int] = field(default_factory=dict)
    # Classes on which some claim had this verdict, and the first few of them.
    refuted: int = 0
    undecided: int = 0
    refutations: tuple[Failure, ...] = ()
    open_cases: tuple[Failure, ...] = ()
    extremes: Mapping[str, Extreme] = field(default_factory=dict)
    # The fewest and the most iterations checked on a class.
    iterations: tuple[int, ...] = ()

    @staticmethod
    def of(problem: str, result: CheckResult) -> "Summary":
        refutations, open_cases = (
            tuple(Failure(problem, claim.id, claim.detail) for claim in result.claims if claim.verdict == verdict)
            for verdict in ("refuted", "undecided")
        )
        return Summary(
            1,
            {result.limit.scalability: 1},
            {f"{claim.id} {claim.verdict}": 1 for claim in result.claims},
            int(bool(refutations)),
            int(bool(open_cases)),
            refutations,
            open_cases,
            {name: extreme for claim in result.claims for name, extreme in _extremes(problem, result, claim)},
            (result.iterations,) * 2,
        )

    def __add__(self, other: "Summary") -> "Summary":
        extremes = dict(self.extremes)
        for name, extreme in other.extremes.items():
            extremes[name] = max(
                extremes.get(name, extreme), extreme, key=lambda e: (e.score, -e.problem.count("1"), e.problem)
            )
        counts = self.iterations + other.iterations
        return Summary(
            self.classes + other.classes,
            dict(Counter(self.scalability) + Counter(other.scalability)),
            dict(Counter(self.verdicts) + Counter(other.verdicts)),
            self.refuted + other.refuted,
            self.undecided + other.undecided,
            _first_few(self.refutations + other.refutations),
            _first_few(self.open_cases + other.open_cases),
            extremes,
            (min(counts), max(counts)) if counts else (),
        )

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @staticmethod
    def from_json(document: dict[str, Any]) -> "Summary":
        lists = {key: tuple(Failure(**failure) for failure in document[key]) for key in ("refutations", "open_cases")}
        extremes = {name: Extreme(**extreme) for name, extreme in document["extremes"].items()}
        fields: dict[str, Any] = {
            **document,
            **lists,
            "extremes": extremes,
            "iterations": tuple(document["iterations"]),
        }
        return Summary(**fields)


def _first_few(failures: tuple[Failure, ...]) -> tuple[Failure, ...]:
    """The sparsest matrices make the simplest counterexamples."""
    return tuple(sorted(failures, key=lambda f: (f.problem.count("1"), f.problem, f.claim))[:MOST_LISTED])


def _extremes(problem: str, result: CheckResult, claim: ClaimResult) -> Iterator[tuple[str, Extreme]]:
    if claim.id in _COUNTS:
        name, observation, bound = _COUNTS[claim.id]
        if observation in claim.observations:
            seen = claim.observations[observation]
            needed = result.iterations + 1 if seen is None else seen
            most = min(bound(result.problem.core), 10**300)
            yield name, Extreme(problem, needed, result.iterations, needed, bound=most, reached=seen is not None)
    elif claim.id in _RATIOS or claim.id not in PAPER:
        name, mark = _RATIOS.get(claim.id, (claim.id, ""))
        ratios = [
            (ratio, found)
            for found in claim.relations
            if mark in found.relation and (ratio := _ratio(found)) is not None
        ]
        if ratios:
            ratio, found = max(ratios, key=lambda pair: _closeness(*pair))
            yield name, Extreme(problem, ratio, result.iterations, _closeness(ratio, found), found.to_json())


def _ratio(found: Comparison) -> float | None:
    """Rounded, so that noise in the last bits does not choose between equal extremes."""
    if found.sign == "=" or found.left is None or found.right is None or not 0 < float(found.right) < 1e300:
        return None
    ratio = float(found.left) / float(found.right)
    return float(f"{ratio:.12g}") if abs(ratio) < 1e300 else None


def _closeness(ratio: float, found: Comparison) -> float:
    return ratio if "<" in found.sign else -ratio
