"""Running the battery against a subject, and reducing what it shows to one sighting for each cause."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from time import monotonic

import numpy as np

from exactsink.auditing.calls import Outcome
from exactsink.auditing.cases import Case
from exactsink.auditing.iterates import Trace, early_iterates, find_convention
from exactsink.auditing.judgement import LIMITATION, WRONG, Fault
from exactsink.auditing.precision import Standard
from exactsink.auditing.probes import Prober, Sighting
from exactsink.auditing.shrinking import shrink
from exactsink.auditing.subjects import Subject
from exactsink.iteration.walk import Progress
from exactsink.wording import counted

# Drawn cases are added until the first, and shrinking gets the second.
_BATTERY_SECONDS, _SHRINKING_SECONDS = 35, 15
_MOST_HANGS = 3


class Campaign:
    def __init__(self, subject: Subject, standard: Standard, seed: int) -> None:
        self.subject, self.standard, self.seed = subject, standard, seed
        self.prober = Prober(subject, standard)
        self.sightings: dict[tuple[str, str], Sighting] = {}
        self.counts: Counter[tuple[str, str]] = Counter()
        self.traces: list[Trace] = []
        self.notes: list[str] = []
        self.tried: list[tuple[Case, Outcome]] = []
        self.solved: list[Case] = []
        self._hangs: list[str] = []

    def run(self, required: Sequence[Case], optional: Sequence[Case], progress: Progress | None) -> None:
        deadline, cases = monotonic() + _BATTERY_SECONDS, [*required, *optional]
        for at, case in enumerate(cases):
            # A subject that hangs on one problem of a kind would hang on the others.
            is_hopeless = len(self._hangs) >= _MOST_HANGS or (case.cause in self._hangs and not case.is_easy)
            if not is_hopeless and (at < len(required) or monotonic() < deadline):
                self._examine(case)
            if progress is not None:
                progress(at + 1, len(cases))
        if skipped := len(cases) - len(self.tried):
            self.notes.append(
                f"{counted(skipped, 'case was', 'cases were')} skipped {'after a hang' if self._hangs else 'for time'}."
            )
        if len(self._hangs) < _MOST_HANGS:
            self._repeat_first()
            self._compare_iterates([case for case in required if case.is_thorough])
        self._reduce()

    def doubts(self, accepted: Sequence[str]) -> list[str]:
        doubts = []
        easy = [case for case, _ in self.tried if case.is_easy]
        solved = sum(case.is_easy for case in self.solved)
        if 2 * solved < len(easy):
            doubts.append(f"It solved only {solved} of {len(easy)} easy problems, so there is little to judge.")
        elif not easy and not any(outcome.matrix is not None for _, outcome in self.tried):
            doubts.append("It returned no matrix, so there is nothing to judge.")
        elif not easy and not self.solved and any(case.cause == "feasible" for case, _ in self.tried):
            doubts.append("It solved none of the problems, so there is little to judge.")
        for sighting in self.sightings.values():
            if sighting.fault.kind in ("hang", "crash", "unknown-convention") and not is_accepted(sighting, accepted):
                doubts.append(f"The finding {sighting.id} left part of the audit without an answer.")
        return doubts

    def _examine(self, case: Case) -> None:
        outcome = self.subject(case.call())
        found = self.prober.judged(case, outcome)
        self.tried.append((case, outcome))
        if outcome.failure == "hang":
            self._hangs.append(case.cause)
        if outcome.converged and all(sighting.fault.kind == "changed-input" for sighting in found):
            self.solved.append(case)
            for probe in self.prober.variations(case) if case.is_thorough else ():
                found += probe(case)
                if found and found[-1].outcome.failure == "hang":
                    self._hangs.append("a variation")
                    break
        self._note(found)

    def _note(self, found: list[Sighting]) -> None:
        self.counts.update({sighting.group for sighting in found})
        for sighting in found:
            known = self.sightings.setdefault(sighting.group, sighting)
            if sighting.case.complexity < known.case.complexity:
                self.sightings[sighting.group] = sighting

    def _repeat_first(self) -> None:
        """The very first call met no state, so any change in its result since is due to the others."""
        case, before = self.tried[0]
        if not self.subject.is_in_python or before.matrix is None:
            return
        after = self.subject(case.call())
        found = self.prober.judged(case, after)
        noise = 1000 * self.standard.precision.unit
        if after.matrix is None or not np.allclose(before.matrix, after.matrix, rtol=noise, atol=0, equal_nan=True):
            fault = Fault("earlier-calls", LIMITATION, "The same input gave another result after other calls.")
            self._note([*found, Sighting(fault, case, after, self.prober.plain)])

    def _compare_iterates(self, cases: list[Case]) -> None:
        if not self.subject.traits.has_iterations:
            return
        slow, returned = early_iterates(self.subject, self.standard)
        # Only a refusal is excused. A hang, a crash or a malformed reply leaves the convention unknown.
        if all(got.matrix is None and got.failure in (None, "exception") for got in returned.values()):
            self.notes.append("It returns no matrix before it has converged, so its iterates were not compared.")
            return
        self.prober.convention = find_convention(slow, returned)
        if self.prober.convention is None:
            evidence = "Its first iterates fit no order or count of Sinkhorn normalisations, so they were not compared."
            case, outcome = self.tried[0]
            self._note([Sighting(Fault("unknown-convention", LIMITATION, evidence), case, outcome, self.prober.plain)])
        for case in cases:
            self.prober.last_trace = None
            self._note(self.prober.iterates(case))
            self.traces += filter(None, [self.prober.last_trace])

    def _reduce(self) -> None:
        """Shrink each wrong finding, and see whether it needs the calls that came before it."""
        groups = [group for group, found in self.sightings.items() if group[1] == WRONG or found.fault.kind == "crash"]
        deadline = monotonic() + _SHRINKING_SECONDS
        for done, group in enumerate(groups):
            original = self.sightings[group]
            seconds = (deadline - monotonic()) / (len(groups) - done)
            smaller = shrink(original, self.subject.traits, seconds, self.seed)
            if self._shows_afresh(smaller):
                self.sightings[group] = smaller
            elif smaller is original or not self._shows_afresh(original):
                del self.sightings[group]
                if ("earlier-calls", group[1]) not in self.sightings or group[1] == LIMITATION:
                    blamed = self._blame_earlier_calls(original)
                    self.sightings[blamed.group] = blamed
                self.counts["earlier-calls", group[1]] += self.counts[group]

    def _shows_afresh(self, sighting: Sighting, earlier: Sequence[Case] = ()) -> bool:
        if not self.subject.is_in_python:
            return True
        self.subject.forget()
        for case in earlier:
            self.subject(case.call())
        return any(found.group == sighting.group for found in sighting.probe(sighting.case))

    def _blame_earlier_calls(self, sighting: Sighting) -> Sighting:
        history = [case for case, _ in self.tried]
        alike = [case for case in history if case is not sighting.case and case.A.shape == sighting.case.A.shape]
        earlier = next(((case,) for case in alike[:3] if self._shows_afresh(sighting, [case])), tuple(history))
        evidence = f"In a new process this input passes, but not after other calls: {sighting.fault.evidence}"
        return replace(
            sighting, fault=replace(sighting.fault, kind="earlier-calls", evidence=evidence), earlier=earlier
        )


def is_accepted(sighting: Sighting, accepted: Sequence[str]) -> bool:
    return sighting.id in accepted or sighting.fault.kind in accepted
