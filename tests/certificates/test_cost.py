"""A certificate that is too costly is turned away before any check starts, and is not called false."""

import json
import sys
import traceback
from fractions import Fraction
from random import Random

import pytest

import exactsink
from exactsink.certificates import checker
from tests.certificates.documents import box, changed, honest, op, stating, with_formula


def long_fractions(count, digits):
    draw = Random(0)
    return [f"1/{draw.randrange(10 ** (digits - 1), 10**digits)}" for _ in range(count)]


def with_row(entries, targets=None):
    """One row. Its statements have the right shape, and nothing is meant to get as far as testing them."""
    document = honest("1")
    document["problem"] = {"matrix": [entries], "rows": ["1"], "cols": targets or ["1"] * len(entries)}
    return document


def wide_iterates(document, count, exponent):
    m = len(document["problem"]["cols"])
    wide = box(f"1e-{exponent}", f"1e{exponent}")
    return stating(document, iterates=[{"k": k, "x": [wide], "y": [wide] * m, "p": [wide]} for k in range(count)])


def long_target():
    target = str(Fraction(3**8000 + 1, 3**8000))
    return wide_iterates(changed(with_row([target], [target]), "problem.rows", [target]), 30_000, 9)


def long_field():
    field = {"modulus": ["1e9000", *["1"] * 98, "-1"], "root": box(0, 1), "x": [["1"] * 100], "y": [["1"] * 100]}
    return changed(honest("1", "polynomials", algebraic=True), "witnesses.fields", [field])


def many_blockers():
    document = with_row(["1"] * 100_000)
    return stating(document, blockers=[{"rows": [0], "neighbours": [], "violation": "1"}] * 100_000)


def fine_formula():
    document = with_formula([op("p"), *(op("log", at) for at in range(100))], 100, "<", 0)
    document["statements"]["counterexamples"] *= 20
    return changed(document, "witnesses.bits", 2**14)


COSTLY = {
    "large file": lambda: [" " * 20_000_001],
    "huge exponents": lambda: with_row(["1e99999"] * 2000),
    "long numbers": lambda: with_row(["1/" + "7" * 40_000] * 400),
    "unrelated denominators in the targets": lambda: with_row(["1"] * 3000, long_fractions(3000, 600)),
    "unrelated denominators in a row": lambda: wide_iterates(with_row(long_fractions(1000, 300)), 30, 9),
    "a long target at each iteration": long_target,
    "a long field": long_field,
    "many blockers of a long row": many_blockers,
    "many bits": fine_formula,
}


@pytest.mark.parametrize("kind", COSTLY)
def test_refused_before_the_work(kind, monkeypatch):
    document = COSTLY[kind]()
    monkeypatch.setattr(checker, "check_all", None)
    with pytest.raises(exactsink.BudgetExceeded, match="says nothing on whether it is true") as refusal:
        exactsink.verify(document)
    assert isinstance(refusal.value, exactsink.Rejected)


@pytest.mark.parametrize(
    "disguise", [lambda text: text.encode("utf-16"), lambda text: text.replace("e99", r"\u0065\u00399").encode()]
)
def test_other_spellings_of_a_costly_number(disguise, monkeypatch):
    monkeypatch.setattr(checker, "decode", None)
    with pytest.raises(checker.TooCostly):
        checker.verify(disguise(json.dumps(["1e99999"] * 2000)))


@pytest.mark.parametrize("item", [b"[0]", b"{}"])
def test_lists_and_objects_count_towards_the_cost_of_reading(item, monkeypatch):
    monkeypatch.setattr(checker, "decode", None)
    with pytest.raises(checker.TooCostly, match="to read"):
        checker.verify(b"[" + b",".join([item] * 2_000_000) + b"]")


def test_the_estimate_does_not_go_through_the_iterates_for_each_term(monkeypatch):
    def noting(*arguments, **options):
        sizes.append(len(arguments[0]) if isinstance(arguments[0], list) else 0)
        return max(*arguments, **options)

    sizes, stated = [], checker.read_certificate(with_formula([op("q")] * 50, 0, "<", 0))
    monkeypatch.setattr(checker, "max", noting, raising=False)
    sum(checker.costs_of(stated))
    assert sizes.count(len(stated.iterates)) == 1


def test_a_formula_too_deep_for_the_stack_is_not_checked():
    document = with_formula([op("p"), *(op("sorted", at) for at in range(149))], 149, "<", 149)
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(len(traceback.extract_stack()) + 300)
    try:
        with pytest.raises(checker.TooCostly, match="nested too deeply"):
            checker.verify(json.dumps(document).encode())
    finally:
        sys.setrecursionlimit(limit)


@pytest.mark.parametrize(
    "terms", [[3, *(op("mul", at, at) for at in range(100))], [10**30, op("exp", 0)], [3, 2**31, op("power", 0, 1)]]
)
def test_a_formula_stops_when_its_numbers_outgrow_the_estimate(terms):
    with pytest.raises(checker.TooCostly, match="grow too long"):
        exactsink.verify(with_formula(terms, len(terms) - 1, "<", 0))


def test_the_command_exits_with_3_and_names_the_way_on(cli, tmp_path):
    (path := tmp_path / "long.json").write_text(json.dumps(wide_iterates(with_row(long_fractions(100, 300)), 30, 9)))
    code, out, _ = cli("verify", path, "--time-limit", 1, "--json")
    answer = json.loads(out)
    assert (code, answer["verified"], answer["verdict"]) == (3, False, "not-checked") and "--time-limit" in out
    assert cli("verify", path, "--time-limit", 10**6)[0] == 1
    assert cli("verify", path, "--time-limit", 0)[0] == 2


@pytest.mark.parametrize(
    "matrix",
    [
        [[Fraction(1, j + 1) for j in range(300)]],
        [[2.0 ** -(abs(i - j) * 60) / 3 for j in range(12)] for i in range(12)],
        [[f"{1 + (i * j) % 7}e-3000" for j in range(4)] for i in range(4)],
    ],
    ids=["shared factors", "doubles of all sizes", "long decimals"],
)
def test_honest_long_numbers_are_not_taken_for_costly(matrix):
    assert exactsink.verify(exactsink.certify(matrix, iterations=1), time_limit=5).established
