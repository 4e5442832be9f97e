import csv
import io
import json
import tracemalloc
from fractions import Fraction
from itertools import islice

import mpmath
import pytest

import exactsink
from exactsink.claims import claim
from tests import reference
from tests.reference import encloses, kl, mpf

H = "1 1 1; 1 0 0; 1 0 0"


@pytest.mark.parametrize("arithmetic", ["auto", "machine"])
def test_every_number_against_mpmath(arithmetic):
    problem = exactsink.load("example:two-blocks")
    result = exactsink.trace(problem, 30, arithmetic=arithmetic)
    near = Fraction(1, 10**11)
    with mpmath.workdps(80):
        p_star = [*map(mpf, exactsink.limit(problem).p_star)]
        level = mpmath.log(5) + sum(mpmath.log(sum(col)) for col in zip(*problem.matrix, strict=True)) / 5
        for row, (n, m) in zip(result.iterates, islice(reference.matrices(problem, mpf), 31), strict=True):
            p, q = [*map(sum, n)], [*map(sum, zip(*m, strict=True))]
            distance = sum(abs(a - b) for a, b in zip(p, p_star, strict=True))
            assert all(encloses(*pair, near, Fraction(1, 10**70)) for pair in zip(row.p, p, strict=True))
            assert encloses(row.distance, distance, near, Fraction(1, 10**70)) and encloses(
                row.log_capacity, level, near
            )
            found = row.relations[0]
            assert (found.claim, found.sign, found.verdict) == ("pinsker", "<=", "proved")
            assert encloses(found.right, kl(p, p_star), near)
            assert encloses(found.slack, kl(p, p_star) - distance**2 / 10, near)
            level -= (kl([1] * 5, p) + kl([1] * 5, q)) / 5


def test_json_every_and_the_exit_code(cli, tmp_path):
    (path := tmp_path / "mine.py").write_text(
        "import exactsink\n@exactsink.claim\ndef small(run):\n    yield run.p <= 2\n"
    )
    code, out, _ = cli("trace", H, "--iterations", 7, "--every", 3, "--claims-file", path, "--json")
    rows = json.loads(out)["iterates"]
    assert (code, [row["k"] for row in rows]) == (1, [0, 3, 6, 7])
    first = rows[0]["relations"][0]
    assert (first["left"]["lower"], first["sign"], first["verdict"], first["entry"]) == ("7/3", "<=", "refuted", 0)


def test_csv_has_a_proved_error_for_each_decimal_and_pandas_agrees():
    result = exactsink.trace(H, 60, claim="decrement-bound")
    records = list(csv.DictReader(io.StringIO(result.to_csv())))
    for record, (n, _) in zip(records, reference.matrices(exactsink.Problem(H)), strict=False):
        assert abs(Fraction(record["p_1"]) - sum(n[0])) <= Fraction(record["p_1_error"]) < 1e-16
    assert [record["decrement-bound_verdict"] for record in records] == ["", *["proved"] * 60]
    frame = result.to_pandas()
    assert frame["k"].tolist() == list(range(61)) and frame["p_1"][0] == pytest.approx(7 / 3, rel=1e-15)
    assert abs(Fraction(frame["p_1"][0]) - Fraction(7, 3)) <= frame["p_1_error"][0] < 1e-15
    assert frame["decrement-bound_slack"].isna().sum() == 1


def test_users_text_stays_text_in_csv():
    stated = claim("-x")(lambda run: exactsink.claims.at_most(run.k, 5, '=HYPERLINK("a")'))
    header, record = csv.reader(io.StringIO(exactsink.trace(H, 0, claims=stated).to_csv()))
    assert not any(cell.startswith("-") for cell in header) and record[-1].startswith("'=")


@pytest.mark.parametrize("name", ["out.csv", "out.json"])
def test_a_file_holds_the_same_and_survives_ctrl_c(name, tmp_path):
    path, held = tmp_path / name, exactsink.trace(H, 12)
    assert exactsink.trace(H, 12, output=path).iterates == ()
    if name.endswith("csv"):
        assert path.read_text(encoding="utf-8") == held.to_csv()
    else:
        assert json.loads(path.read_text())["iterates"] == held.to_json()["iterates"]

    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(exactsink.Interrupted) as caught:
        exactsink.trace(H, 10**6, output=path, progress=interrupt)
    text = path.read_text(encoding="utf-8")
    written = len(json.loads(text)["iterates"]) if name.endswith("json") else len(text.splitlines()) - 1
    assert written == caught.value.result.listed > 0 and caught.value.result.verdict == "undecided"


def test_memory_stays_flat_when_written_to_a_file(tmp_path):
    def peak(iterations):
        tracemalloc.start()
        exactsink.trace("1 1; 0 1", iterations, claim="decrement-bound", arithmetic="ball", output=tmp_path / "a.csv")
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    assert peak(2600) < 1.3 * peak(1100)


def test_what_cannot_be_listed_is_named(cli):
    out = cli("trace", "1 1; 0 1", "--claim", "headline", "--iterations", 2)[1]
    assert "decrement-bound, which needs a nonscalable" in out and "initial-divergence, which does not depend" in out
    assert cli("trace", H, "--iterations", "1e9")[0] == cli("trace", H, "--every", 0)[0] == 2
