"""The ways in which a subject is tried on one case."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from exactsink.arithmetic.rationals import Floats
from exactsink.auditing.calls import LAYOUTS, Outcome
from exactsink.auditing.cases import Case
from exactsink.auditing.iterates import Convention, Trace, compare_iterates
from exactsink.auditing.judgement import LIMITATION, WRONG, Fault, judge
from exactsink.auditing.precision import Standard
from exactsink.auditing.subjects import Subject

# These have one cause whatever the problem. The other kinds are told apart by what makes the problem hard.
_BY_CAUSE = ("not-finite", "structural-zero", "false-success", "impossible-success", "exception", "hang", "crash")


@dataclass(frozen=True)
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
        return f"{kind}:{self.case.cause}" if kind in _BY_CAUSE else kind

    @property
    def group(self) -> tuple[str, str]:
        return self.id, self.fault.severity


Probe = Callable[[Case], list[Sighting]]


class Prober:
    def __init__(self, subject: Subject, standard: Standard) -> None:
        self.subject, self.standard = subject, standard
        self.convention: Convention | None = None
        self.last_trace: Trace | None = None

    def plain(self, case: Case) -> list[Sighting]:
        return self.judged(case, self.subject(case.call()))

    def judged(self, case: Case, outcome: Outcome) -> list[Sighting]:
        return [Sighting(fault, case, outcome, self.plain) for fault in judge(case.limit, outcome, self.standard)]

    def variations(self, case: Case) -> list[Probe]:
        """Changes that must not matter."""
        probes: list[Probe] = [partial(self._in_layout, layout) for layout in LAYOUTS if self.subject.is_in_python]
        numbers = np.concatenate([case.A.ravel(), case.r, case.c])
        if np.all((numbers == 0) | ((numbers > 1e-3) & (numbers < 1e3))):
            power = self.standard.precision.rescaling
            changes = [(-power, 0), (power, 0)] + [(0, -power // 2), (0, power // 2)] * (
                not self.subject.traits.unit_targets
            )
            probes += [partial(self._in_units, *change) for change in changes]
        return probes

    def iterates(self, case: Case) -> list[Sighting]:
        if (
            self.convention is None
            or case.problem.core.size < np.count_nonzero(case.A)
            or case.cause in ("empty-line", "zero-target")
        ):
            return []
        self.last_trace, found = compare_iterates(self.subject, case, self.convention, self.standard)
        return [] if found is None else [Sighting(found[0], case, found[2], self.iterates, expected=found[3])]

    def _in_layout(self, layout: str, case: Case) -> list[Sighting]:
        probe = partial(self._in_layout, layout)
        return self._difference(case, case, layout, "layout", f"With the same numbers as {layout}", probe)

    def _in_units(self, entry_power: int, target_power: int, case: Case) -> list[Sighting]:
        other = Case(np.ldexp(case.A, entry_power), np.ldexp(case.r, target_power), np.ldexp(case.c, target_power))
        change = f"A times 2^{entry_power}" if entry_power else f"r and c times 2^{target_power}"
        return self._difference(
            case, other, None, "units", f"With {change}", partial(self._in_units, entry_power, target_power)
        )

    def _difference(
        self, case: Case, other: Case, layout: str | None, kind: str, change: str, probe: Probe
    ) -> list[Sighting]:
        """What goes wrong on `other`, provided that `case` itself is solved."""
        usual = self.subject(case.call())
        if not usual.converged or _besides_changed_input(judge(case.limit, usual, self.standard)):
            return []
        outcome = self.subject(other.call(layout=layout))
        faults = _besides_changed_input(judge(other.limit, outcome, self.standard))
        if not faults:
            return []
        severity = WRONG if any(fault.severity == WRONG for fault in faults) else LIMITATION
        evidence = f"It solves the input shown. {change}, it does not; the rest is about that run. {faults[0].evidence}"
        if faults[0].kind == "false-success" and kind == "units" and not self.standard.is_absolute:
            evidence += " If its tolerance is meant to be absolute, say so with --absolute."
        return [Sighting(replace(faults[0], kind=kind, severity=severity, evidence=evidence), case, outcome, probe)]


def _besides_changed_input(faults: list[Fault]) -> list[Fault]:
    return [fault for fault in faults if fault.kind != "changed-input"]
