"""What a check found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exactsink.arithmetic.enclosure import Enclosure
from exactsink.arithmetic.rationals import exact_text
from exactsink.checking.history import Samples
from exactsink.display import Displayable
from exactsink.formulas.comparison import Verdict
from exactsink.limits.limit import Limit
from exactsink.problem import Problem
from exactsink.wording import counted

_SIGNS = {"<=": "≤", ">=": "≥"}


@dataclass(frozen=True)
class Comparison:
    """Both sides of a relation at one iteration (None if it does not depend on k). An unbounded side is None."""

    relation: str
    iteration: int | None
    left: Enclosure | None
    sign: str
    right: Enclosure | None
    # An estimate of (larger - smaller) / (|larger| + |smaller|), by which comparisons are ranked.
    slack: float = field(default=0.0, repr=False)

    @property
    def has_room(self) -> bool:
        """Whether this is a proved inequality with unequal sides, the kind that shows how tight a bound is."""
        return self.sign != "=" and self.slack > 0

    def text(self, digits: int = 6, negated: bool = False) -> str:
        """Such as 'k = 3: 0.51 ≥ 4/9', with more digits where those would not tell the sides apart."""
        if negated and self.left is not None and self.right is not None and self.sign not in ("<", ">"):
            while self.left.rounded(digits) & self.right.rounded(digits) and digits < 3000:
                digits *= 2
        left, right = ("unbounded" if side is None else side.text(digits) for side in (self.left, self.right))
        if self.has_room and "<" in self.sign and self.left is not None and left.startswith("["):
            left = f"under {self.left.upper_text(2)}"
        sign = {"<=": ">", ">=": "<", "<": ">=", ">": "<=", "=": "≠"}[self.sign] if negated else self.sign
        place = "" if self.iteration is None else f"k = {self.iteration:,}: "
        return f"{place}{left} {_SIGNS.get(sign, sign)} {right}"

    def to_json(self) -> dict[str, Any]:
        return {
            "relation": self.relation,
            "iteration": self.iteration,
            "left": _enclosure_json(self.left),
            "sign": self.sign,
            "right": _enclosure_json(self.right),
        }


@dataclass(frozen=True)
class ClaimResult:
    """The weakest verdict over the iterations, with the count of each.

    `tightest` is the first refutation, else the first undecided comparison, else the closest
    inequality with room, else an equality.
    Wherever the verdict was within-tolerance, the sides differ by at most `epsilon`.
    """

    id: str
    source: str
    verdict: str
    counts: Mapping[str, int]
    tightest: Comparison | None = None
    epsilon: Enclosure | None = None
    reason: str | None = None
    # The closest comparison of each relation of the claim.
    relations: tuple[Comparison, ...] = field(default=(), repr=False)
    observations: Mapping[str, int | None] = field(default_factory=dict)

    @property
    def detail(self) -> str:
        if self.tightest is None:
            return self.reason or ""
        found = self.tightest.text(negated=self.verdict == "refuted")
        if self.verdict in ("refuted", "undecided"):
            return f"{found}, for {self.tightest.relation}"
        return found if self.epsilon is None else f"{found}; ε = {self.epsilon.upper_text(1)}"

    def to_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "source": self.source,
            "verdict": self.verdict,
            "counts": dict(self.counts),
            "tightest": None if self.tightest is None else self.tightest.to_json(),
            "epsilon": None if self.epsilon is None else self.epsilon.upper_text(2),
            "reason": self.reason,
            "relations": [comparison.to_json() for comparison in self.relations],
            "observations": dict(self.observations),
        }


@dataclass(frozen=True)
class Stretch:
    """Iterations `first` to `last`, computed in one arithmetic."""

    arithmetic: str
    first: int
    last: int


@dataclass(frozen=True, repr=False)
class CheckResult(Displayable):
    """The verdicts for iterations 0 to `iterations`. `result[id]` is one claim's."""

    limit: Limit
    iterations: int
    requested: int
    # Why the run ended early, if it did.
    stopped: str | None
    # p_k, ‖p_k - p*‖₁ at the last iteration, and D(N*‖(C/R) M_0); None if there was no iteration.
    marginal: list[Enclosure] | None
    distance: Enclosure | None
    initial_divergence: Enclosure | None
    claims: tuple[ClaimResult, ...]
    left_out: tuple[str, ...]
    stretches: tuple[Stretch, ...]
    # How many iterations had a comparison redone at a higher precision.
    redone: int
    fixed_point: int | None
    tolerance: Fraction
    history: Samples | None = field(default=None, compare=False)

    @property
    def problem(self) -> Problem:
        return self.limit.problem

    @property
    def p_star(self) -> list[Fraction]:
        return self.limit.p_star

    @property
    def verdict(self) -> str:
        """The weakest verdict of any claim. A run that ended early is at best undecided."""
        found = {result.verdict for result in self.claims} | ({"undecided"} if self.stopped else set())
        return max((verdict for verdict in Verdict if verdict.text in found), default=Verdict.NOT_APPLICABLE).text

    @property
    def summary(self) -> str:
        tallies = [(sum(result.verdict == v.text for result in self.claims), v) for v in Verdict]
        order = [tallies[at] for at in (4, 3, 1, 2, 0)]
        listing = ", ".join(f"{count} {verdict.text.replace('-', ' ')}" for count, verdict in order if count)
        return f"{counted(len(self.claims), 'claim')} over {counted(self.iterations, 'iteration')}: {listing}"

    def __getitem__(self, id: str) -> ClaimResult:
        return {result.id: result for result in self.claims}[id]

    def assert_holds(self) -> None:
        """Raise AssertionError, with the iteration and both sides, if anything is refuted or undecided."""
        failures = [
            f"{result.id} is {result.verdict}: {result.detail}"
            for result in self.claims
            if result.verdict in ("refuted", "undecided")
        ]
        if failures or self.stopped:
            raise AssertionError("\n".join([*failures, *filter(None, [self.stopped]), f"on {self.problem!r}"]))

    def to_json(self) -> dict[str, Any]:
        return {
            "schema": "exactsink.check/1",
            "scalability": self.limit.scalability,
            "verdict": self.verdict,
            "iterations": self.iterations,
            "requested": self.requested,
            "stopped": self.stopped,
            "p_star": [exact_text(value) for value in self.p_star],
            "marginal": None if self.marginal is None else [_enclosure_json(value) for value in self.marginal],
            "distance": _enclosure_json(self.distance),
            "initial_divergence": _enclosure_json(self.initial_divergence),
            "claims": [result.to_json() for result in self.claims],
            "left_out": list(self.left_out),
            "stretches": [vars(stretch) for stretch in self.stretches],
            "redone": self.redone,
            "fixed_point": self.fixed_point,
            "tolerance": exact_text(self.tolerance),
            "empty": self.limit.empty.to_json(),
            "zero_target": self.limit.zero_target.to_json(),
            "notes": list(self.problem.notes),
        }

    def __repr__(self) -> str:
        width = max((len(result.id) for result in self.claims), default=0)
        rows = [f"  {result.id:{width}}  {result.verdict:16}  {result.detail}".rstrip() for result in self.claims]
        return "\n".join([self.limit.answer, *filter(None, [self.stopped]), self.summary, *rows])


def _enclosure_json(value: Enclosure | None) -> dict[str, str] | None:
    return None if value is None else value.to_json(value.useful_digits)
