"""What one result is held to, and what a judgement of it says."""

from dataclasses import dataclass

from exactsink.arithmetic.enclosure import point
from exactsink.arithmetic.rationals import Floats, Rational
from exactsink.auditing.promise import Promise
from exactsink.auditing.reference import Reference

WRONG, LIMITATION = "wrong", "limitation"


@dataclass(frozen=True)
class Standard:
    promise: Promise
    is_saved: bool = False
    # What printing with few digits may have changed: each entry by this much, or by this share of itself.
    absolute_rounding: float = 0.0
    relative_rounding: float = 0.0
    is_easy: bool = False

    @property
    def limits_drift(self) -> bool:
        """A saved result is all there is to judge, and an easy problem is solved before much can drift."""
        return self.is_saved or self.is_easy

    @property
    def underflow(self) -> float:
        """What any one entry may have lost, however small it is."""
        return self.promise.precision.underflow + self.absolute_rounding

    def negligible(self, reference: Reference) -> Floats:
        """For each cell, an amount too small to show in any sum. An entry that small may have underflowed."""
        amounts = reference.mean_entries()
        amounts *= self.promise.precision.unit
        amounts += self.underflow + (self.promise.floor or 0.0)
        return amounts

    def logarithmic_error(self, reference: Reference) -> float:
        """The error in log(entry) of code that adds logarithms of the size that this problem has."""
        if self.is_saved and not self.promise.takes_logarithms and self.promise.returns == "matrix":
            return 0.0
        return 4 * self.promise.precision.unit * reference.largest_log


@dataclass(frozen=True)
class Fault:
    kind: str
    severity: str
    evidence: str


@dataclass(frozen=True)
class Reading:
    """An error beside the least that would have been a fault, both relative."""

    error: float
    allowed: float


@dataclass(frozen=True, eq=False)
class Judgement:
    faults: tuple[Fault, ...] = ()
    # Why a result without a fault cannot be called right.
    doubt: str | None = None
    # Of the line sums and of the entries, each where it was checked.
    lines: Reading | None = None
    entries: Reading | None = None
    each_line: tuple[Reading, ...] = ()
    # The widest allowance of any line as a share of its target, and whether it covers half of that target.
    widest_line: float | None = None
    is_blind: bool = False
    # Whether a line is so far off that it is lost, though the allowance covers that.
    excuses_lost_line: bool = False
    # Whether its entries are further from a scaling than usual, though a long run could explain that.
    has_drifted: bool = False
    # The certified iterate, where the limit is not the thing to compare with, and how it came about.
    iterate: Floats | None = None
    convention: str | None = None
    stopped_early: bool = False
    # The largest relative distance of a line of that iterate from its target, enclosed.
    distance: tuple[float, float] | None = None

    @property
    def is_passed(self) -> bool:
        """Whether the result was judged, and has no fault of its own."""
        is_judged = self.lines is not None or self.entries is not None
        return is_judged and all(fault.kind == "changed-input" for fault in self.faults)


def three_digits(value: Rational) -> str:
    return point(value).rounded(3).pop() if value else "0"
