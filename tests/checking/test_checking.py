from fractions import Fraction
from itertools import islice

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactsink
from exactsink.claims import at_least, at_most, claim, divergence, equal, exp, less_than, log, sqrt, square
from tests import reference
from tests.reference import any_problems, encloses, flat, kl, mpf

H = "1 1 1; 1 0 0; 1 0 0"
ARITHMETICS = ["auto", "ball", "machine"]


def verdict(body, problem=H, iterations=5, **options):
    return exactsink.check(problem, iterations, claims=claim("mine")(body), **options)["mine"]


def test_initial_divergence_of_the_smallest_blocker():
    with mpmath.workdps(60):
        assert encloses(exactsink.check(H).initial_divergence, mpmath.log(mpmath.mpf(49) / 18), Fraction(1, 10**33))


@given(any_problems(max_size=4))
def test_initial_divergence_equals_its_definition(problem):
    found = exactsink.check(problem, 0, claims="pinsker").initial_divergence
    limit = [sum(reference.ends(value)) / 2 for value in flat(exactsink.limit(problem, digits=50).N_star)]
    first = flat(next(reference.matrices(problem))[1])
    with mpmath.workdps(100):
        truth = kl([*map(mpf, limit)], [mpf(value * sum(limit) / sum(first)) for value in first])
        assert encloses(found, truth, sum(limit) / 10**30, sum(limit) / 10**45)


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
@given(any_problems(zero_targets=True))
def test_the_paper_holds(arithmetic, problem):
    exactsink.check(problem, 12, arithmetic=arithmetic).assert_holds()


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
def test_a_false_bound_is_refuted_at_the_right_iteration(arithmetic):
    with mpmath.workdps(60):
        steps = islice(reference.matrices(exactsink.Problem(H), mpf), 10)
        drops = [(kl([1] * 3, map(sum, n)) + kl([1] * 3, map(sum, zip(*m, strict=True)))) / 3 for n, m in steps]
        first = 1 + next(k for k, drop in enumerate(drops) if drop < 0.47)
        found = verdict(
            lambda run: at_least(run.log_capacity.previous - run.log_capacity, "0.47"),
            iterations=10,
            arithmetic=arithmetic,
        )
        assert (found.verdict, found.tightest.iteration) == ("refuted", first)
        assert found.counts == {"proved": first - 1, "refuted": 11 - first}
        assert encloses(found.tightest.left, drops[first - 1], Fraction(1, 10**12))


def test_assert_holds_names_the_iteration_and_both_sides():
    result = exactsink.check(H, 3, claim=claim("small")(lambda run: at_most(run.p[0], 2)))
    with pytest.raises(AssertionError, match="small is refuted: k = 0: 7/3 > 2"):
        result.assert_holds()
    assert "refuted" in repr(result)


@given(st.integers(2, 60), st.integers(-1, 1))
def test_no_precision_proves_a_falsehood_or_refutes_a_truth(bits, side):
    bound = Fraction(31, 15) + side * Fraction(1, 10**9)
    found = verdict(
        lambda run: less_than(run.p[0], bound).from_iteration(1), iterations=1, arithmetic="ball", precision=bits
    )
    assert found.verdict != ("refuted" if side > 0 else "proved")


def test_ties_are_decided_exactly_and_only_so():
    def tie(run):
        return equal(log(run.p[0] * run.p[1]), log(run.p[0]) + log(run.p[1]))

    assert verdict(tie, arithmetic="rational").verdict == "proved"
    in_balls = verdict(tie, arithmetic="ball")
    assert in_balls.verdict == "within-tolerance" and 0 < in_balls.epsilon.upper < 1e-30
    assert verdict(tie, arithmetic="ball", precision=20).verdict == "undecided"
    assert verdict(tie, arithmetic="ball", tolerance=0).verdict == "undecided"
    assert verdict(lambda run: less_than(run.p.sum(), 3), arithmetic="rational").verdict == "refuted"


def test_precision_is_raised_when_a_comparison_needs_it():
    result = exactsink.check("example:kruithof", 60, claims="pinsker", tolerance=0)
    assert result.verdict == "proved" and result.redone > 0


@pytest.mark.parametrize("arithmetic", [*ARITHMETICS, "rational"])
def test_what_is_undefined_or_infinite_is_undecided(arithmetic):
    assert verdict(lambda run: at_most(0 * (1 / run.k), 1), arithmetic=arithmetic).counts == {
        "proved": 5,
        "undecided": 1,
    }
    assert verdict(lambda run: at_least(divergence(run.N, run.N_star), 0), arithmetic=arithmetic).verdict == "undecided"


def test_an_open_condition_refutes_nothing():
    def conditional(run):
        return at_most(run.k, -1).when(at_most(run.p.sum(), 3))

    assert verdict(conditional, arithmetic="ball").verdict == "undecided"
    assert verdict(conditional, arithmetic="rational").verdict == "refuted"


def test_a_fixed_point_is_noticed():
    result = exactsink.check("1 2; 3 6", 300, arithmetic="rational")
    assert (result.fixed_point, result.verdict, result.distance) == (1, "proved", 0)
    assert exactsink.check(H, 5).fixed_point is None


def test_ctrl_c_reports_what_was_checked():
    def interrupt(done, total):
        if done > 600:
            raise KeyboardInterrupt

    with pytest.raises(exactsink.Interrupted) as caught:
        exactsink.check(H, 10**5, claims=["pinsker", "marginal-limit"], arithmetic="ball", progress=interrupt)
    result = caught.value.result
    assert 600 < result.iterations < 2000 and result.verdict == "undecided"
    assert sum(result["pinsker"].counts.values()) == result.iterations + 1
    assert result["marginal-limit"].reason == "not reached"


def test_nothing_to_iterate():
    assert exactsink.check("0 0; 0 0").verdict == "not-applicable"


def test_a_claim_about_the_last_iteration_needs_it_to_be_reached():
    late = claim("late", at="last")(lambda run: run.k <= 50)
    assert exactsink.check("1 2 3; 4 5 7; 2 9 1", claims=late, arithmetic="rational")["late"].verdict == "undecided"


def test_a_condition_passes_on_its_start():
    assert verdict(lambda run: (run.k >= 5).when((run.k >= 0).from_iteration(5))).verdict == "proved"


def test_zero_times_an_undefined_logarithm_is_undefined():
    assert verdict(lambda run: equal(divergence([0, 1], [-5, 1]), 0)).verdict == "undecided"


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
def test_norms_survive_convergence(arithmetic):
    def norms(run):
        yield sqrt(square(run.p - run.r).sum()) + sqrt(2 * divergence(run.p, run.r)) <= 10
        yield equal((run.p - run.r)[0], 0)

    assert verdict(norms, "1 2; 2 1", 300, arithmetic=arithmetic).verdict == "within-tolerance"
    assert verdict(lambda run: sqrt(run.p[0] - 5) >= 0, arithmetic=arithmetic).verdict == "undecided"


def test_a_refutation_shows_enough_digits_to_be_true():
    assert "1.0000000000000000000000000000010" in verdict(lambda run: at_most(1 + Fraction(1, 10**30), 1)).detail


def test_astronomical_sides_and_targets_are_reported():
    tiny = claim("tiny", at="last")(lambda run: exp(-run.x.max()) >= 0)
    assert "e-" in exactsink.check(H, 120, claims=tiny).to_json()["claims"][0]["tightest"]["left"]["upper"]
    wide = exactsink.Problem("1 1; 0 1", ["1e-6000", "1e6000"], ["1e6000", "1e-6000"])
    assert exactsink.check(wide, 3, claims="decrement-bound").verdict == "proved"
