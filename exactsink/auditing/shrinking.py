"""Making a failing case small, by letting Hypothesis shrink a list of edits to it."""

from contextlib import suppress
from random import Random
from time import monotonic

import numpy as np
from hypothesis import HealthCheck, Phase, find, settings
from hypothesis import strategies as st
from hypothesis.errors import HypothesisException

from exactsink.auditing.calls import Traits
from exactsink.auditing.cases import Case
from exactsink.auditing.probes import Sighting

_LARGEST_EDITED = 150
_SETTINGS = settings(
    max_examples=60,
    deadline=None,
    database=None,
    derandomize=False,
    phases=[Phase.generate, Phase.shrink],
    suppress_health_check=list(HealthCheck),
)


class _OutOfTime(BaseException):
    """Passes through Hypothesis, which would take an Exception for a failure to shrink."""


def shrink(sighting: Sighting, traits: Traits, seconds: float, seed: int) -> Sighting:
    """The simplest case found that shows the same fault for the same cause."""
    best, deadline = sighting, monotonic() + seconds
    tried: dict[tuple[bytes, ...], bool] = {}

    def still_fails(case: Case) -> bool:
        nonlocal best
        if monotonic() > deadline:
            raise _OutOfTime
        key = case.A.tobytes(), case.r.tobytes(), case.c.tobytes()
        if key not in tried:
            is_fair = case.A.any() and case.suits(traits) and case.cause == sighting.case.cause
            again = [found for found in sighting.probe(case) if found.group == sighting.group] if is_fair else []
            tried[key] = bool(again)
            if again and case.complexity < best.case.complexity:
                best = again[0]
        return tried[key]

    if sighting.case.A.size <= _LARGEST_EDITED:
        with suppress(_OutOfTime, HypothesisException):
            find(_edited(sighting.case), still_fails, settings=_SETTINGS, random=Random(seed))
    return best


@st.composite
def _edited(draw: st.DrawFn, case: Case) -> Case:
    """Nearly every draw leaves its line or number alone, and only the least draws change it."""

    def level() -> int:
        return draw(st.integers(0, 10**6))

    def simplified(value: float, may_vanish: bool) -> float:
        choices = [0.0 if may_vanish or not value else 1.0, float(value > 0), float(f"{value:.0e}"), value]
        return choices[min(level(), 3)]

    n, m = case.A.shape
    both = [level() > 0 for _ in range(min(n, m))] + [True] * abs(n - m)
    rows, cols = ([at for at in range(size) if level() > 0 and both[at]] or [0] for size in (n, m))
    A = np.array([[simplified(value, True) for value in row] for row in case.A.tolist()])[np.ix_(rows, cols)]
    r, c = (np.array([simplified(value, False) for value in side.tolist()]) for side in (case.r, case.c))
    r, c = r[rows], c[cols]
    if case.cause != "unequal-totals" and abs(r.sum() - c.sum()) > 1e-3 * r.sum() and r.sum() > c[:-1].sum():
        c[-1] = r.sum() - c[:-1].sum()
    with np.errstate(over="ignore"):
        edited = Case.of(A, r, c, case.A.dtype.name)
    return edited if all(np.isfinite(part).all() for part in (edited.A, edited.r, edited.c)) else case
