from fractions import Fraction

import mpmath
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from exactsink.arithmetic.balls import ball, enclose
from exactsink.arithmetic.enclosure import number_text, point
from exactsink.arithmetic.precision import precision


@given(st.fractions(), st.integers(-400, 400), st.integers(2, 200), st.integers(1, 40))
def test_json_rounds_outward_and_stays_narrow(value, power, bits, digits):
    value *= Fraction(10) ** power
    with precision(bits):
        enclosure = enclose(ball(value))
    low, high = map(Fraction, enclosure.to_json(digits).values())
    assert low <= enclosure.lower <= value <= enclosure.upper <= high
    assert high - low <= enclosure.width + 4 * max(abs(low), abs(high)) / 10 ** (digits - 1)


@pytest.mark.parametrize("exponent", [-(10**9), -200_001, 200_001, 10**12])
def test_huge_exponents_print_at_once(exponent):
    enclosure = enclose(arb((3, exponent)))
    with mpmath.workdps(60):
        low, high = (mpmath.mpf(text) for text in enclosure.to_json(20).values())
        assert low <= mpmath.ldexp(3, exponent) <= high <= low * (1 + mpmath.mpf(10) ** -18)


def test_fractions_too_long_for_python_to_parse_are_rounded_outward():
    value = Fraction(3**20000 + 1, 3**20000)
    low, high = map(Fraction, point(value).to_json().values())
    assert low < value < high


def test_no_truth_value_and_no_order():
    third = enclose(arb(1) / 3)
    with pytest.raises(TypeError):
        bool(third)
    with pytest.raises(TypeError):
        max(third, third)
    assert Fraction(1, 3) in third and third != Fraction(1, 3) and point(Fraction(1, 3)) == Fraction(1, 3)


@pytest.mark.parametrize(
    ("value", "text"),
    [(1234567, "1,234,567"), ("2/3", "2/3"), ("0.15", "0.15"), ("1e-40", "1e-40"), (Fraction(0.1), "≈0.100000000000")],
)
def test_numbers_for_people(value, text):
    assert number_text(Fraction(value)) == text
