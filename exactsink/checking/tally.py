"""Folding the decisions on each chunk into one result for a claim, in constant memory."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from exactsink.arithmetic.enclosure import Enclosure, count_text
from exactsink.arithmetic.rationals import ONE, Indices, Mask
from exactsink.checking.results import ClaimResult, Comparison
from exactsink.claims.claim import Claim
from exactsink.formulas.comparison import Decision, Verdict, Verdicts
from exactsink.formulas.nodes import Relation


@dataclass(frozen=True)
class Record:
    """What is worth keeping about one relation."""

    # The first comparison with each verdict other than proved, and the closest proved one.
    first: Mapping[Verdict, Comparison] = field(default_factory=dict)
    closest: Comparison | None = None
    exponent: float = -math.inf

    def including(self, decision: Decision, rows: Mask, ks: Indices | None) -> "Record":
        """This record and the given rows of `decision`, whose iterations are `ks`."""

        def comparison(flat: np.intp, slack: float = 0.0) -> Comparison:
            row, position = divmod(int(flat), verdicts.shape[1])
            left, right = decision.sides(row, position)
            relation = decision.relation
            return Comparison(relation.text, None if ks is None else int(ks[row]), left, relation.sign, right, slack)

        verdicts = decision.verdicts * rows[:, np.newaxis]
        first, closest, exponent = dict(self.first), self.closest, self.exponent
        for verdict in map(Verdict, range(Verdict.WITHIN_TOLERANCE, verdicts.max() + 1)):
            found = verdicts == verdict
            if not found.any():
                continue
            at, known = found.argmax(), first.get(verdict)
            if known is None or (ks is not None and ks[at // verdicts.shape[1]] < known.iteration):
                first[verdict] = comparison(at)
            if verdict == Verdict.WITHIN_TOLERANCE and decision.exponents is not None:
                exponent = max(exponent, decision.exponents[found].max())
        proved = verdicts == Verdict.PROVED
        if (closest is None or closest.slack > 0) and proved.any():
            slack = np.where(proved, decision.slack(), 3.0)
            at = slack.argmin()
            if closest is None or slack.flat[at] < closest.slack * (1 - 1e-9):
                closest = comparison(at, float(slack.flat[at]))
        return Record(first, closest, exponent)


@dataclass(frozen=True)
class Tally:
    """Immutable, so that Ctrl-C never finds one half updated."""

    claim: Claim
    records: Mapping[Relation, Record] = field(default_factory=dict)
    counts: tuple[int, ...] = (0,) * len(Verdict)
    observations: Mapping[str, int | None] = field(default_factory=dict)
    # The hypothesis that fails, if one does.
    unmet: str | None = None

    def counting(self, verdicts: Verdicts) -> "Tally":
        added = np.bincount(verdicts, minlength=len(Verdict))
        return replace(self, counts=tuple((added + self.counts).tolist()))

    def result(self, stopped: bool) -> ClaimResult:
        claim, records = self.claim, self.records.values()
        verdict = max((v for v in Verdict if self.counts[v]), default=Verdict.NOT_APPLICABLE)
        counts = {v.text: self.counts[v] for v in Verdict if self.counts[v]}
        if verdict == Verdict.NOT_APPLICABLE:
            if stopped and self.unmet is None and not counts:
                return ClaimResult(claim.id, claim.source, "undecided", {}, reason="not reached")
            counts = counts or {verdict.text: 1}
            return ClaimResult(
                claim.id, claim.source, verdict.text, counts, reason=self._reason(), observations=self.observations
            )
        closest = [record.closest for record in records if record.closest is not None]
        firsts = [record.first[verdict] for record in records if verdict in record.first]
        only_side_conditions = all(found.iteration is None for found in closest) and claim.at != "once"
        if verdict >= Verdict.UNDECIDED or (firsts and (not closest or only_side_conditions)):
            tightest = min(firsts, key=lambda comparison: comparison.iteration or 0)
        else:
            tightest = min(
                closest,
                key=lambda comparison: (comparison.iteration is None, not comparison.has_room, comparison.slack),
            )
        exponent = max(record.exponent for record in records)
        epsilon = Enclosure(ONE, ONE, int(exponent)) if math.isfinite(exponent) else None
        return ClaimResult(
            claim.id, claim.source, verdict.text, counts, tightest, epsilon, None, tuple(closest), self.observations
        )

    def _reason(self) -> str:
        if self.unmet is not None:
            return f"needs {self.unmet}"
        if not self.records:
            return "states nothing about this problem"
        if any(self.counts):
            condition = next((r.condition.text for r in self.records if r.condition is not None), "")
            return f"needs {condition or 'its condition'} at some iteration"
        return f"needs k ≥ {count_text(min(relation.start for relation in self.records))}"
