"""Deciding a relation at each iteration of a chunk. Every verdict comes from here."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from exactsink.arithmetic.enclosure import Enclosure
from exactsink.arithmetic.exact import Exact
from exactsink.arithmetic.precision import precision
from exactsink.arithmetic.rationals import Floats, Mask
from exactsink.formulas.evaluation import Evaluator
from exactsink.formulas.nodes import Relation


class Verdict(IntEnum):
    """Ordered so that the maximum of several verdicts is the weakest."""

    NOT_APPLICABLE = 0
    PROVED = 1
    WITHIN_TOLERANCE = 2
    UNDECIDED = 3
    REFUTED = 4

    @property
    def text(self) -> str:
        return self.name.lower().replace("_", "-")


Verdicts = NDArray[np.int8]


@dataclass(frozen=True)
class Decision:
    """Verdicts by iteration and entry; where they are within tolerance, |left - right| <= 2**exponent."""

    relation: Relation
    evaluator: Evaluator
    verdicts: Verdicts
    exponents: Floats | None
    is_tie: Mask

    def slack(self) -> Floats:
        """Estimates of the relative room in each comparison, for ranking only."""
        smaller, larger = map(self.evaluator, self.relation.ordered)
        with precision(self.evaluator.bits), np.errstate(all="ignore"):
            if isinstance(smaller, Exact) != isinstance(larger, Exact):
                smaller, larger = (side.to_balls() if isinstance(side, Exact) else side for side in (smaller, larger))
            slack = np.maximum(np.fmin(smaller.slack(larger), 1.0), 1e-300)
        return np.broadcast_to(np.where(self.is_tie, 0.0, slack), self.verdicts.shape)

    def sides(self, row: int, position: int) -> tuple[Enclosure | None, Enclosure | None]:
        left, right = self.evaluator(self.relation.left), self.evaluator(self.relation.right)
        with precision(self.evaluator.bits):
            return left.enclosure(row, position), right.enclosure(row, position)


def decide(relation: Relation, evaluator: Evaluator, rows: int, log2_tolerance: float) -> Decision:
    negative, _, positive = signs = _signs(relation, evaluator)
    holds, fails = _truth(relation.sign, *signs)
    shape = rows, max(value.width for value in relation.values)
    verdicts = np.full(shape, Verdict.UNDECIDED, dtype=np.int8)
    exponents = None
    if not (holds | fails).all():
        with precision(evaluator.bits), np.errstate(all="ignore"):
            exponents = np.broadcast_to(evaluator(relation.gap).exponents_above(), shape)
            allowed = evaluator.size(relation.gap)[:, np.newaxis] + log2_tolerance
            verdicts[np.isfinite(exponents) & (exponents < allowed) & ~fails] = Verdict.WITHIN_TOLERANCE
    np.copyto(verdicts, np.int8(Verdict.PROVED), where=holds)
    if relation.condition is None:
        np.copyto(verdicts, np.int8(Verdict.REFUTED), where=fails)
    else:
        # If the condition is open, a true conclusion still proves the implication; a false one refutes nothing.
        applies, is_void = truth(relation.condition, evaluator)
        np.copyto(verdicts, np.int8(Verdict.REFUTED), where=fails & applies)
        np.copyto(verdicts, np.int8(Verdict.NOT_APPLICABLE), where=is_void)
    return Decision(relation, evaluator, verdicts, exponents, ~negative & ~positive)


def truth(relation: Relation, evaluator: Evaluator) -> tuple[Mask, Mask]:
    """Where the relation certainly holds, and where it certainly fails, whatever its condition."""
    return _truth(relation.sign, *_signs(relation, evaluator))


def _signs(relation: Relation, evaluator: Evaluator) -> tuple[Mask, Mask, Mask]:
    with precision(evaluator.bits):
        possible: tuple[Mask, Mask, Mask] = evaluator(relation.gap).signs()
    return possible


def _truth(sign: str, negative: Mask, zero: Mask, positive: Mask) -> tuple[Mask, Mask]:
    """From the signs that the gap may have."""
    if sign == "=":
        return ~negative & ~positive, ~zero
    if sign in ("<", ">"):
        return ~negative & ~zero, ~positive
    return ~negative, ~zero & ~positive
