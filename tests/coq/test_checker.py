"""Coq accepts what the writer states, reads it back unchanged, and refuses it once a number is changed."""

import json
import random
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import exactsink
from exactsink import Problem
from exactsink.coq.examples import find_example
from exactsink.coq.statements import (
    HasNoHallBlocker,
    IsHallBlocker,
    MarginalsLieIn,
    OrderIsRightFrom,
    OrderIsWrongAt,
    RationalProblem,
)
from exactsink.coq.verifying import run_file
from exactsink.coq.writing import coq_text

pytestmark = pytest.mark.coq

GALLERY = sorted((Path(__file__).parents[2] / "gallery").glob("*.json"))
AWKWARD = [
    Problem("7", "3", "5"),
    Problem("1 2 3"),
    Problem("1; 2; 3"),
    Problem("1 1e-200; 1e150 1", "1e-30,1", "1,1e40"),
    Problem("1 0; 0 1", "1,1", "1,1.000000000000000000001"),
    Problem([[0.1, 0.7], [0.0, 1 / 3]], [0.2, 0.9], [0.6, 0.5]),
    # At k = 0 two rows of different blocks are tied.
    Problem("0 0 2; 0 1 0; 1 0 2", "1,2,2"),
    Problem("1 1; 0 1", "3,1", "2,2"),
]


def random_problem(seed):
    draw = random.Random(seed)
    n, m = draw.randint(2, 5), draw.randint(2, 5)
    matrix = [[draw.choice([0, 0, 0, 1, Fraction(2, 7), 9]) for _ in range(m)] for _ in range(n)]
    for line in range(max(n, m)):
        matrix[line % n][line % m] += 1
    return Problem(
        matrix, *([Fraction(draw.randint(1, 9), draw.randint(1, 3)) for _ in range(size)] for size in (n, m))
    )


def in_modules(texts):
    """Coq takes seconds to start, so many examples share a file."""
    opening = "From Exactsink Require Import Checker.\n"
    return opening + "".join(f"Module M{at}.\n{text.replace(opening, '')}End M{at}.\n" for at, text in enumerate(texts))


def test_what_is_written_is_proved_and_read_back(library):
    problems = [Problem(**_problem_of(path)) for path in GALLERY] + AWKWARD + [*map(random_problem, range(6))]
    examples = [find_example(problem, "all") for problem in [*problems, exactsink.load("example:slow-14")]]
    proved = run_file(in_modules(map(coq_text, examples)).encode(), 600, pytest.fail)
    for at, example in enumerate(examples):
        theorems = [each for each in proved.theorems if each.name.startswith(f"M{at}.")]
        assert {each.problem for each in theorems} == {example.problem}
        assert {each.statement for each in theorems} == set(example.statements)


def _problem_of(path):
    problem = json.loads(path.read_text())["problem"]
    return {key: problem[key] for key in ("matrix", "rows", "cols")}


def forgeries():
    """Each is an example with one false statement, or with one that is true only of lists' defaults."""
    slow = find_example(exactsink.load("example:slow-14"), "all")
    limit, blocker, *_, enclosures, tail, right, wrong = slow.statements
    enclosures = MarginalsLieIn(enclosures.table[:2])
    (_, first_boxes), (_, boxes) = enclosures.table
    problem, step = slow.problem, Fraction(1, 10**14)

    def only(statement, **changes):
        return replace(slow, statements=(statement,), **changes)

    def with_entry(i, j, value):
        row = (*problem.matrix[i][:j], Fraction(value), *problem.matrix[i][j + 1 :])
        return replace(problem, matrix=(*problem.matrix[:i], row, *problem.matrix[i + 1 :]))

    (low, high), *other_boxes = boxes
    wrong_limit = (limit.limit[0] + step, *limit.limit[1:])
    swapped = limit.limit[::-1]
    one, zero = Fraction(1), Fraction(0)
    return {
        "an entry": only(enclosures, problem=with_entry(0, 0, 1 + Fraction(1, 10**9))),
        "an entry that changes the limit": only(limit, problem=with_entry(8, 13, 1)),
        "a negative entry": only(limit, problem=with_entry(0, 5, -1)),
        "a row target": only(limit, problem=replace(problem, rows=(2 * one, *problem.rows[1:]))),
        "a column target": only(limit, problem=replace(problem, cols=(2 * one, *problem.cols[1:]))),
        "a row too many": only(limit, problem=replace(problem, matrix=(*problem.matrix, problem.matrix[0]))),
        "a short row": only(limit, problem=replace(problem, matrix=((one,), *problem.matrix[1:]))),
        "the limit": only(replace(limit, limit=wrong_limit)),
        "the limit and its witness": only(replace(limit, limit=swapped), row_ratios=swapped),
        "a long limit": only(replace(limit, limit=(*limit.limit, zero))),
        "a blocker's rows": only(replace(blocker, rows=blocker.rows[1:])),
        "a blocker's amount": only(replace(blocker, amount=blocker.amount + 1)),
        "a row past the end": only(replace(blocker, rows=(*blocker.rows, 15))),
        "row 0": only(replace(blocker, rows=(0, *blocker.rows))),
        "no rows": only(IsHallBlocker((), zero)),
        "no blocker": only(HasNoHallBlocker()),
        "an enclosure too high": only(MarginalsLieIn(((1, ((high, high + step), *other_boxes)),))),
        "an enclosure too low": only(MarginalsLieIn(((1, ((low - step, low), *other_boxes)),))),
        "an enclosure at another k": only(MarginalsLieIn(((1, first_boxes),))),
        "a missing enclosure": only(MarginalsLieIn(((1, boxes[:-1]),))),
        "no enclosures": only(MarginalsLieIn(())),
        "an early tail": only(replace(tail, first=0)),
        "a tail that holds only its start": only(replace(tail, first=1, boxes=boxes)),
        "an early order": only(replace(right, first=right.first - 1)),
        "an early order with an early tail": only(replace(right, first=0), last=0),
        "an order of another limit": only(OrderIsRightFrom(0, (one,) * 14)),
        "a wrong order that is right": only(OrderIsWrongAt(wrong.k + 1, wrong.limit)),
        "a division by zero": only(
            MarginalsLieIn(((0, ((zero, one), (zero, one))),)),
            problem=RationalProblem(((one, zero), (one, zero)), (one, one), (one, one)),
        ),
    }


def test_every_forgery_fails_its_check(coq, library, tmp_path):
    """The proof is replaced by one that the check computes to false, which Coq must then accept."""
    forged = forgeries()
    refute = (
        r"Proof. apply (\1). lazymatch goal with |- ?it = true => assert (it = false) by now vm_compute end. Abort."
    )
    texts = [re.subn(r"Proof. by_computing \((.*)\). Qed.", refute, coq_text(each)) for each in forged.values()]
    assert {count for _, count in texts} == {1}
    source = in_modules(text for text, _ in texts)
    (tmp_path / "Forged.v").write_text(source)
    failure = coq.compile(tmp_path / "Forged.v", library, 600)
    modules = re.findall(r"^Module", "\n".join(source.split("\n")[: failure.line if failure else 0]), re.M)
    assert failure is None, (list(forged)[len(modules) - 1], failure)


def test_decimal_literals_mean_what_they_say(coq, library, tmp_path):
    literals = ["0", "7", "0.000123", "1234567890.12345678", "999999999999999999", "2.5e-30", "1e+20", "100.0"]
    goals = [f"Goal Q_of_decimal {each} == {each}. reflexivity. Qed." for each in literals]
    refusals = [f"Fail Check Q_of_decimal ({each})." for each in ["9223372036854775809", "-1", "0x10"]]
    (tmp_path / "Literals.v").write_text("\n".join([in_modules([]), "Open Scope Q_scope.", *goals, *refusals]))
    assert coq.compile(tmp_path / "Literals.v", library, 600) is None
