"""The output of `exactsink claims`."""

from typing import Any

from exactsink.claims.catalogue import ERRATA, PAPER
from exactsink.claims.claim import Claim

_WHEN = {"each": "each iteration", "last": "the last iteration", "once": "once"}


def claims_json() -> dict[str, Any]:
    def entry(claim: Claim) -> dict[str, Any]:
        return {
            "id": claim.id,
            "source": claim.source,
            "formula": claim.formula,
            "needs": list(claim.hypotheses),
            "at": claim.at,
        }

    return {
        "schema": "exactsink.claims/1",
        "claims": [*map(entry, PAPER.values())],
        "errata": [*map(entry, ERRATA.values())],
    }


def claims_text() -> str:
    def entry(claim: Claim) -> str:
        needs = f"; needs {' and '.join(claim.hypotheses)}" * bool(claim.needs)
        return f"{claim.id}  ({claim.source}; {_WHEN[claim.at]}{needs})\n    {claim.formula}"

    errata = "\nErrata: false as printed, and checked only when named with --claim.\n"
    return "\n".join([*map(entry, PAPER.values()), errata, *map(entry, ERRATA.values())])
