"""Calling a subject on cases within time limits, judging what comes back, and keeping the record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import median_high
from time import monotonic

import numpy as np

from exactsink.arithmetic.rationals import Floats
from exactsink.auditing.battery import calibration_case
from exactsink.auditing.calls import Call, Outcome
from exactsink.auditing.cases import Case
from exactsink.auditing.judgement import judge
from exactsink.auditing.promise import Promise
from exactsink.auditing.replies import read_reply
from exactsink.auditing.standard import Fault, Judgement, Standard
from exactsink.auditing.subjects import Subject
from exactsink.auditing.unit_lines import unit_axis

# These have one cause whatever the problem. The other kinds are told apart by what makes the problem hard.
_BY_CAUSE = ("not-finite", "structural-zero", "false-success", "impossible-success", "exception", "hang", "crash")
# After a hang, a call gets this many times the time of an answer, and at least so many seconds.
_PATIENCE = 20
_SECONDS_FOR_NEW_CAUSE, _SECONDS_FOR_KNOWN_CAUSE = 1.0, 0.15


@dataclass(frozen=True, eq=False)
class Trial:
    case: Case
    outcome: Outcome
    judgement: Judgement


@dataclass(frozen=True, eq=False)
class Sighting:
    """A fault, with all that is needed to see it again."""

    fault: Fault
    case: Case
    outcome: Outcome
    probe: "Probe"
    # The certified iterate, where the limit is not the thing to compare with.
    expected: Floats | None = None
    # Calls that have to come first.
    earlier: tuple[Case, ...] = ()

    @property
    def id(self) -> str:
        kind = self.fault.kind
        return f"{kind}:{self.case.cause}" if kind in _BY_CAUSE or self.case.strain else kind

    @property
    def group(self) -> tuple[str, str]:
        return self.id, self.fault.severity


Probe = Callable[[Case], list[Sighting]]


class Clock:
    """One hang gets the whole time limit. Later calls get less, so that the audit can go on."""

    def __init__(self, time_limit: float) -> None:
        self._time_limit = time_limit
        # The time of each answer, and what the hangs after the first may still take between them.
        self.answers: list[float] = [0.0]
        self._spare = time_limit
        # The causes that have hung, told apart by whether A is positive: only then is convergence sure to be geometric.
        self._hung: set[tuple[str, bool]] = set()

    def seconds(self, case: Case, is_first: bool) -> float:
        if not self._hung:
            return self._time_limit * (3 if is_first else 1)
        is_known = (case.cause, case.reference.is_full) in self._hung
        least = _SECONDS_FOR_KNOWN_CAUSE if is_known else _SECONDS_FOR_NEW_CAUSE
        wanted = min(_PATIENCE * max(self.answers), self._spare / 2)
        return min(self._time_limit, max(least, wanted, _PATIENCE * median_high(self.answers)))

    def note(self, case: Case, seconds: float, is_hang: bool) -> None:
        if not is_hang:
            self.answers.append(seconds)
            return
        if self._hung:
            self._spare -= seconds
        self._hung.add((case.cause, case.reference.is_full))


class Examiner:
    def __init__(self, subject: Subject, promise: Promise, clock: Clock) -> None:
        self.subject, self.promise, self.clock = subject, promise, clock
        self.standard = Standard(promise)
        self.trials: list[Trial] = []
        # The axis whose length a subject with uniform targets multiplies its result by, if it does.
        self.unit_axis: int | None = None

    def ask(self, case: Case, iterations: int | None = None, layout: str | None = None) -> Outcome:
        return self.ask_together([case], iterations, layout)[0]

    def ask_together(
        self, cases: Sequence[Case], iterations: int | None = None, layout: str | None = None
    ) -> list[Outcome]:
        first = cases[0]
        arrays = [first.given, first.r, first.c]
        if first.promise.batched:
            arrays = [np.stack(parts) for parts in zip(*((case.given, case.r, case.c) for case in cases), strict=True)]
        call = Call(arrays[0], arrays[1], arrays[2], first.promise, iterations, layout)
        is_first, started = self.subject.is_fresh, monotonic()
        reply = self.subject(call, self.clock.seconds(first, is_first))
        self.clock.note(first, 0.0 if is_first else monotonic() - started, reply.failure == "hang")
        return [self._with_total_of_one(outcome) for outcome in read_reply(reply, cases)]

    def judged(self, case: Case, outcome: Outcome) -> Trial:
        standard = replace(self.standard, is_easy=case.is_easy)
        self.trials.append(Trial(case, outcome, judge(case.reference, outcome, standard)))
        return self.trials[-1]

    def attempt(self, case: Case, layout: str | None = None) -> Trial:
        return self.judged(case, self.ask(case, layout=layout))

    def plain(self, case: Case) -> list[Sighting]:
        return self.sightings(self.attempt(case))

    def sightings(self, trial: Trial) -> list[Sighting]:
        case, outcome, judgement = trial.case, trial.outcome, trial.judgement
        return [Sighting(fault, case, outcome, self.plain, judgement.iterate) for fault in judgement.faults]

    def find_unit_axis(self) -> None:
        """Code that is not told the targets often ends by making each row, or each column, sum to 1."""
        if self.subject.traits.takes_targets or not self.promise.uniform_targets:
            return
        A = np.arange(10, 25).reshape(3, 5) / 16
        case = (
            calibration_case(A[:, :3], self.promise)
            if self.promise.needs_square
            else Case.of(A, None, None, self.promise)
        )
        matrix = self.ask(case).matrix
        self.unit_axis = None if matrix is None else unit_axis(matrix)

    def _with_total_of_one(self, outcome: Outcome) -> Outcome:
        if self.unit_axis is None or outcome.matrix is None:
            return outcome
        return replace(outcome, matrix=outcome.matrix / outcome.matrix.shape[self.unit_axis])
