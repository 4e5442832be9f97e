"""The verdict on an iteration does not depend on the length of the run, on other claims, or on how it is cut up."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsink
from exactsink.claims import claim, divergence, l1, log, sqrt
from exactsink.iteration import walk
from exactsink.strategies import problems


def rate(factor, start):
    """The error falls by that factor at each step."""

    @claim("rate", start=start)
    def body(run):
        error = l1(run.p - run.p_star)
        yield error <= error.previous / factor

    return body


@claim("mixed", start=1)
def mixed(run):
    """Entries that tie for ever, entries that part by ever less, and a side that leaves the range of a double."""
    yield run.p <= run.p.previous
    yield sqrt(divergence(run.p, run.p_star)) <= sqrt(divergence(run.p, run.p_star)).previous / 3
    yield log(run.N.min() ** 40) <= 0


def verdicts(problem, iterations, claims, upto):
    rows = exactsink.trace(problem, iterations, claims=claims).iterates[: upto + 1]
    own = claims[0] if isinstance(claims[0], str) else claims[0].id
    return [[found.verdict for found in row.relations if found.claim == own] for row in rows]


@pytest.mark.parametrize(
    "options",
    [{}, {"iterations": 200_000}, {"claims": ["all"]}, {"arithmetic": "machine"}, {"iterations": "all"}],
    ids=str,
)
def test_a_claim_that_is_false_by_very_little_is_refuted(options):
    claims = [rate(1000, 60), *options.pop("claims", [])]
    found = exactsink.check("1 9; 3 1", claims=claims, **options)["rate"]
    assert (found.verdict, found.tightest.iteration, found.proved_until) == ("refuted", 60, None)


@settings(max_examples=12)
@given(problems(max_size=4), st.sampled_from([2, 30, 1000]), st.integers(1, 120), st.sampled_from([150, 3000, 30_000]))
def test_a_longer_run_finds_what_a_short_one_does(problem, factor, start, length):
    short, long = (exactsink.check(problem, last, claims=[rate(factor, start), mixed]) for last in (130, length))
    for before, after in zip(short.claims, long.claims, strict=True):
        assert all(after.counts.get(verdict, 0) >= count for verdict, count in before.counts.items())
        if before.verdict == "refuted":
            assert after.tightest.iteration == before.tightest.iteration
        assert before.proved_until in (after.proved_until, 130)


@settings(max_examples=6)
@given(problems(max_size=3), st.sampled_from([rate(5, 1), mixed, "pinsker", "four-point", "limit-approach"]))
def test_each_verdict_is_the_same_beside_other_claims_and_in_other_chunks(problem, tested):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(walk, "_CHEAP_BALL_WORK", 5200)  # so that the machine arithmetic begins before k = 130
        alone = verdicts(problem, 140, [tested], 140)
        assert verdicts(problem, 170, [tested, "headline", "five-point"], 140) == alone
        patch.setattr(walk, "_BALL_CHUNK_COST", 700)
        patch.setattr(walk, "_MACHINE_CHUNK_COST", 1500)
        assert verdicts(problem, 140, [tested], 140) == alone


def test_an_entry_that_always_ties_does_not_shield_the_others():
    @claim(start=1)
    def falls_fast(run):
        error = abs(run.p - run.r)
        yield (error <= error.previous / 1000).from_iteration(10).when(run.k >= [0, 90, 90])

    found = exactsink.check(exactsink.Problem("3 0 0; 0 1 9; 0 3 1", "1/3,1,1", "1/3,1,1"), claims=falls_fast)
    assert (found.verdict, found.claims[0].tightest.iteration) == ("refuted", 90)


def test_known_signs_are_proved_and_cannot_hide_an_undefined_side():
    def verdict(body):
        return exactsink.check("1 9; 3 1", 3000, claims=claim("mine")(body)).verdict

    assert verdict(lambda run: l1(run.p - run.r) >= 0) == "proved"
    assert verdict(lambda run: divergence(run.p, run.r) >= -Fraction(1, 10**999)) == "proved"
    assert verdict(lambda run: (l1(run.p - run.r) < 0).from_iteration(2999)) == "refuted"
    assert verdict(lambda run: abs(log(run.p - 5)) >= 0) == "undecided"
