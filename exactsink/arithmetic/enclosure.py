"""The interval that users get for a number which is not known exactly."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NoReturn

from flint import arb
from gmpy2 import mpq, mpz

from exactsink.arithmetic.precision import precision
from exactsink.arithmetic.rationals import Rational, exact_text, fraction, to_rational

# Python refuses to parse an int of more than 4,300 digits, so longer fractions are rounded outward.
_LONGEST_EXACT_BITS = 13_000
_LONGEST_SHIFT = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class Enclosure:
    """A real number proved to lie in [lower, upper]. It has no truth value and no order."""

    # The ends are _low * 2**_shift and _high * 2**_shift: scaling vectors reach 2**(10**8).
    _low: Rational
    _high: Rational
    _shift: int = 0

    @property
    def lower(self) -> Fraction:
        return fraction(self._low * self._scale)

    @property
    def upper(self) -> Fraction:
        return fraction(self._high * self._scale)

    @property
    def width(self) -> Fraction:
        return fraction((self._high - self._low) * self._scale)

    @property
    def midpoint(self) -> Fraction:
        return fraction((self._high + self._low) * self._scale / 2)

    @property
    def is_exact(self) -> bool:
        return bool(self._low == self._high)

    @property
    def useful_digits(self) -> int:
        """How many significant digits keep the ends about as close as they are."""
        if self.is_exact:
            return 60
        ratio = max(abs(self._low), abs(self._high)) // (self._high - self._low)
        return min(int(ratio.bit_length()) * 30103 // 100_000 + 4, 4000)

    def __contains__(self, value: object) -> bool:
        if isinstance(value, Enclosure):
            return self.lower <= value.lower and value.upper <= self.upper
        exact = mpq(value) if isinstance(value, int | Fraction | mpq) else to_rational(value)
        return bool(self._low <= exact / self._scale <= self._high)

    def __eq__(self, other: object) -> bool:
        """True for the same interval; a single point also equals its number."""
        if isinstance(other, Enclosure):
            return self.lower == other.lower and self.upper == other.upper
        return self.is_exact and self.lower == other

    def __hash__(self) -> int:
        return hash(self.lower if abs(self._shift) <= _LONGEST_SHIFT else self.lower_text())

    def __bool__(self) -> NoReturn:
        raise TypeError("An enclosure has no truth value. Compare its .lower or .upper.")

    def __lt__(self, other: object) -> NoReturn:
        raise TypeError("Enclosures have no order. Compare .lower or .upper.")

    __le__ = __gt__ = __ge__ = __lt__

    def __float__(self) -> float:
        """The midpoint, rounded: an approximation with no guarantee."""
        middle = (self._low + self._high) / 2
        size = middle.numerator.bit_length() - middle.denominator.bit_length()
        try:
            return math.ldexp(float(middle / mpq(2) ** size), size + self._shift)
        except OverflowError:
            return math.inf if middle > 0 else -math.inf

    def to_mpmath(self) -> Any:
        """The midpoint as an mpmath number at mpmath's current precision."""
        import mpmath

        middle = (self._low + self._high) / 2
        return mpmath.ldexp(mpmath.mpf(int(middle.numerator)) / int(middle.denominator), self._shift)

    def to_json(self, digits: int = 40) -> dict[str, str]:
        """Both ends as text: the fraction if exact, else decimals rounded outward."""
        if (exact := self._short_fraction(_LONGEST_EXACT_BITS)) is not None:
            return {"lower": exact, "upper": exact}
        return {"lower": self.lower_text(digits), "upper": self.upper_text(digits)}

    def lower_text(self, digits: int = 3) -> str:
        return _decimal(self._low, self._shift, digits, "down")

    def upper_text(self, digits: int = 3) -> str:
        return _decimal(self._high, self._shift, digits, "up")

    def text(self, digits: int = 6) -> str:
        """A short fraction; else the correctly rounded digits; else, if too wide for that, both ends."""
        if (exact := self._short_fraction(max(24, 2 * digits))) is not None:
            return exact
        if len(ends := self.rounded(digits)) == 1:
            return ends.pop()
        return f"[{self.lower_text(digits)}, {self.upper_text(digits)}]"

    def __repr__(self) -> str:
        if (exact := self._short_fraction(130)) is not None:
            return f"Enclosure({exact})"
        return f"Enclosure({self.lower_text(20)}, {self.upper_text(20)})"

    @property
    def _scale(self) -> Rational:
        if abs(self._shift) > 1 << 31:
            raise OverflowError("This number is too long for a fraction. Use .to_mpmath() or .to_json().")
        return mpq(2) ** self._shift

    def rounded(self, digits: int) -> set[str]:
        """Both ends to the nearest `digits` digits."""
        return {_decimal(end, self._shift, digits, "nearest") for end in (self._low, self._high)}

    def _short_fraction(self, bits: int) -> str | None:
        if not self.is_exact or abs(self._shift) > _LONGEST_SHIFT:
            return None
        value = self._low * mpq(2) ** self._shift
        short = max(value.numerator.bit_length(), value.denominator.bit_length()) <= bits
        return exact_text(value) if short else None


def point(value: Rational | Fraction) -> Enclosure:
    return Enclosure(mpq(value), mpq(value))


def as_enclosure(value: Enclosure | Fraction) -> Enclosure:
    return value if isinstance(value, Enclosure) else point(value)


def number_text(value: Rational | Fraction) -> str:
    """An exact number for people: whole, a short decimal or a short fraction; else ≈ and 12 digits."""
    exact = mpq(value)
    if max(exact.numerator.bit_length(), exact.denominator.bit_length()) <= 70:
        if exact.denominator == 1:
            return f"{int(exact):,}"
        if exact.denominator < 10 or (10**9 % exact.denominator and len(str(exact)) <= 21):
            return exact_text(exact)
    rounded = _decimal(exact, 0, 12, "nearest")
    is_exact = _decimal(exact, 0, 12, "down") == _decimal(exact, 0, 12, "up")
    if not is_exact:
        return f"≈{rounded}"
    mantissa, e, exponent = rounded.partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent


def count_text(count: int) -> str:
    """A number of iterations, rounded up if it is astronomical."""
    return f"{count:,}" if count < 10**15 else point(count).upper_text(3)


def _decimal(mantissa: Rational, shift: int, digits: int, rounding: str) -> str:
    """mantissa * 2**shift to `digits` significant digits, rounded up, down or to the nearest."""
    if not mantissa:
        return "0"
    if mantissa < 0:
        return "-" + _decimal(-mantissa, shift, digits, {"up": "down", "down": "up"}.get(rounding, rounding))
    tens = 0
    if abs(shift) > _LONGEST_SHIFT:
        factor, tens = _power_of_two(shift, digits, upward=rounding == "up")
        value = mantissa * factor
    else:
        value = mantissa * mpq(2) ** shift
    size = value.numerator.bit_length() - value.denominator.bit_length()
    power = math.floor(size * math.log10(2)) - digits - 1
    scaled = value / mpq(10) ** power
    while scaled >= mpz(10) ** digits:
        scaled, power = scaled / 10, power + 1
    if rounding == "nearest":
        scaled += mpq(1, 2)
    figures = str(-(-scaled // 1) if rounding == "up" else scaled // 1)
    return _layout(figures[:digits], power + tens + len(figures) - 1)


def _power_of_two(shift: int, digits: int, upward: bool) -> tuple[Rational, int]:
    """(f, t) with f * 10**t just above or below 2**shift, without writing out either power."""
    with precision(4 * digits + 2 * shift.bit_length() + 64):
        tens = int((shift / arb.const_log10() * arb.const_log2()).mid().floor().unique_fmpz())
        ball = arb(2) ** shift / arb(10) ** tens
        mantissa, exponent = (ball.upper() if upward else ball.lower()).man_exp()
    return mpq(int(mantissa)) * mpq(2) ** int(exponent), tens


def _layout(figures: str, exponent: int) -> str:
    if -5 < exponent < 0:
        return "0." + "0" * (-exponent - 1) + figures
    if 0 <= exponent < len(figures):
        return f"{figures[: exponent + 1]}.{figures[exponent + 1 :]}".rstrip(".")
    return f"{figures[0]}.{figures[1:]}".rstrip(".") + f"e{exponent}"
