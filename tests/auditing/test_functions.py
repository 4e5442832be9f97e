import os

import pytest

import exactsink
from exactsink.auditing import campaign
from exactsink.testing import assert_correct
from tests.auditing import implementations
from tests.auditing.implementations import CORRECT, PLANTED, by_matrix


def name(function):
    return function.__name__


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("function", CORRECT, ids=name)
def test_correct_implementations_are_clean(function, seed):
    assert assert_correct(function, seed=seed, dtype=("float64", "float32")[seed % 2]).solved >= 20


@pytest.mark.parametrize("function", PLANTED, ids=name)
def test_planted_bugs_are_caught_and_the_printed_test_fails(function, monkeypatch):
    monkeypatch.setattr(campaign, "_SHRINKING_SECONDS", 0.5)
    result = exactsink.audit(function)
    found = [finding for finding in result.wrong if finding.kind == PLANTED[function]]
    assert result.verdict == "wrong" and found, result
    exec(found[0].test, names := {})
    with pytest.raises(AssertionError, match="gave wrong results"):
        next(value for key, value in names.items() if key.startswith("test_"))()


def test_findings_are_shrunk():
    big = exactsink.Problem([[1 + 3 * i + j * j for j in range(5)] for i in range(5)])
    (finding,) = exactsink.audit(implementations.overwrites_input, big, battery=False).wrong
    assert finding.problem.shape == (1, 1)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (by_matrix, "rows first; iterations=k gives 2k n"),
        (implementations.by_vectors_as_in_the_paper, "columns first; iterations=k gives 2k + 1"),
        (implementations.by_logarithms, "rows first, starting from the targets"),
    ],
)
def test_conventions_are_worked_out(function, words):
    result = exactsink.audit(function, "1 1; 0 1", battery=False)
    assert words in result.convention and len(result.traces[0].ulps) > 20 and max(result.traces[0].ulps) < 200


@pytest.mark.parametrize("function", [lambda A, r, c: (A, False), lambda A, r, c: 1 / 0], ids=["fails", "raises"])
def test_a_subject_that_solves_nothing_is_never_clean(function):
    assert exactsink.audit(function).verdict == "undecided"


def test_hangs_and_crashes_are_contained():
    hung = exactsink.audit(implementations.hangs_on_blockers, ["1", "1 1 1; 1 0 0; 1 0 0"], battery=False, time_limit=1)
    assert (hung.verdict, [found.id for found in hung.findings]) == ("undecided", ["hang:hall-blocker"])
    crashed = exactsink.audit(implementations.crashes_on_zeros, ["1", "1 0; 0 1"], battery=False)
    assert crashed.verdict == "undecided" and "signal" in crashed.findings[0].evidence


@pytest.mark.parametrize(
    ("early", "verdict"),
    [(lambda: os._exit(9), "undecided"), (lambda: "junk", "undecided"), (lambda: (None, False), "clean")],
    ids=["crash", "malformed", "refusal"],
)
def test_only_a_refusal_excuses_missing_iterates(early, verdict):
    def subject(A, r, c, iterations=None):
        return by_matrix(A, r, c) if iterations is None else early()

    assert exactsink.audit(subject, ["4 1; 2 1"], battery=False).verdict == verdict


def test_known_findings_can_be_accepted():
    assert assert_correct(implementations.overwrites_input, accept=["changed-input"]).findings[0].accepted
    assert_correct(implementations.absolute_tolerance, tolerance=1e-8, absolute=True)
    with pytest.raises(ValueError, match="accepted"):
        exactsink.audit(by_matrix, accept=["changed-inputs"])


def test_a_subject_can_narrow_the_battery():
    def narrow(A, r, c):
        assert A.shape[0] == A.shape[1] and A.all() and (r == 1).all()
        return by_matrix(A, r, c)

    result = assert_correct(narrow, square=True, unit_targets=True, positive=True)
    assert "exception" not in {finding.kind for finding in result.findings}


@pytest.mark.parametrize(
    ("target", "words"),
    [
        ("pott", "is no subject"),
        ("missing.py:f", "cannot be read"),
        ("math:nothing", "has no function"),
        ("no_such_module:f", "No module named"),
        ("os.path:basename", "cannot be called as f(A, r, c)"),
    ],
)
def test_bad_targets_exit_2(cli, target, words):
    code, _, err = cli("audit", target)
    assert code == 2 and words in err
