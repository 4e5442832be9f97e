"""Each operation on intervals of doubles contains its value at the ends and at a point between them."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactsink.arithmetic.intervals import Intervals

doubles = st.one_of(st.floats(allow_nan=False, allow_infinity=False), st.floats(-4, 4), st.floats(0.98, 1.02))
triples = st.one_of(st.lists(doubles, min_size=3, max_size=3).map(sorted), doubles.map(lambda x: [x] * 3))
WHOLE = np.array([0, 2])


def pair(a, b):
    return Intervals(np.hstack([a.low, b.low]), np.hstack([a.high, b.high]))


OPERATIONS = {
    "add": (Intervals.add, lambda a, b: mpmath.fadd(a, b, exact=True)),
    "sub": (Intervals.sub, lambda a, b: mpmath.fsub(a, b, exact=True)),
    "mul": (Intervals.mul, lambda a, b: a * b),
    "div": (Intervals.div, lambda a, b: a / b if b else None),
    "abs": (lambda a, _: a.abs(), lambda a, _: abs(a)),
    "log": (lambda a, _: a.log(), lambda a, _: mpmath.log(a) if a > 0 else None),
    "sqrt": (lambda a, _: a.sqrt(), lambda a, _: mpmath.sqrt(a) if a >= 0 else None),
    "sum": (lambda a, b: pair(a, b).sums(WHOLE), lambda a, b: mpmath.fadd(a, b, exact=True)),
    "max of logs": (lambda a, b: pair(a.log(), b).maxima(WHOLE), lambda a, b: max(mpmath.log(a), b) if a > 0 else None),
    "least of logs": (lambda a, b: pair(a.log(), b).sorted(), lambda a, b: min(mpmath.log(a), b) if a > 0 else None),
    "divergence": (
        lambda a, b: a.divergence(b, lambda: (a.log(), b.log()), Intervals(np.zeros((1, 1)), np.zeros((1, 1))), False),
        lambda a, b: b if a == 0 <= b else a * mpmath.log(a / b) - a + b if min(a, b) > 0 else None,
    ),
}


@pytest.mark.parametrize("name", OPERATIONS)
@settings(max_examples=200)
@given(triples, triples)
def test_contains_the_true_value(name, a, b):
    operation, reference = OPERATIONS[name]
    with np.errstate(all="ignore"):
        found = operation(*(Intervals(np.array([[side[0]]]), np.array([[side[2]]])) for side in (a, b)))
    low, high = float(found.low[0, 0]), float(found.high[0, 0])
    assert math.isnan(low) == math.isnan(high)
    with mpmath.workprec(2400):
        truths = [reference(mpmath.mpf(x), mpmath.mpf(y)) for x in a for y in b]
    if not math.isnan(low):
        assert None not in truths and low <= min(truths) and max(truths) <= high
    if a[0] == a[2] and b[0] == b[2] and min(a[0], b[0]) > 1e-3 and max(a[0], b[0]) < 1e3:
        assert high - low < 1e-13 * max(1, a[0], b[0], abs(high))


def test_logarithm_is_well_inside_its_bound():
    rng = np.random.default_rng(0)
    values = np.concatenate(
        [rng.uniform(0.5, 3, 3000), 1 + 2.0 ** -rng.uniform(1, 52, 500), 2 ** rng.uniform(-1000, 1000, 500)]
    )
    found = Intervals(values[np.newaxis], values[np.newaxis]).log()
    with mpmath.workprec(200):
        for value, low, high in zip(values.tolist(), found.low[0].tolist(), found.high[0].tolist(), strict=True):
            assert low + (high - low) / 4 < mpmath.log(value) < high - (high - low) / 4


def test_a_long_sum_with_cancellation_stays_narrow():
    values = np.random.default_rng(0).normal(size=(1, 100_000))
    found = Intervals(values, values).sums(np.array([0, values.size]))
    assert found.low[0, 0] < math.fsum(values[0]) < found.high[0, 0] < found.low[0, 0] + 1e-12
