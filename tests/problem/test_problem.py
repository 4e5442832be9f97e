from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy
from gmpy2 import mpq
from scipy import sparse

from exactsink.errors import InputError
from exactsink.problem import Problem

ROWS = [[1, 0, 2], [0, 3, 4]]
A = np.array(ROWS)
DTYPES = ["i1", "u8", ">i4", "f2", "f4", "f8", "g", "c16", "O", "U3", "S3"]

SPELLINGS = [
    ROWS,
    "1 0 2; 0 3 4",
    "[[1, 0, 2], [0, 3, 4]]",
    *([[kind(value) for value in row] for row in ROWS] for kind in (Fraction, Decimal, str, mpq, float)),
    *(A.astype(dtype) for dtype in DTYPES),
    np.asfortranarray(A),
    np.repeat(A, 2, axis=1)[:, ::2],
    A[::-1].copy()[::-1],
    *(sparse.coo_array(A).asformat(name) for name in ("coo", "csr", "csc", "bsr", "dia", "lil", "dok")),
    sparse.csr_matrix(A),
    sympy.Matrix(ROWS),
    sympy.SparseMatrix(ROWS),
    mpmath.matrix(ROWS),
    pd.DataFrame(ROWS),
]


@pytest.mark.parametrize("matrix", SPELLINGS, ids=lambda matrix: type(matrix).__name__)
def test_every_type_gives_the_same_problem(matrix):
    problem = Problem(matrix)
    assert (problem.matrix, problem.rows, problem.cols) == (ROWS, (1, 1), (1, 1, 1))


@pytest.mark.parametrize(
    ("value", "exact"),
    [
        ("0.1", Fraction(1, 10)),
        (Decimal("0.1"), Fraction(1, 10)),
        (sympy.Rational(1, 3), Fraction(1, 3)),
        (0.1, Fraction(0.1)),
        (mpmath.mpf(0.1), Fraction(0.1)),
        (sympy.Float(0.1), Fraction(0.1)),
        (np.float32(0.1), Fraction(13421773, 2**27)),
        (np.uint64(2**64 - 1), 2**64 - 1),
    ],
)
def test_text_means_what_it_says_and_a_float_its_binary_value(value, exact):
    for matrix in [[value]], np.array([[value]]):
        problem = Problem(matrix, [value])
        assert (problem.matrix[0, 0], problem.rows) == (exact, (exact,))


def test_sparse_duplicates_are_summed_exactly_and_zeros_dropped():
    matrix = sparse.coo_array(([1.0, 2.0**-60, 0.0], ([0, 0, 1], [0, 0, 1])), shape=(2, 2))
    assert list(Problem(matrix).matrix.items()) == [((0, 0), 1 + Fraction(1, 2**60))]


def test_empty_lines_and_zero_targets_are_set_aside():
    core = Problem("1 0 2; 0 0 0; 3 0 4", "1,1,0", "5,1,1").core
    assert (list(core.row_ids), list(core.col_ids)) == ([0], [0, 2])


def test_abs_and_pattern():
    assert Problem("-2 0 3", abs=True) == Problem("2 0 3")
    assert Problem("-2 0 3", pattern=True) == Problem("1 0 1")


def test_totals_that_differ_by_rounding_are_noted_and_can_be_rescaled():
    arguments = np.ones((3, 5)), [1 / 3] * 3, [1 / 5] * 5
    assert 'rescale="rows"' in Problem(*arguments).notes[0]
    problem = Problem(*arguments, rescale="cols")
    assert sum(problem.rows) == sum(problem.cols) == 3 * Fraction(1 / 3)


def test_targets_by_label():
    frame = pd.DataFrame(ROWS, index=["x", "y"])
    assert Problem(frame, {"y": 2, "x": 1}).rows == Problem(frame, pd.Series({"y": 2, "x": 1})).rows == (1, 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, -2]],), "row 1, column 2: -2 is negative"),
        ((np.array([[1, np.nan]]),), "row 1, column 2: .* not a finite"),
        ((sparse.csr_array([[0, np.inf]]),), "row 1, column 2: .* not a finite"),
        (([[1, "x"]],), "row 1, column 2: .* not a number"),
        (([[1j]],), "not a rational"),
        ((sympy.Matrix([[sympy.sqrt(2)]]),), "not a rational"),
        (([[1, 2], [3]],), "row 2 has 1 entry"),
        (([],), "empty"),
        (([1, 2],), "row 1 is not a list"),
        ((np.ones((2, 2, 2)),), "3 axes"),
        (([["1e999999999"]],), "exponent"),
        ((ROWS, [1]), "1 row target for a matrix with 2 rows"),
        ((ROWS, None, "1,-1,1"), "target of column 2"),
    ],
)
def test_bad_input_names_its_place(arguments, message):
    with pytest.raises(InputError, match=message):
        Problem(*arguments)


@pytest.mark.parametrize(
    ("arguments", "typed"),
    [
        (("1 -1234.60",), "-1234.60"),
        (("1 -1/2",), "-1/2"),
        (([[1, "-1e-3"]],), "-1e-3"),
        ((np.array([[1, -0.1]]),), "-0.1"),
        (("1 1", "-2.5"), "-2.5"),
    ],
)
def test_a_negative_number_is_quoted_as_it_was_typed(arguments, typed):
    with pytest.raises(InputError, match=f": {typed} is negative"):
        Problem(*arguments)


def test_sums_of_targets_are_written_as_the_targets_were():
    assert Problem("1 1", "1234.6").amount(Fraction(6173, 5)) == "1,234.6"
    assert Problem("1 1", "1/2").amount(Fraction(3, 2)) == "3/2"
    assert Problem("1 1", [0.1]).amount(Fraction(0.1)) == "≈0.100000000000"


def test_only_what_is_unusual_is_an_assumption():
    assert Problem("1 1 1; 1 0 0; 1 0 0").notes == Problem("1 2", abs=True).notes == ()
    assert (
        Problem("-1 -2", pattern=True)
        .assumptions[0]
        .startswith("2 negative entries were made positive by pattern=True")
    )
    assert "row targets of 1 were assumed" in Problem("1 2", cols="1,1").assumptions[0]
