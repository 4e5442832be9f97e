from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsink
from tests import reference
from tests.reference import KNOWN, any_problems, encloses, flat, known_problem


@pytest.mark.parametrize("arithmetic", ["auto", "ball"])
@pytest.mark.parametrize("case", KNOWN["worked"], ids=lambda case: case["name"])
def test_worked_marginals(case, arithmetic):
    iterates = list(exactsink.iterate(known_problem(case), 200, arithmetic=arithmetic, precision=200))
    assert iterates[1].exact == (arithmetic == "auto")
    for k, error in ((1, 0), (200, Fraction(1, 10**38))):
        for found, expected in zip(iterates[k].p, case[f"p_{k}"], strict=True):
            assert encloses(found, Fraction(expected), Fraction(1, 10**50), error)


@given(any_problems(max_size=4, zero_targets=True))
def test_rational_iterates_equal_plain_matrix_updates(problem):
    for found, (n, m) in zip(
        exactsink.iterate(problem, 2, arithmetic="rational"), reference.matrices(problem), strict=False
    ):
        assert (found.N, found.M, found.p) == (n, m, [sum(row) for row in n])
        assert all(found.x[i] * a * found.y[j] == n[i][j] for (i, j), a in problem.matrix.items())


@settings(max_examples=150)
@given(any_problems(max_size=4), st.sampled_from([2, 3, 4, 6, 10, 24, 53, 128, 300]))
def test_balls_contain_the_exact_iterates_and_are_narrow(problem, bits):
    balls = exactsink.iterate(problem, 2, arithmetic="ball", precision=bits)
    for found, (n, m) in zip(balls, reference.matrices(problem), strict=False):
        for value, truth in zip(
            [*flat(found.N), *flat(found.M), *found.p], [*flat(n), *flat(m), *map(sum, n)], strict=True
        ):
            assert encloses(value, truth, truth * Fraction(2) ** (9 - bits) if bits >= 24 else 10**60)


def test_dense_products_contain_the_exact_iterates():
    problem = exactsink.Problem(np.random.default_rng(0).integers(0, 4, (9, 12)))
    found = list(exactsink.iterate(problem, 1, arithmetic="ball"))[-1]
    n, _ = next(islice(reference.matrices(problem), 1, None))
    assert all(encloses(a, b, Fraction(1, 10**35)) for a, b in zip(flat(found.N), flat(n), strict=True))


def test_accuracy_survives_vectors_far_beyond_a_double():
    last = next(islice(exactsink.iterate("example:two-blocks", arithmetic="ball"), 5000, None))
    assert last.x[4].lower > 10**800 and encloses(last.p[0], Fraction(3, 2), Fraction(1, 10**31), Fraction(1, 10**100))


def test_rational_iteration_stops_before_it_gets_slow():
    matrix = np.random.default_rng(0).integers(1, 10, (8, 8))
    with pytest.raises(exactsink.BudgetExceeded, match='arithmetic="auto"'):
        list(exactsink.iterate(matrix, 1000, arithmetic="rational"))


@pytest.mark.parametrize(
    "options", [{"iterations": -1}, {"arithmetic": "float"}, {"precision": 1}, {"iterations": 1.5}]
)
def test_bad_options_fail_at_the_call(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        exactsink.iterate("1 1; 0 1", **options)
