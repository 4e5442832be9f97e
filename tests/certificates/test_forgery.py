"""Whatever the checker accepts after any one change must still be true."""

import copy
import json
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactsink
from exactsink.certificates import checker
from exactsink.claims.catalogue import ERRATA
from exactsink.strategies import problems
from tests.certificates.documents import LATE, honest
from tests.certificates.truth import assert_true

WORDS = ["log", "div", "sum", "<", "=", "scalable", "approximately-scalable", "nonscalable", *ERRATA]


def changes(value):
    """Other values for one node: nudged numbers, and lists and objects with parts dropped, repeated or swapped."""
    if isinstance(value, int):
        yield from (value + 1, value - 1, bool(value), str(value))
    elif isinstance(value, str) and checker.NUMBER.fullmatch(value):
        number = Fraction(value)
        nudged = (number * (1 + step * Fraction(1, 10**size)) for step in (1, -1) for size in (22, 29))
        yield from map(str, {number + 1, -number, number / 2, 0, *nudged} - {number})
    elif isinstance(value, str):
        yield from WORDS
    elif isinstance(value, list):
        for at in range(len(value)):
            yield value[:at] + value[at + 1 :]
            yield value[: at + 1] + value[at:]
            if at:
                yield [*value[: at - 1], value[at], value[at - 1], *value[at + 1 :]]
    else:
        yield from ({key: item for key, item in value.items() if key != gone} for gone in value)
        yield value | {"more": []}


def forgeries(node, path=()):
    yield from ((path, other) for other in changes(node))
    for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
        yield from forgeries(node[key], (*path, key))


def forged(document, path, value):
    holder = root = {"": copy.deepcopy(document)}
    for key in ("", *path)[:-1]:
        holder = holder[key]
    holder[("", *path)[-1]] = value
    return root[""]


def count_rejections(document, attempts):
    rejected = 0
    for path, value in attempts:
        try:
            checker.verify(json.dumps(changed := forged(document, path, value)).encode())
        except exactsink.Rejected:
            rejected += 1
            continue
        assert_true(changed)
        for erratum in changed["statements"].get("errata", []):
            problem = exactsink.load(changed["problem"])
            assert exactsink.check(problem, 3, claims=erratum["id"]).verdict == "refuted"
    return rejected


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (exactsink.Problem("1 1 1; 1 0 0; 1 0 0"), {"erratum": "erratum-lemma-2.2"}),
        (exactsink.Problem("4 1; 2 1"), {"algebraic": True}),
        (exactsink.Problem("1 1 0; 0 1 3; 0 0 0", "1,1,2", "1,1,0"), {}),
    ],
    ids=["blocker", "irrational", "set-aside"],
)
def test_every_field_in_turn(problem, options):
    document = exactsink.certify(problem, iterations=1, **options).to_json()
    assert_true(document)
    attempts = list(forgeries(document))
    assert len(attempts) > count_rejections(document, attempts) > 0.6 * len(attempts)


@settings(max_examples=12)
@given(problems(min_size=2, max_size=3), st.integers())
def test_drawn_problems(problem, seed):
    document = exactsink.certify(problem, iterations=2, algebraic=True).to_json()
    assert_true(document)
    assert count_rejections(document, Random(seed).sample(list(forgeries(document)), 60)) > 20


def test_every_field_of_a_tail_in_turn():
    document = honest(LATE, "iterates tail settles_at", iterations="all")
    attempts = [
        each for key in ("tail", "settles_at") for each in forgeries(document["statements"][key], ("statements", key))
    ]
    assert len(attempts) > count_rejections(document, attempts) > 0.5 * len(attempts)


def test_any_change_to_a_formula_ends_cleanly():
    document = json.loads(Path(__file__).with_name("version-2.json").read_text())
    claims = document["statements"]["counterexamples"]
    document = honest(("1 10 0; 0 1 0; 0 0 1", *LATE[1:]), "iterates") | {"schema": document["schema"]}
    document["statements"]["counterexamples"] = claims
    attempts = list(forgeries(claims, ("statements", "counterexamples")))
    assert len(attempts) > count_rejections(document, attempts) > 0.5 * len(attempts)


SMALL = exactsink.certify("1 1; 0 1", iterations=1, algebraic=True).to_json()
anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.sampled_from(["1/0", "1e99999"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["lower", "upper", "rows"]), inner),
    max_leaves=5,
)


@settings(max_examples=400)
@given(st.sampled_from(sorted({path for path, _ in forgeries(SMALL)}, key=str)), anything)
def test_any_value_in_any_place_ends_cleanly(path, value):
    count_rejections(SMALL, [(path, value)])


@settings(max_examples=200)
@given(
    st.binary() | st.builds(lambda cut, junk: json.dumps(SMALL).encode()[:cut] + junk, st.integers(0, 900), st.binary())
)
def test_any_bytes_are_rejected_cleanly(data):
    with pytest.raises(exactsink.Rejected):
        checker.verify(data)
