"""Section 2: scalability, capacity and alternating minimization."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

import exactsink
from exactsink.claims import divergence, exact, l1, log
from exactsink.strategies import problems
from proofs_check.checking import SECTIONS, any_kind, assert_proved, check_drawn, feasible, stable_sets, vector


def test_along_the_sinkhorn_path():
    check_drawn(SECTIONS[2], (any_kind, {"iterations": 12}))


@given(problems(max_size=4))
def test_rational_iterates_leave_nothing_to_tolerance(problem):
    assert exactsink.check(problem, 2, claims=SECTIONS[2], arithmetic="rational").verdict == "proved"


@given(st.data(), problems())
def test_lemma_2_2_on_any_scaling(data, problem):
    x, y = vector(data, problem.shape[0]), vector(data, problem.shape[1])
    heaviest = max(r + c for _, _, r, c in stable_sets(problem))

    def floor(run):
        scaled = run.scaled(x, y)
        error = l1(run.row_sums(scaled) - run.r) + l1(run.col_sums(scaled) - run.c)
        yield error >= 2 * heaviest - run.row_total - run.col_total

    assert_proved(problem, floor)


@given(st.data(), problems(scalability="nonscalable", targets="general"), st.sampled_from([0, 3, 30, 3000]))
def test_lemma_2_5_on_any_vectors(data, problem, push):
    """Drawn vectors are pushed along a Hall blocker, so that the capacity falls on both sides of A_min."""
    blocker = exactsink.hall_blockers(problem)[0]
    x = [value * 2 ** (push * (i in blocker.rows)) for i, value in enumerate(vector(data, problem.shape[0]))]
    y = [value / 2 ** (push * (j in blocker.neighbours)) for j, value in enumerate(vector(data, problem.shape[1]))]

    def separates(run):
        mean = run.log_mean(exact(x), exact(y))
        is_small = log(run.scaled(x, y).sum()) - mean <= log(run.a_min)
        yield (log(run.by_row(x) * run.by_col(y)) < mean).when(is_small)
        if push == 3000 and blocker.violation >= run.row_total / 100:
            yield is_small

    exactsink.check(problem, 0, claims=exactsink.claim(at="once")(separates)).assert_holds()


@given(st.data(), problems())
def test_lemma_2_7_on_any_matrices(data, problem):
    m, n = feasible(data, problem, 0), feasible(data, problem, 1)
    other = vector(data, len(m))

    def minimisers(run):
        start = exact(other)
        by_rows, by_cols = (
            start * run.by_row(run.r / run.row_sums(start)),
            start * run.by_col(run.c / run.col_sums(start)),
        )
        yield divergence(start, by_rows) <= divergence(start, m)
        yield divergence(by_cols, start) <= divergence(n, start)

    assert_proved(problem, minimisers)


@given(st.data(), problems(max_size=4))
def test_proposition_2_8_on_any_feasible_pair(data, problem):
    m, n = feasible(data, problem, 0), feasible(data, problem, 1)

    @exactsink.claim
    def points(run):
        step = divergence(run.N, run.M.previous)
        yield divergence(n, run.N) + step == divergence(n, run.M.previous)
        yield divergence(n, run.M) <= divergence(n, run.N) + divergence(n, m)
        yield step + divergence(n, run.M) <= divergence(n, m) + divergence(n, run.M.previous)

    assert exactsink.check(problem, 2, claims=points, arithmetic="rational").verdict == "proved"


@given(problems())
def test_theorem_2_11_limits_agree_exactly_when_approximately_scalable(problem):
    limit = exactsink.limit(problem)

    def middle(value):
        return value if isinstance(value, Fraction) else value.midpoint

    apart = max(abs(middle(value) - middle(limit.M_star[place])) for place, value in limit.N_star.items())
    assert (apart < Fraction(1, 10**25)) == (limit.scalability != "nonscalable")
