"""Deciding relations on a chunk, and redoing in finer arithmetic what that leaves open."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from exactsink.arithmetic.rationals import Indices, Mask
from exactsink.checking.tally import Record, Tally
from exactsink.claims.claim import EverSince, FirstSuccess
from exactsink.formulas.comparison import Decision, Verdict, Verdicts, decide, truth
from exactsink.formulas.evaluation import Evaluator, cost
from exactsink.formulas.nodes import Relation
from exactsink.iteration.walk import DEFAULT_BITS, HIGHEST_RAISED_BITS, Walk
from exactsink.iteration.windows import Constants, Window

# Beyond this many entries, exact sums of logarithms of constants could take minutes.
_MOST_EXACT_ENTRIES = 2000
_ONE_ROW = np.ones(1, dtype=bool)


@dataclass
class _Case:
    """One relation on one window: its latest decision, and the rows of that which are not yet recorded."""

    record: Record
    verdicts: Verdicts
    decision: Decision
    rows: Indices
    open: Mask
    sharpen: bool


class Judge:
    """With `sharpen`, inequalities that are merely within tolerance also get a higher precision."""

    def __init__(self, walk: Walk, tolerance: Fraction, sharpen: bool) -> None:
        self.walk, self.sharpen = walk, sharpen
        self.constants = Constants()
        # Rounded down, so that an accepted epsilon is below the tolerance.
        top, bottom = tolerance.numerator, tolerance.denominator
        self._log2_tolerance = math.log2(top) - math.log2(bottom) - 1e-6 if top else -math.inf
        self._constant_decisions: dict[Relation, tuple[Verdict, Record]] = {}

    def once(self, tally: Tally) -> Tally:
        found = {relation: self._constant(relation) for relation in tally.records}
        verdicts = np.array([max(verdict for verdict, _ in found.values())] if found else [], dtype=np.int8)
        return replace(tally, records={relation: record for relation, (_, record) in found.items()}).counting(verdicts)

    def judge(
        self, tallies: Sequence[Tally], window: Window, evaluator: Evaluator, first: int
    ) -> tuple[list[Tally], int]:
        """The tallies with the window's iterations from `first` on, and how many of those were redone."""
        ks = window.ks
        cases: dict[Relation, _Case] = {}
        for tally in tallies:
            for relation, record in tally.records.items():
                if relation.start <= ks[-1] and any(value.varies for value in relation.values):
                    decision = decide(relation, evaluator, len(ks), self._log2_tolerance)
                    due = ks >= max(first, relation.start)
                    sharpen = self.sharpen and relation.sign != "="
                    cases[relation] = _Case(
                        record, np.zeros(len(ks), np.int8), decision, np.arange(len(ks)), due, sharpen
                    )
        redone = sum(self._settle(piece, window) for piece in self._pieces(list(cases.values()), window))
        return [self._updated(tally, cases, ks, first) for tally in tallies], redone

    def _pieces(self, cases: list[_Case], window: Window) -> Iterator[list[_Case]]:
        """The cases, opened a few rows at a time: a machine window would be far too large in balls."""
        if window.arithmetic != "machine":
            yield cases
            return
        for case in cases:
            self._record(case, window, case.open & (case.decision.verdicts.max(axis=1) != Verdict.UNDECIDED))
        waiting = [(case, case.decision, case.rows, case.open) for case in cases if case.open.any()]
        length = self.walk.ball_window_length(
            cost(value for case, *_ in waiting for value in case.decision.relation.values)
        )
        for start in range(0, len(window.ks) if waiting else 0, length):
            for case, decision, rows, still_open in waiting:
                case.decision, case.rows, case.open = (
                    decision,
                    rows,
                    still_open & (rows >= start) & (rows < start + length),
                )
            yield [case for case, *_ in waiting]

    def _settle(self, cases: list[_Case], window: Window) -> int:
        redone = np.zeros(len(window.ks), dtype=bool)
        for level, (bits, exactly) in enumerate(self.walk.finer(window)):
            for case in cases:
                self._record(case, window, case.open & ~self._needs_more(case, bits, exactly and level == 0))
            cases = [case for case in cases if case.open.any()]
            if not cases:
                break
            wanted = np.zeros(len(window.ks), dtype=bool)
            for case in cases:
                wanted[case.rows[case.open]] = True
            redone |= wanted & (level > 0 or not exactly)
            wanted[:-1] |= wanted[1:]  # predecessors, for relations that look back
            rows = np.flatnonzero(wanted)
            evaluator = self.walk.redo(window, rows, bits, exactly).evaluator(self.constants)
            for case in cases:
                case.open, case.rows = np.isin(rows, case.rows[case.open]), rows
                case.decision = decide(case.decision.relation, evaluator, len(rows), self._log2_tolerance)
                # Sides that are truly equal overlap at every precision.
                case.sharpen &= bool((case.decision.verdicts.max(axis=1)[case.open] != Verdict.WITHIN_TOLERANCE).any())
        for case in cases:
            self._record(case, window, case.open)
        return int(redone.sum())

    def _needs_more(self, case: _Case, bits: int, turns_exact: bool) -> Mask:
        verdicts = case.decision.verdicts.max(axis=1)
        # A relation that no precision decided before is most likely undefined, or a tie with no tolerance.
        is_worth_it = bits <= DEFAULT_BITS or turns_exact or Verdict.UNDECIDED not in case.record.first
        more: Mask = (verdicts == Verdict.UNDECIDED) & is_worth_it
        if turns_exact or (case.sharpen and bits < HIGHEST_RAISED_BITS):
            more |= verdicts == Verdict.WITHIN_TOLERANCE
        if turns_exact and Verdict.REFUTED not in case.record.first:
            more |= verdicts == Verdict.REFUTED  # so that a counterexample shows exact sides
        return more

    def _record(self, case: _Case, window: Window, done: Mask) -> None:
        if done.any():
            case.verdicts[case.rows[done]] = case.decision.verdicts.max(axis=1)[done]
            case.record = case.record.including(case.decision, done, window.ks[case.rows])
            case.open = case.open & ~done

    def _updated(self, tally: Tally, cases: dict[Relation, _Case], ks: Indices, first: int) -> Tally:
        records, verdicts = dict(tally.records), np.zeros(len(ks), dtype=np.int8)
        start = int(ks[-1]) + 1
        for relation in records:
            if relation.start > ks[-1]:
                continue
            start = min(start, relation.start)
            if relation in cases:
                records[relation], found = cases[relation].record, cases[relation].verdicts
            else:
                verdict, records[relation] = self._constant(relation)
                found = np.where(ks >= relation.start, verdict, 0).astype(np.int8)
            np.maximum(verdicts, found, out=verdicts)
        return replace(tally, records=records).counting(verdicts[ks >= max(first, start)])

    def _constant(self, relation: Relation) -> tuple[Verdict, Record]:
        if relation not in self._constant_decisions:
            bits = max(self.walk.arithmetic.bits, DEFAULT_BITS)
            is_small = self.walk.core.size <= _MOST_EXACT_ENTRIES
            levels = [(bits, False), (bits, is_small), *((more, is_small) for more in (4 * bits, 16 * bits))]
            if all(value.is_rational for value in relation.values):
                levels = [(bits, True)]
            for level, (bits, exactly) in enumerate(levels):
                decision = decide(relation, self.constants.at(bits, exactly), 1, self._log2_tolerance)
                verdict = Verdict(decision.verdicts.max())
                if verdict != Verdict.UNDECIDED and (verdict != Verdict.WITHIN_TOLERANCE or level > 0):
                    break
            self._constant_decisions[relation] = verdict, Record().including(decision, _ONE_ROW, None)
        return self._constant_decisions[relation]


def observe(tally: Tally, item: FirstSuccess | EverSince, ks: Indices, evaluator: Evaluator, first: int) -> Tally:
    known = tally.observations[item.name]
    if isinstance(item, FirstSuccess):
        if known is not None:
            return tally
        works = ks[item.test([evaluator(value).float_bounds() for value in item.values]) & (ks >= first)]
        known = int(works[0]) if len(works) else None
    else:
        fails = ks[~truth(item.relation, evaluator)[0].all(axis=1) & (ks >= first)]
        if len(fails):
            known = None if fails[-1] == ks[-1] else int(fails[-1]) + 1
        elif known is None:
            known = first
    return replace(tally, observations={**tally.observations, item.name: known})
