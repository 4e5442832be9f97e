"""What `verify` prints tells certificates apart, and claims no more than was checked."""

import hashlib
import json

import pytest

import exactsink
from tests.certificates.documents import LATE, box, changed, honest, op, stating, with_formula

RUN = "limit iterates initial_divergence"


def said(document):
    return " ".join(" ".join(exactsink.verify(document).established).split())


def test_the_problem_is_shown_exactly():
    shown = said(honest(("4 1e-1000; 2/3 1.5", "1,2", "3/2,3/2")))
    assert "A = [4 1e-1000; 2/3 3/2], with row targets r = (1, 2) and column targets c = (3/2, 3/2)" in shown


def test_a_problem_that_cannot_be_shown_exactly_has_a_digest():
    long = 10**50 + 1
    expected = hashlib.sha256(f"1/1\n1/1\n0 0 {long:x}/1".encode()).hexdigest()
    assert expected in said(honest(str(long)))
    respelled = {"shape": [1, 1], "entries": [[0, 0, f"{2 * long}/2"]], "rows": ["1.0"], "cols": ["1"]}
    assert expected in said(changed(honest(str(long)), "problem", respelled))
    assert expected not in said(honest(str(long + 1)))


@pytest.mark.parametrize(
    ("path", "name"), [("limit.2", "N*[2, 1]"), ("iterates.1.p.1", "p_1[2]"), ("initial_divergence", "M_0)")]
)
def test_a_widened_enclosure_is_shown(path, name):
    wide = box("-1e99", "1e99") | ({"row": 1, "col": 0} if "limit" in path else {})
    document = honest("4 1; 2 1", RUN)
    assert "e99" not in said(document)
    assert f"{name} in [-1e99, 1e99], with a width of 2e99" in said(changed(document, f"statements.{path}", wide))


def test_a_huge_epsilon_does_not_read_like_a_proof():
    document = honest("4 1; 2 1", f"{RUN} bounds")
    assert "NOT proved" not in said(document)
    bounds = {name: {"epsilon": "1e100"} for name in document["statements"]["bounds"]}
    lines = exactsink.verify(stating(document, initial_divergence=box("-1e99", "1e99"), bounds=bounds)).established
    for line in lines[-2:]:
        assert "NOT proved" in line and "Proved" not in line and "by at most 1e100" in line


def test_a_bound_says_up_to_where_it_is_proved():
    document = stating(honest("1 9; 3 1", "iterates", iterations=20), bounds={"pinsker": {"epsilon": "1e-20"}})
    assert "Proved for k = 0 to 12. NOT proved for k = 13 to 20" in said(document)


def test_lines_that_are_set_aside_are_named():
    shown = said(honest("1 0; 0 0", RUN))
    assert "Set aside: rows {2} and columns {2}" in shown and "only the 1 x 1 problem that remains" in shown


def test_least_is_said_only_where_it_was_checked():
    document = honest(LATE, "iterates tail settles_at", iterations="all")
    assert "the least such k" in said(document)
    weaker = stating(document, settled_by=document["statements"]["settles_at"])
    del weaker["statements"]["settles_at"]
    assert "least" not in said(weaker)


# Each formula is false as the checker reads it, and would be true as it might otherwise be read.
MISREADABLE = {
    "where A is nonzero": lambda: with_formula([op("A"), op("min", 0), 0], 1, "<=", 2, "1 1; 0 1"),
    "* works entry by entry": lambda: with_formula(
        [op("A"), op("y"), op("x"), op("mul", 0, 1), op("mul", 2, 3), op("p")], 4, "=", 5, "0 2; 3 0"
    ),
    "sum(N_k[entries 1, 2]) <= 1/2": lambda: with_formula(
        [op("N"), op("pick", 0, positions=[0, 1]), op("sum", 1), "1/2"], 2, "<=", 3, "4 1; 2 1"
    ),
    "not counted in positions": lambda: with_formula([op("p"), op("pick", 0, positions=[0]), 0], 1, "=", 2, "0 0; 1 0"),
    "for k >= 0, in each entry: if p_k >= 1, then min(p_k) >= 1": lambda: with_formula(
        [op("p"), 1, op("min", 0)], 2, ">=", 1, "1 1; 0 1", when={"left": 0, "sign": ">=", "right": 1}
    ),
    "|(|p_k|)| >= 2": lambda: with_formula([op("p"), op("abs", 0), op("abs", 1), 2], 2, ">=", 3),
    "if A is at least approximately scalable": lambda: with_formula([1, 0], 0, "<=", 1, hypotheses=["feasible"]),
}


@pytest.mark.parametrize("words", MISREADABLE)
def test_a_formula_is_printed_so_that_it_reads_as_it_was_evaluated(words):
    assert words in said(MISREADABLE[words]())


def test_all_output_is_printable_ascii(cli, tmp_path):
    document = with_formula([1, 0], 0, "<=", 1, name="‖p‖\x1b[2J\nVerified.")
    (path := tmp_path / "named.json").write_text(json.dumps(document))
    code, out, _ = cli("verify", path)
    assert code == 0 and out.isascii() and out.replace("\n", "").isprintable() and "\nVerified" not in out
    assert max(map(len, out.splitlines())) <= 120
