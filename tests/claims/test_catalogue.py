import json
import re
from pathlib import Path

import pytest

import exactsink
from exactsink import Problem
from exactsink.claims.catalogue import BUILT_IN, ERRATA, PAPER
from exactsink.claims.claim import HYPOTHESES
from exactsink.coq.theorems import PROOFS

DOCS = Path(__file__).parents[2] / "docs"

FAILS = {
    "equal-totals": Problem("1 1; 1 1", "1,2"),
    "unit-targets": Problem("1 1; 1 1", "1,2", "2,1"),
    "nonscalable": Problem("1 1; 0 1"),
    "feasible": Problem("1 1 1; 1 0 0; 1 0 0"),
    "two-entries": Problem("1"),
}


def table_row(claim):
    proof = PROOFS.get(claim.id)
    in_coq = "" if proof is None else f"{proof.scope}: {', '.join(f'`{name}`' for name in proof.theorems)}"
    formula = claim.formula.replace("*", "∗").replace("|", "\\|")
    cells = (f"`{claim.id}`", claim.source, claim.at, ", ".join(claim.hypotheses), claim.shows, in_coq, formula)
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


@pytest.mark.parametrize(
    ("source", "ids"),
    [
        ("lemma-2.13", ["marginal-convergence"]),
        ("theorem-4.1", ["decrement-bound", "blocker-from-scaling"]),
        ("Theorem 2.11", ["limit-approach"]),
        ("corollary-2.6", ["unbounded-certificate"]),
        ("lemma-2.9", ["divergence-rate"]),
    ],
)
def test_claims_are_chosen_by_their_source(source, ids):
    assert [claim.id for claim in exactsink.check("1", 1, claim=source).claims] == ids


def test_no_two_claims_print_alike():
    assert len({claim.formula for claim in BUILT_IN.values()}) == len(BUILT_IN)
    both = exactsink.check(Problem("1 0; 0 1", "99,1", "1,99"), claims=["initial-divergence", "erratum-remark-4.6"])
    assert [claim.verdict for claim in both.claims] == ["proved", "refuted"]
    assert both.claims[0].tightest.relation not in both.claims[1].tightest.relation


def test_the_listing_names_the_coq_theorems(cli):
    listed = json.loads(cli("claims", "--json")[1])
    with_proof = {entry["id"]: entry["coq"] for entry in listed["claims"] + listed["ours"] if entry["coq"]}
    assert with_proof.keys() == PROOFS.keys()
    text = cli("claims")[1]
    assert all(name in text for proof in PROOFS.values() for name in proof.theorems)


def test_the_matching_test_covers_both_directions():
    without = exactsink.check("1 1 1; 1 0 0; 1 0 0", claim="matching-test")["matching-test"]
    assert without.counts == {"proved": 101}
    with_one = exactsink.check("1 1 1; 0 1 1; 0 0 1", claim="matching-test")["matching-test"]
    assert [(part.verdict, part.proved_until) for part in with_one.parts] == [("proved", 100)] * 2
    assert with_one.parts[1].tightest.iteration == 25  # the least k above 36 log 2


@pytest.mark.parametrize(
    ("problem", "verdict"), [("4 1; 2 1", "refuted"), ("1 1; 1 1", "refuted"), ("1 1; 0 1", "not-applicable")]
)
def test_erratum_2_3_is_refuted_exactly_when_a_scaling_exists(problem, verdict):
    assert exactsink.check(problem, claim="erratum-theorem-2.3").verdict == verdict
