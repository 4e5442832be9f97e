"""Certified Sinkhorn iterations, their exact limit, and checks of "Finding Hall blockers by matrix scaling"."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from exactsink.errors import BudgetExceeded as BudgetExceeded
from exactsink.errors import InputError as InputError
from exactsink.errors import Interrupted as Interrupted
from exactsink.version import __version__ as __version__

if TYPE_CHECKING:
    from exactsink.arithmetic.enclosure import Enclosure as Enclosure
    from exactsink.auditing.entry import audit as audit
    from exactsink.certificates.checker import Rejected as Rejected
    from exactsink.certificates.writing import certify as certify
    from exactsink.certificates.writing import verify as verify
    from exactsink.claims.checking import check as check
    from exactsink.claims.counterexamples import find_counterexample as find_counterexample
    from exactsink.claims.statement import claim as claim
    from exactsink.formats import load as load
    from exactsink.iteration.blocker_search import hall_blockers as hall_blockers
    from exactsink.iteration.iterates import iterate as iterate
    from exactsink.limits.explanation import explain as explain
    from exactsink.limits.result import limit as limit
    from exactsink.problem import Problem as Problem
    from exactsink.sweeps.entry import sweep as sweep

# Loaded at first use, so that the command line starts quickly.
_HOMES = {
    "Enclosure": "arithmetic.enclosure",
    "Problem": "problem",
    "Rejected": "certificates.checker",
    "audit": "auditing.entry",
    "certify": "certificates.writing",
    "check": "claims.checking",
    "claim": "claims.statement",
    "explain": "limits.explanation",
    "find_counterexample": "claims.counterexamples",
    "hall_blockers": "iteration.blocker_search",
    "iterate": "iteration.iterates",
    "limit": "limits.result",
    "load": "formats",
    "sweep": "sweeps.entry",
    "verify": "certificates.writing",
}
_MODULES = ("claims", "strategies", "testing")

__all__ = ["BudgetExceeded", "InputError", "Interrupted"]
__all__ += _HOMES


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"exactsink.{name}")
    if name in _HOMES:
        return getattr(import_module(f"exactsink.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'exactsink' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_MODULES])
