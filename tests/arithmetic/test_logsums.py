from fractions import Fraction
from math import prod

from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactsink.arithmetic.logsums import add_all, logarithm, sign

smooth = st.builds(lambda a, b, c: mpq(2) ** a * mpq(3) ** b * mpq(10) ** c, *[st.integers(-3, 3)] * 3)


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(-3, 3), smooth), max_size=5), st.sampled_from([-1, 0, 1]))
def test_sign_agrees_with_the_product(terms, nudge):
    product = prod((base**power for power, base in terms), start=mpq(1))
    value = add_all(logarithm(base) * mpq(power, 7) for power, base in terms)
    assert sign(value) == (product > 1) - (product < 1)
    assert sign(value - logarithm(product * (1 + mpq(nudge, 10**80))) * mpq(1, 7)) == -nudge


def test_a_rational_part_decides_when_logarithms_cancel():
    zero = logarithm(mpq(6)) - logarithm(mpq(2)) - logarithm(mpq(3))
    assert [sign(zero + mpq(Fraction(step, 10**500))) for step in (-1, 0, 1)] == [-1, 0, 1]


def test_log_zero_has_no_sign():
    assert sign(logarithm(mpq(0)) * mpq(0) + 1) is None
