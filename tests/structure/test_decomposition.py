import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.sparse import coo_array

import exactsink
from exactsink import Problem
from exactsink.strategies import problems
from exactsink.structure import decomposition
from exactsink.structure.flow import maximum_flow
from exactsink.structure.verification import verify_blocks, verify_parts
from tests import reference
from tests.reference import KNOWN, any_problems, known_problem


@pytest.mark.parametrize("case", KNOWN["worked"], ids=lambda case: case["name"])
def test_worked_cases(case):
    found = exactsink.limit(known_problem(case)).to_json()
    assert (found["scalability"], found["p_star"]) == (case["scalability"], case["p_star"])
    assert [{key: block[key] for key in ("rows", "cols", "ratio")} for block in found["blocks"]] == case["blocks"]


@settings(max_examples=400)
@given(any_problems(zero_targets=True))
def test_blocks_parts_and_p_star_equal_brute_force(problem):
    found, expected = exactsink.limit(problem), reference.blocks(problem)
    assert [(b.rows, b.cols, b.ratio, {frozenset(p.rows) for p in b.parts}) for b in found.blocks] == expected
    ratios = {i: ratio for rows, _, ratio, _ in expected for i in rows}
    assert found.p_star == [ratios.get(i, 0) * target for i, target in enumerate(problem.rows)]
    assert found.scalability == reference.scalability(problem)


def test_real_matrices(corpus):
    for name, expected in json.loads((corpus / "matrices/expected.json").read_text()).items():
        found = exactsink.limit(exactsink.load(corpus / "matrices" / name, abs=True))
        assert sum(min(len(b.rows), len(b.cols)) for b in found.blocks) == expected["structural_rank"], name
        assert sum(len(b.parts) for b in found.blocks if b.ratio == 1) == expected["square_blocks"], name
        assert (len(found.empty.rows), len(found.empty.cols)) == (expected["empty_rows"], expected["empty_cols"])


def test_targets_of_200_digits_that_differ_in_the_last():
    big = 10**200
    found = exactsink.limit(Problem("1 1; 0 1", [big, big + 1], [big + 1, big]))
    assert [block.ratio for block in found.blocks] == [Fraction(big + 1, big), Fraction(big, big + 1)]


@pytest.mark.parametrize(
    ("problem", "scalability"), [(Problem("0 0; 0 0"), "nonscalable"), (Problem("1 1; 1 1", "0,0", "0,0"), "scalable")]
)
def test_nothing_left_after_setting_aside(problem, scalability):
    found = exactsink.limit(problem, matrix=True)
    assert (found.scalability, found.p_star, found.matrix) == (scalability, [0, 0], [[0, 0], [0, 0]])


def test_a_wrong_flow_is_caught(monkeypatch):
    solve = decomposition.maximum_flow
    monkeypatch.setattr(decomposition, "maximum_flow", lambda *a, **k: (solve(*a, **k)[0], np.zeros(a[0].n, bool)))
    with pytest.raises(RuntimeError, match="row sums p"):
        exactsink.limit("1 1 1; 1 0 0; 1 0 0")


def test_wrong_blocks_and_parts_are_caught():
    core = Problem("1 1; 0 1").core
    one, two, flow = np.array([0, 0]), np.array([0, 1]), np.array([1, 0, 1])
    with pytest.raises(RuntimeError, match="ratios fall"):
        verify_blocks(core.pattern, *core.integer_targets, two, two, one + 1, one + 1, flow)
    with pytest.raises(RuntimeError, match="strongly connected"):
        verify_parts(core.pattern, one, one, one, one, flow)
    with pytest.raises(RuntimeError, match="triangular"):
        verify_parts(core.pattern, one, one, 1 - two, 1 - two, flow)


def test_compiled_and_interpreted_flows_agree(monkeypatch):
    matrix = np.random.default_rng(0).random((300, 280)) < np.linspace(0.002, 0.03, 280)
    interpreted = exactsink.limit(matrix).blocks
    monkeypatch.setattr(decomposition, "COMPILE_FROM", 0)
    assert exactsink.limit(matrix).blocks == interpreted and len(interpreted) > 3


def test_staircase_of_1000_ratios_with_long_targets():
    rows = [i * 10**200 + i * i for i in range(1, 1001)]
    found = exactsink.limit(Problem(np.eye(1000) + np.eye(1000, k=1), rows))
    assert [block.ratio for block in found.blocks] == [Fraction(1, target) for target in rows]


@pytest.mark.parametrize("scale", [1, 10**30])
def test_the_flow_on_a_positive_matrix_is_sparse(scale):
    rng = np.random.default_rng(0)
    rows, cols = ([int(target) * scale + 1 for target in rng.integers(1, 5, size)] for size in (40, 55))
    found = decomposition.decompose(Problem(rng.uniform(1, 2, (40, 55)), rows, cols).core)
    flow = found.witness.reshape(40, 55)
    assert np.count_nonzero(flow) < 40 + 55 and found.parts == 1
    assert list(flow.sum(axis=0)) == cols
    assert list(flow.sum(axis=1)) == [Fraction(target * sum(cols), sum(rows)) for target in rows]


def test_a_problem_keeps_its_entries_when_the_array_changes():
    array = np.ones((2, 2))
    stored = coo_array(array)
    both = Problem(array), Problem(stored)
    array[0, 0] = stored.data[0] = stored.row[1] = 0
    assert all(problem.matrix == [[1, 1], [1, 1]] for problem in both)


@pytest.mark.parametrize("pair", [(3.0, 4.0), (2.0**53, 1.0), (0.1, 0.2)])
def test_entries_in_one_place_add_up_exactly(pair):
    assert Problem(coo_array((pair, ([0, 0], [0, 0])))).matrix[0, 0] == sum(map(Fraction, pair))


@given(problems(max_size=8, max_target_exponent=20))
def test_long_targets_get_the_same_cut_from_the_compiled_flow(problem):
    pattern, (r, c) = problem.core.pattern, problem.core.integer_targets
    (flow, reached), (expected, cut) = (maximum_flow(pattern, r, c, compiled) for compiled in (True, False))
    assert flow.sum() == expected.sum() and list(reached) == list(cut)
    assert flow.min() >= 0 and all(pattern.row_sums(flow) <= r) and all(pattern.col_sums(flow) <= c)
