"""Section 1: the matching test and the two facts about divergence."""

from hypothesis import given
from hypothesis import strategies as st

from exactsink.claims import divergence, exact, l1
from exactsink.strategies import problems
from proofs_check.checking import SECTIONS, any_kind, assert_proved, check_drawn, feasible, vector


def test_along_the_sinkhorn_path():
    check_drawn(SECTIONS[1], (any_kind, {"iterations": 15}))


@given(st.data(), st.integers(1, 6))
def test_lemma_1_1_on_any_vectors(data, length):
    p, q = [*vector(data, length - 1, zeros=True), 1], vector(data, length)
    q = [value * sum(p) / sum(q) for value in q]
    assert_proved("1", lambda run: divergence(p, q) >= l1(exact(p) - q) ** 2 / (2 * sum(p)))


@given(st.data(), problems())
def test_lemma_1_2_on_any_point_of_the_polytope(data, problem):
    matrix = feasible(data, problem, 1)

    def pythagorean(run):
        p = run.row_sums(matrix)
        yield divergence(p, run.p_star) + divergence(run.p_star, run.r) <= divergence(p, run.r)

    assert_proved(problem, pythagorean)
