"""The output of `exactsink claims`."""

from exactsink.claims.catalogue import ERRATA, OURS, PAPER
from exactsink.claims.claim import Claim
from exactsink.coq.theorems import PROOFS
from exactsink.display import Json

_WHEN = {"each": "each iteration", "last": "the last iteration", "once": "once"}


def claims_json() -> Json:
    def entry(claim: Claim) -> Json:
        proof = PROOFS.get(claim.id)
        return {
            "id": claim.id,
            "source": claim.source,
            "formula": claim.formula,
            "needs": list(claim.hypotheses),
            "at": claim.at,
            "shows": claim.shows,
            "coq": None if proof is None else {"proved": proof.scope, "theorems": list(proof.theorems)},
        }

    return {
        "schema": "exactsink.claims/1",
        "claims": [*map(entry, PAPER.values())],
        "ours": [*map(entry, OURS.values())],
        "errata": [*map(entry, ERRATA.values())],
    }


def claims_text() -> str:
    def entry(claim: Claim) -> str:
        facts = [claim.source, _WHEN[claim.at]]
        if claim.needs:
            facts.append(f"needs {' and '.join(claim.hypotheses)}")
        if claim.shows == "consequence":
            facts.append("only a consequence is checked")
        lines = [f"{claim.id}  ({'; '.join(facts)})", f"  {claim.formula}"]
        if (proof := PROOFS.get(claim.id)) is not None:
            lines.append(f"  Proved in Coq, {proof.scope}: {', '.join(proof.theorems)}")
        return "\n".join(lines)

    errata = "\nErrata: false as printed, and checked only when named with --claim.\n"
    ours = "\nBeyond the paper, and checked only when named with --claim.\n"
    return "\n".join(
        [*map(entry, PAPER.values()), ours, *map(entry, OURS.values()), errata, *map(entry, ERRATA.values())]
    )
