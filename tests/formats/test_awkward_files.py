"""Files in `files/` that are easily read in a wrong shape, each with what `explain` must make of it."""

import shlex
from pathlib import Path

import numpy as np
import pytest

from exactsink import Problem, load

FILES = Path(__file__).with_name("files")
GRAPH = "1 1 1; 1 0 0; 1 0 0"


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(FILES)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("weighted.edgelist", {}, [GRAPH]),
        ("source-target.csv", {}, [GRAPH]),
        ("names.edgelist", {}, [GRAPH]),
        ("numbers.edgelist", {"long": True}, [GRAPH]),
        ("numbers.edgelist", {}, ["1 4; 1 5; 1 6; 2 4; 3 4"]),
        ("numbered-zones.csv", {}, ["0 30 10; 25 0 15; 5 20 0"]),
        ("trips.tntp", {}, ["0 30 10; 25 0 15; 5 20 0"]),
        ("long-with-year.csv", {"columns": "orig,dest,flow", "where": "year=2001"}, ["5 7; 3 9"]),
        (
            "long-with-year.csv",
            {"where": {"year": 2001}, "targets_where": ["year=2002"]},
            ["5 7; 3 9", "14,6", "10,10"],
        ),
        ("heading-rows.csv", {"rows": "42,13", "cols": "15,40"}, ["10 30; 5 10", "42,13", "15,40"]),
        ("heading-rows.csv", {}, ["10 30; 5 10"]),
        ("stacked-subtotals.csv", {}, ["5 7; 3 9; 6 8; 4 2"]),
        ("stacked-subtotals.csv", {"where": "year=2001", "targets_where": "year=2002"}, ["5 7; 3 9", "14,6", "10,10"]),
        (
            "stacked-subtotals.csv",
            {"where": "year=2002", "targets": "stacked-subtotals.csv"},
            ["6 8; 4 2", "14,6", "10,10"],
        ),
        ("fixed-width.txt", {}, ["90.5 4; 0 61"]),
        ("seed.csv", {"rows": "targets-under-a-year.csv", "cols": "10,10"}, ["5 7; 3 9", "14,6", "10,10"]),
        ("seed.csv", {"targets": "later-table.csv"}, ["5 7; 3 9", "14,6", "10,10"]),
        (
            "unlabelled-seats-row.csv",
            {"totals": "row", "targets": "unlabelled-seats-row.csv", "rows": "6,5,1"},
            ["900 400 150; 700 650 300; 120 80 60", "6,5,1", "6,4,2"],
        ),
    ],
)
def test_the_problem_that_is_read(name, options, expected):
    assert load(name, **options) == Problem(*expected)


@pytest.mark.parametrize(
    ("command", "phrases"),
    [
        ("uncomputed-formulas.xlsx", ["cell C2", "never computed"]),
        ("respondents.csv", ["--columns sex,band"]),
        ("negative.csv --targets negative.csv", ["-8 is negative", "signs matter", "GRAS", "--columns"]),
        ("negative-decimal.csv", ["-1234.6 is negative"]),
        ("long-with-year.csv", ["3 ways", "--columns orig,dest,flow --where year=2001"]),
        ("unlabelled-seats-row.csv", ["has no label", "--totals row"]),
    ],
)
def test_it_stops_with_the_cause_and_the_option(cli, command, phrases):
    code, out, err = cli("explain", *command.split())
    assert (code, out) == (2, "")
    assert [phrase for phrase in phrases if phrase not in err] == []


@pytest.mark.parametrize("verb", ["explain", "limit", "blockers", "check --iterations 2 --claim marginal-convergence"])
@pytest.mark.parametrize(
    ("command", "phrase"),
    [
        ("numbers.edgelist", "--long"),
        ("upper-triangle.matrix --long", "--mirror"),
        ("negative.csv --targets negative.csv --abs", "1 negative entry was made positive"),
        ("float-totals.csv --targets float-totals.csv", "4e-17, which looks like rounding"),
        ("'1 1; 1 1' --rows 3,4", "column targets of 1 were assumed"),
        ("seed.csv", "row and column targets of 1 were assumed"),
    ],
)
def test_the_first_line_gives_the_assumption(cli, verb, command, phrase):
    code, out, _ = cli(*verb.split(), *shlex.split(command))
    assert code == 0 and phrase in out.splitlines()[0] and out.count(phrase) == 1


@pytest.mark.parametrize(
    ("command", "first_row", "row_labels", "col_labels"),
    [
        ("respondents.csv --columns band,sex", [0.41421, 0.58579], "young|old", "f|m"),
        ("upper-triangle.matrix --long --mirror", [0.6126, 0.24329, 0.14411], "1|2|3", "1|2|3"),
        (
            "numbered-zones.csv --rows numbered-zones-rows.csv --cols numbered-zones-cols.csv",
            [0, 29.2156, 14.7844],
            "1|2|3",
            "1|2|3",
        ),
        ("two-header-rows.csv", None, *["North farm|North mill|South farm|South mill"] * 2),
        ("merged-header.xlsx", None, "r1|r2", "G1 m|G1 f|G2 m|G2 f"),
    ],
)
def test_the_saved_table(cli, tmp_path, command, first_row, row_labels, col_labels):
    assert cli("explain", *command.split(), "-o", tmp_path / "out.csv")[0] == 0
    saved = load(tmp_path / "out.csv")
    assert ("|".join(saved.row_labels), "|".join(saved.col_labels)) == (row_labels, col_labels)
    if first_row:
        np.testing.assert_allclose(list(map(float, saved.matrix[0])), first_row, rtol=2e-5)


def test_sums_as_targets_are_called_so():
    assert "are the sums of later-table.csv" in load("seed.csv", targets="later-table.csv").notes[1]


def test_the_headline_names_rounding(cli):
    out = cli("explain", "float-totals.csv", "--targets", "float-totals.csv")[1]
    assert "The targets can be met only up to rounding, of 4e-17." in out and "cannot be met" not in out
