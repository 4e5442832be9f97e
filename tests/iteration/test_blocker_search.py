import json

import pytest
from hypothesis import given, settings

import exactsink
from exactsink import Problem
from exactsink.iteration.bounds import marginal_bound, scaling_vector_bound
from tests.reference import any_problems, violation


@pytest.mark.parametrize(("n", "bound"), [(1, 1), (3, 12_815), (6, 1_337_542), (10, 36_841_362)])
def test_bound_of_theorem_4_3(n, bound):
    assert marginal_bound(Problem([[1] * n] * n).core) == bound


def test_bound_of_theorem_4_1():
    assert [scaling_vector_bound(Problem(text).core) for text in ("1", "1 1 1; 1 0 0; 1 0 0")] == [0, 4]


@settings(max_examples=120)
@given(any_problems(zero_targets=True))
def test_sorting_methods_return_only_true_blockers(problem):
    by_flow = exactsink.hall_blockers(problem)
    for method in ("scaling-vectors", "marginals"):
        found = exactsink.hall_blockers(problem, method, 30)
        assert all(blocker.violation == violation(problem, blocker.rows) > 0 for blocker in found)
        if found.complete:
            assert found.blockers == by_flow.blockers if method == "marginals" else len(found) == bool(len(by_flow))


def test_tied_rows_stay_together():
    found = exactsink.hall_blockers("1 1 1 1; 1 0 0 0; 1 0 0 0; 1 0 0 0", "scaling-vectors")
    assert found[0].rows == (1, 2, 3)


def test_the_iteration_reported_is_the_first_that_suffices(cli):
    arguments = (
        "blockers",
        "1 1e-30; 0 1e-60",
        "--rows",
        "1,2",
        "--cols",
        "2,1",
        "--method",
        "scaling-vectors",
        "--json",
    )
    needed = json.loads(cli(*arguments)[1])["iteration"]
    code, out, _ = cli(*arguments, "--iterations", needed - 1)
    assert needed > 0 and code == 3 and json.loads(out)["blockers"] == []
    assert cli(*arguments, "--iterations", needed)[0] == 0
