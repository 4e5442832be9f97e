"""Matrices as NumPy, SciPy and SymPy take them."""

import mpmath
import numpy as np
import pytest
import sympy

import exactsink
from exactsink import Problem


@pytest.mark.parametrize("options", [{"matrix": True}, {"algebraic": True}])
def test_the_limit_is_rounded_to_the_nearest_doubles(options):
    found = exactsink.limit(Problem("4 0 1 1; 0 0 0 0; 2 0 1 0; 0 0 0 1", cols="1,1,1,1/3"), **options).matrix
    with mpmath.workdps(40):
        large, small = float(2 - mpmath.sqrt(2)), float(mpmath.sqrt(2) - 1)
    expected = [[large, 0, small, 0], [0, 0, 0, 0], [small, 0, large, 0], [0, 0, 0, 1 / 3]]
    assert found.to_numpy().tolist() == found.to_scipy().toarray().tolist() == expected
    assert found.to_scipy().nnz == found.nnz == 5


def test_problems_and_iterates_convert_too():
    problem = Problem("1e400 1/10; 0 1e-400")
    assert problem.matrix.to_numpy().tolist() == [[np.inf, 0.1], [0, 0]]
    for arithmetic in ("rational", "ball", "machine"):
        first = next(exactsink.iterate("1 1; 0 2", arithmetic=arithmetic))
        assert first.N.to_scipy().toarray().tolist() == [[1, 1 / 3], [0, 2 / 3]]


def test_a_converted_array_is_the_users_own():
    problem = Problem(np.array([[1.5, 0], [2, 3]]))
    converted = problem.matrix.to_scipy()
    converted.data[:] = converted.indices[:] = 0
    assert problem.matrix == [[1.5, 0], [2, 3]]


def test_sympy_prints_a_limit_as_a_matrix():
    root = sympy.sqrt(2)
    exact = sympy.Matrix([[2 - root, root - 1], [root - 1, 2 - root]])
    found = exactsink.limit("4 1; 2 1", algebraic=True)
    assert sympy.latex(found.matrix) == sympy.latex(exact)
    assert sympy.latex(found.matrix, mat_delim="(") == sympy.latex(exact, mat_delim="(")
    assert sympy.latex(found.N_star) == sympy.latex(exact.evalf(30).evalf(15))


def test_a_large_iterate_converts_as_its_entries_do():
    problem = Problem(np.random.default_rng(0).uniform(1, 2, (150, 140)), cols=["1e30"] * 140)
    found = next(exactsink.iterate(problem, start=50, arithmetic="machine")).M
    assert found.to_numpy()[7].tolist() == list(map(float, found[7]))
