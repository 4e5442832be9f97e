import re
from base64 import b64decode
from xml.etree import ElementTree

import pytest

import exactsink
from exactsink import Problem

LABELS = ["<script>x", r"$\bad{$ & 東京", '"><b>\x1b[2J']
HOSTILE = Problem("1 1 1; 1 0 0; 1 0 0", row_labels=LABELS, col_labels=LABELS)


def pictures(page):
    return [ElementTree.fromstring(b64decode(data)) for data in re.findall(r'base64,([^"]+)"', page)]


@pytest.mark.parametrize("job", [exactsink.explain, exactsink.limit, lambda problem: exactsink.check(problem, 5)])
def test_labels_stay_text_and_nothing_is_fetched(job):
    result = job(HOSTILE)
    page = result.to_html()
    assert result._repr_html_() in page and not re.search(r"<script|<b>|\x1b|http|<link", page)
    assert "&lt;b&gt;" in page and LABELS[1] in "".join(pictures(page)[0].itertext())


def test_the_terminal_gets_no_control_characters(cli, tmp_path):
    (path := tmp_path / "table.csv").write_text(",a,b\n\x1b[2Jx,1,0\ny,1,0\n")
    for command in ("explain", "limit", "blockers", "check"):
        code, out, err = cli(command, path)
        assert code in (0, 2) and "\x1b" not in out + err


def test_a_long_run_gives_a_small_page():
    result = exactsink.check("example:two-blocks", 400_000, claims="headline")
    page = result.to_html()
    assert len(result.history.ks) <= 90 and result.history.ks[-1] == 400_000 and len(page) < 300_000
    assert len(pictures(page)) == 3


@pytest.mark.parametrize("problem", [Problem("0"), Problem("1"), Problem("1 1; 0 1", ["1e400", 1], [1, "1e400"])])
def test_odd_problems_still_get_pages(problem):
    assert pictures(exactsink.explain(problem).to_html()) and pictures(exactsink.check(problem, 3).to_html())


def test_an_audit_page_plots_the_error(cli, tmp_path):
    code, _, _ = cli(
        "audit",
        "tests.auditing.implementations:float32_step",
        "4 1; 2 1",
        "--no-battery",
        "--html",
        tmp_path / "a.html",
    )
    assert code == 1 and "ulps" in "".join(pictures((tmp_path / "a.html").read_text())[0].itertext())


def test_a_missing_folder_is_found_before_the_run(cli, tmp_path):
    assert cli("check", "1", "--html", tmp_path / "no/page.html")[:2] == (2, "")
