"""The built-in claims, and choosing among them."""

import difflib
from collections.abc import Iterable
from types import ModuleType

from exactsink.claims.paper import divergence_minimization, finding_blockers, introduction, limit_structure
from exactsink.claims.statement import Claim
from exactsink.errors import InputError
from exactsink.wording import quoted


def defined_in(*modules: ModuleType) -> dict[str, Claim]:
    return {
        value.id: value for module in modules for value in vars(module).values() if isinstance(value, Claim)
    }


PAPER = defined_in(introduction, divergence_minimization, limit_structure, finding_blockers)


def select(claims: Iterable[str | Claim] | str | Claim | None) -> tuple[Claim, ...]:
    if claims is None:
        return tuple(PAPER.values())
    chosen: dict[str, Claim] = {}
    for wanted in claims if isinstance(claims, Iterable) and not isinstance(claims, str) else [claims]:
        found = _look_up(wanted)
        if chosen.setdefault(found.id, found) is not found:
            raise InputError(f"two claims have the id {quoted(found.id)}. Give one of them another.")
    if not chosen:
        raise InputError("the list of claims is empty. Name at least one, or leave the list out for all.")
    return tuple(chosen.values())


def _look_up(wanted: str | Claim) -> Claim:
    if isinstance(wanted, Claim):
        return wanted
    if not isinstance(wanted, str):
        raise InputError(
            f"a {type(wanted).__name__} is not a claim. Give an id, or a function under @exactsink.claim."
        )
    if wanted not in PAPER:
        hint = "".join(f"Did you mean {near}? " for near in difflib.get_close_matches(wanted, PAPER, 1))
        raise InputError(f"there is no claim {quoted(wanted)}. {hint}`exactsink claims` lists them.")
    return PAPER[wanted]
