"""What a subject passed, and what its design costs. Neither is a fault."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction

import numpy as np

from exactsink.arithmetic.rationals import Floats
from exactsink.auditing.examiner import Trial
from exactsink.auditing.promise import Promise
from exactsink.auditing.reference import Reference
from exactsink.auditing.standard import Judgement
from exactsink.errors import BudgetExceeded
from exactsink.problem import Problem
from exactsink.wording import counted

_MOST_COSTED_CELLS = 25


@dataclass(frozen=True)
class Coverage:
    """Of the results that were checked and passed. Each pair is the least and the greatest."""

    results: int
    shapes: tuple[tuple[int, int], ...]
    # Of the nonzero entries of A, which may be beyond any double.
    log10_entries: tuple[float, float]
    # The same for the results whose entries were compared too.
    in_full: int
    log10_entries_in_full: tuple[float, float] | None
    # The relative errors that would have been caught, in a line sum and in an entry.
    line_error: tuple[float, float] | None
    entry_error: tuple[float, float] | None

    def text(self, promise: Promise) -> str:
        sizes = [f"{n:,} x {m:,}" for n, m in self.shapes]
        longest = "{:,} x {:,}".format(*max(self.shapes, key=lambda shape: (max(shape), shape)))
        size = f"size {sizes[0]}" if len(sizes) == 1 else f"sizes from {sizes[0]} to {sizes[-1]}"
        if longest != sizes[-1]:
            size += f" and {longest}"
        text = f"Tried and passed: {counted(self.results, 'result')} of {size}, "
        text += f"with {_range_text(self.log10_entries, promise)}."
        if self.in_full < self.results:
            text += f" Of these, {self.results - self.in_full:,} could be checked only for NaN and for their sums."
        if self.log10_entries_in_full is not None and self.log10_entries_in_full != self.log10_entries:
            text += f" The rest had {_range_text(self.log10_entries_in_full, promise)}."
        # A subject with fixed steps is not held to its line sums.
        spans = (
            ("a line sum", self.line_error if promise.steps is None else None),
            ("an entry of ordinary size", self.entry_error),
        )
        if caught := [f"{what} off by {_caught(*span)}" for what, span in spans if span is not None]:
            text += f" The smallest relative error that would have been caught: {', or '.join(caught)}."
        return text

    def to_json(self) -> dict[str, object]:
        document: dict[str, object] = json.loads(json.dumps(asdict(self)))
        return document


@dataclass(frozen=True, eq=False)
class Cost:
    """`kind` is "steps" or "floor". The values are shares of a target: on the easy problems, and on the worst."""

    kind: str
    text: str
    usual: float | None
    worst: float
    problem: Problem
    # The logits or costs of the worst input, if the subject takes those.
    given: Floats | None

    def to_json(self) -> dict[str, object]:
        plain = {"kind": self.kind, "text": self.text, "usual": self.usual, "worst": self.worst}
        return {**plain, "problem": self.problem.to_json(), "input": float_texts(self.given)}


def coverage(judged: Sequence[tuple[Reference, Judgement]]) -> Coverage | None:
    passed = [(reference, each) for reference, each in judged if each.is_passed and not each.is_blind]
    in_full = [reference for reference, each in passed if each.entries is not None]
    # In a sparse matrix an entry may lie on no short cycle, and then shows only in the sums.
    dense = [each for reference, each in passed if reference.is_full and min(reference.shape) > 1]
    entries = _log10_range([reference for reference, _ in passed])
    if entries is None:
        return None
    return Coverage(
        len(passed),
        tuple(sorted({reference.shape for reference, _ in passed}, key=lambda shape: (math.prod(shape), shape))),
        entries,
        len(in_full),
        _log10_range(in_full),
        _span([each.widest_line for _, each in passed if each.widest_line is not None]),
        _span([each.entries.allowed for each in dense if each.entries is not None]),
    )


def design_costs(trials: Sequence[Trial], promise: Promise) -> list[Cost]:
    """On the small problems whose targets can be met, and whose results have no fault."""
    if promise.steps is None and promise.floor is None:
        return []
    fair = [
        trial
        for trial in trials
        if trial.outcome.matrix is not None
        and all(fault.kind == "changed-input" for fault in trial.judgement.faults)
        and (trial.case.given.size <= _MOST_COSTED_CELLS or trial.case.is_own)
        and (trial.case.strain is not None or trial.case.cause == "feasible")
    ]
    costs = []
    if distances := [(trial.judgement.distance, trial) for trial in fair if trial.judgement.distance is not None]:
        usual = max((high for (_, high), trial in distances if trial.case.is_easy), default=None)
        worst, trial = _worst([(low, trial) for (low, _), trial in distances])
        opening = f"After {counted(promise.steps or 0, 'round')}, even in exact arithmetic, a line misses its target by"
        text = f"{opening} at least {_share(worst, math.floor)} on the worst input found"
        if usual is not None:
            text += f", and by at most {_share(usual, math.ceil)} on the easy problems"
        costs.append(_cost("steps", f"{text} (proved).", usual, worst, trial))
    changes = [(_change(trial), trial) for trial in fair] if promise.floor is not None else []
    if known := [(change, trial) for change, trial in changes if change is not None]:
        usual = max((change for change, trial in known if trial.case.is_easy), default=None)
        worst, trial = _worst(known)
        text = (
            f"The epsilon of {promise.floor:g}, with rounding, moves an entry by {_share(worst, math.floor)} of its "
            "line's target on the worst input found"
        )
        if usual is not None:
            text += f", and by at most {_share(usual, math.ceil)} on the easy problems"
        costs.append(_cost("floor", f"{text}.", usual, worst, trial))
    return costs


def limit_matrix(reference: Reference) -> Floats | None:
    try:
        return reference.limit.N_star.to_numpy()
    except BudgetExceeded:
        return None


def float_texts(matrix: Floats | None) -> list[list[str]] | None:
    """As text, because JSON has no NaN."""
    return None if matrix is None else [[repr(value) for value in row] for row in np.asarray(matrix).tolist()]


def _change(trial: Trial) -> float | None:
    """How far the result is from what it would be without the epsilon."""
    case, matrix, truth = trial.case, trial.outcome.matrix, trial.judgement.iterate
    if truth is None and case.given.size <= _MOST_COSTED_CELLS:
        truth = limit_matrix(case.reference)
    if truth is None or matrix is None:
        return None
    return float((np.abs(matrix - truth) / np.minimum.outer(case.r, case.c)).max())


def _worst(values: list[tuple[float, Trial]]) -> tuple[float, Trial]:
    """Of those that are about the worst, the one with the most ordinary numbers."""
    largest = max(value for value, _ in values)
    return min(
        (pair for pair in values if pair[0] >= 0.9 * largest), key=lambda pair: pair[1].case.reference.largest_log
    )


def _cost(kind: str, text: str, usual: float | None, worst: float, trial: Trial) -> Cost:
    case = trial.case
    return Cost(kind, text, usual, worst, case.reference.problem, case.given if case.promise.takes_logarithms else None)


def _span(values: list[float]) -> tuple[float, float] | None:
    return (min(values), max(values)) if values else None


def _log10_range(references: list[Reference]) -> tuple[float, float] | None:
    logs = [reference.entries.logs for reference in references if len(reference.row)]
    return _span([float(end) / math.log(10) for each in logs for end in (each.min(), each.max())])


def _range_text(log10_entries: tuple[float, float], promise: Promise) -> str:
    if not promise.takes_logarithms:
        return "nonzero entries from {} to {}".format(*map(_power_of_ten, log10_entries))
    low, high = sorted(log * math.log(10) * promise.divisor for log in log10_entries)
    return f"{'costs' if promise.input == 'cost' else 'logits'} from {low:.4g} to {high:.4g}"


def _caught(least: float, greatest: float) -> str:
    if greatest <= 2 * least:
        return _share(greatest, math.ceil)
    worst = _share(greatest, math.ceil) if greatest < 1 else "over 100%"
    return f"{_share(least, math.ceil)} ({worst} in the least strict case)"


def _power_of_ten(log: float) -> str:
    return f"{10**log:.2g}" if abs(log) < 300 else f"1e{log:+.0f}"


def _share(value: float, rounding: Callable[[Fraction], int]) -> str:
    """Two digits, rounded exactly in the direction that keeps a bound true."""
    if value < 1e-300:
        return "0" if rounding is math.floor else "1e-300"
    unit = Fraction(10) ** (math.floor(math.log10(value)) - 1)
    shown = rounding(Fraction(value) / unit) * unit
    return f"{float(100 * shown):g}%" if shown >= Fraction(1, 1000) else f"{float(shown):g}"
