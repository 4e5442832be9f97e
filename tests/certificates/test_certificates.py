import ast
import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactsink
from exactsink.certificates import checker
from tests.reference import any_problems, mpf

ROOT = Path(__file__).parents[2]
VERSION_1 = Path(__file__).with_name("version-1.json")


def test_the_copied_checker_runs_on_bare_python(tmp_path):
    shutil.copy(checker.__file__, tmp_path)
    (tmp_path / "forged.json").write_text(VERSION_1.read_text().replace("approximately-scalable", "scalable"))
    for file, code, start in (
        (VERSION_1, 0, "Verified."),
        ("forged.json", 1, "Rejected: scalability"),
        ("none", 2, ""),
    ):
        done = subprocess.run(
            [sys.executable, "-I", "-S", "checker.py", file], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == code and done.stdout.startswith(start) and "Traceback" not in done.stderr


def test_the_checker_has_no_floats():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text())))
    assert not any(isinstance(node, ast.Constant) and isinstance(node.value, float) for node in nodes)
    assert not any(isinstance(node, ast.Name) and node.id == "float" for node in nodes)


@given(st.fractions(Fraction(1, 1000), 1000), st.integers(-900, 900))
def test_logarithms_are_enclosed(value, power):
    value *= Fraction(2) ** power
    found = checker.log(checker.Box(value))
    with mpmath.workdps(80):
        assert mpf(found.low) <= mpmath.log(mpf(value)) <= mpf(found.high) < mpf(found.low) + 1e-32


@given(any_problems(zero_targets=True))
def test_any_problem_can_be_certified(problem):
    certificate = exactsink.certify(problem, iterations=2)
    assert exactsink.verify(certificate) == certificate and exactsink.load(certificate.to_json()) == problem


def test_100_iterations_of_a_5_by_5_are_small_and_deterministic(cli, tmp_path):
    matrix = "3 9 1 2 7; 3 2 9 7 1; 5 3 4 1 8; 8 6 1 5 2; 1 4 4 9 3"
    assert cli("certify", matrix, "--iterations", 100, "-o", tmp_path / "a.json")[0] == 0
    assert (tmp_path / "a.json").stat().st_size < 200_000
    assert exactsink.certify(matrix, iterations=2).text == exactsink.certify(matrix, iterations=2).text


def test_each_erratum_is_certified_on_its_witness(cli):
    for arguments in re.findall(r"^\$ exactsink check (.*) +# exit", (ROOT / "docs/errata.md").read_text(), re.M):
        code, out, err = cli(
            "certify", *shlex.split(arguments.replace("--claim", "--erratum")), "--iterations", 1, "--json"
        )
        assert code == 0 and "is false on this problem" in exactsink.verify(json.loads(out)).established[-1], err
    assert cli("certify", "1 1; 1 1", "--erratum", "erratum-theorem-2.11", "--json")[0] == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{}", "expected an object"),
        ("", "malformed"),
        (VERSION_1.read_text().replace('"statements": {', '"statements": {"p_star": [], '), "repeated"),
        (VERSION_1.read_text().replace('"statements": {', '"statements": {"riemann": true, '), "no keys but"),
        (VERSION_1.read_text().replace('"flow"', '"flaw"'), "expected an object with"),
        (VERSION_1.read_text().replace('"k": 0', '"k": 0.0'), "float"),
        (VERSION_1.read_text().replace('"row": 0', '"row": -3'), "out of range"),
        (VERSION_1.read_text().replace("certificate/1", "certificate/2"), "it is not"),
        (VERSION_1.read_text().replace('"4"', '"1e999999999"'), "too long"),
        ("[" * 100_000, "malformed"),
        (" " * 20_000_001, "bytes"),
    ],
    ids=range(11),
)
def test_rejections(cli, tmp_path, text, words):
    (path := tmp_path / "certificate.json").write_text(text)
    code, out, _ = cli("verify", path)
    assert code == 1 and words in out


def test_the_gallery_verifies_and_is_current(tmp_path):
    runpy.run_path(ROOT / "gallery/build.py")["build"](tmp_path)
    assert (tmp_path / "README.md").read_text() == (ROOT / "gallery/README.md").read_text()
    for built in tmp_path.glob("*.json"):
        kept = exactsink.verify(ROOT / "gallery" / built.name)
        assert kept.to_json()["problem"] == json.loads(built.read_text())["problem"]


def test_a_real_matrix(corpus):
    problem = exactsink.load(corpus / "matrices/west0067.mtx", abs=True)
    assert "entries" in exactsink.certify(problem, iterations=1).to_json()["problem"]


def test_an_erratum_needs_a_problem_that_meets_the_papers_assumptions():
    with pytest.raises(ValueError, match="no empty line"):
        exactsink.certify("1 1 0; 0 1 0; 0 0 0", erratum="erratum-theorem-2.11")
    document = exactsink.certify("1 1 0; 0 1 0; 0 0 0", iterations=1).to_json()
    document["statements"]["errata"] = [{"id": "erratum-theorem-2.11", "iteration": 0}]
    with pytest.raises(exactsink.Rejected, match="set aside"):
        exactsink.verify(document)


def test_costly_arithmetic_in_a_short_file_is_refused(monkeypatch):
    monkeypatch.setattr(checker, "MAX_WORK", 1_000_000)
    zeros, field = (exactsink.certify("1", iterations=0, algebraic=True).to_json() for _ in range(2))
    zeros["problem"]["rows"] = ["0e99999"] * 2000
    modulus, ones = ["1e2000", *["1"] * 98, "-1"], [["1"] * 100]
    field["witnesses"]["fields"] = [{"modulus": modulus, "root": {"lower": "0", "upper": "1"}, "x": ones, "y": ones}]
    for document in (zeros, field):
        with pytest.raises(exactsink.Rejected, match="too long"):
            exactsink.verify(document)


@pytest.mark.parametrize("matrix", ["1e60 1; 2e60 1", "1 1; 1 2e-100"])
def test_fields_with_huge_roots(matrix):
    assert "root of its polynomial" in repr(exactsink.certify(matrix, iterations=0, algebraic=True))


def test_a_repeated_erratum_is_rejected():
    document = exactsink.certify("1 1; 0 1", iterations=1, erratum="erratum-lemma-2.2").to_json()
    document["statements"]["errata"] *= 2
    with pytest.raises(exactsink.Rejected, match="repeated"):
        exactsink.verify(document)


def test_long_targets_are_paid_for_at_each_iteration(monkeypatch):
    target = Fraction(3**6000 + 1, 3**6000)
    document = exactsink.certify(exactsink.Problem("1", [target], [target]), iterations=0).to_json()

    def box(power):
        return [{"lower": f"1e-{power}", "upper": f"1e{power}"}]

    steps = [{"k": k, "x": box(2 * k), "y": box(2 * k + 1), "p": box(4 * k + 2)} for k in range(300)]
    document["statements"]["iterates"] = steps
    del document["statements"]["bounds"], document["statements"]["initial_divergence"]
    assert "k = 0 to 299" in repr(exactsink.verify(document))
    monkeypatch.setattr(checker, "MAX_WORK", 1_000_000)
    with pytest.raises(exactsink.Rejected, match="too long"):
        exactsink.verify(document)


def test_an_erratum_that_fails_by_too_little_to_certify(cli):
    code, _, err = cli("certify", "1 1; 1 1.000000000001", "--erratum", "erratum-remark-2.15", "--json")
    assert code == 3 and "fails by less than" in err


@pytest.mark.parametrize("tiny", ["1e-70", "1e-100"])
def test_a_field_in_which_y_is_tiny_but_has_short_coefficients(tiny):
    problem = exactsink.Problem(f"1 1 2; 0 {tiny} 1", "3,2", "1,1,1")
    assert "root of its polynomial" in repr(exactsink.certify(problem, iterations=0, algebraic=True))
