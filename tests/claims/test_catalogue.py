import json
import re
from pathlib import Path

import pytest

import exactsink
from exactsink import Problem
from exactsink.claims.catalogue import ERRATA, PAPER
from exactsink.claims.claim import HYPOTHESES

DOCS = Path(__file__).parents[2] / "docs"

FAILS = {
    "equal-totals": Problem("1 1; 1 1", "1,2"),
    "unit-targets": Problem("1 1; 1 1", "1,2", "2,1"),
    "nonscalable": Problem("1 1; 0 1"),
    "feasible": Problem("1 1 1; 1 0 0; 1 0 0"),
    "two-entries": Problem("1"),
}


def table_row(claim):
    cells = (f"`{claim.id}`", claim.source, claim.at, ", ".join(claim.hypotheses), claim.formula.replace("*", "∗"))
    return f"| {' | '.join(cells)} |"


def test_docs_have_a_row_for_each_claim():
    rows = re.findall(r"^\| `[a-z-]+` \| .* \| (?:each|last|once) \|.*", (DOCS / "claims.md").read_text(), re.M)
    assert rows == [table_row(claim) for claim in PAPER.values()]


def test_docs_refute_each_erratum():
    """tests/test_docs.py runs these commands."""
    assert set(re.findall(r"--claim (erratum\S+).*# exit code 1", (DOCS / "errata.md").read_text())) == set(ERRATA)


@pytest.mark.parametrize(("id", "need"), [(c.id, need) for c in (PAPER | ERRATA).values() for need in c.needs])
def test_a_failed_hypothesis_is_named(id, need):
    found = exactsink.check(FAILS[need], 2, claims=id)[id]
    assert (found.verdict, found.reason) == ("not-applicable", f"needs {HYPOTHESES[need][0]}")


@pytest.mark.parametrize("problem", ["example:kruithof", "example:two-blocks", "example:unequal-totals", "1"])
def test_rational_iterates_prove_identities_and_equalities(problem):
    assert exactsink.check(problem, 2, arithmetic="rational").verdict == "proved"


def test_to_the_bound_of_theorem_4_3(cli):
    code, out, _ = cli("check", "1 1 1; 1 0 0; 1 0 0", "--until", "theorem-4.3", "--json")
    found = json.loads(out)
    claims = {claim["id"]: claim for claim in found["claims"]}
    assert (code, found["iterations"], claims["decrement-bound"]["counts"]) == (0, 12_815, {"proved": 12_815})
    assert claims["blockers-from-marginals"]["counts"] == {"proved": 1}
    assert claims["blockers-from-marginals"]["observations"] == {"order_right_since": 0}


@pytest.mark.parametrize("options", [{"until": "theorem-9"}, {"until": "theorem-4.1", "iterations": 3}])
def test_bad_until(options):
    with pytest.raises(ValueError, match="until"):
        exactsink.check("1", **options)
