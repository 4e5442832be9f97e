"""The words in which claims are written, ours and users' alike."""

from exactsink.arithmetic.formulas import (
    Relation,
    Value,
    at_least,
    at_most,
    divergence,
    equal,
    exact,
    exp,
    l1,
    less_than,
    log,
    sqrt,
    square,
)
from exactsink.claims.run import Run
from exactsink.claims.statement import Claim, claim

__all__ = [
    "Claim",
    "Relation",
    "Run",
    "Value",
    "at_least",
    "at_most",
    "claim",
    "divergence",
    "equal",
    "exact",
    "exp",
    "l1",
    "less_than",
    "log",
    "sqrt",
    "square",
]
