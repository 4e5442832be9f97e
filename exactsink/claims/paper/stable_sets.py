"""Stable sets, measured on the pattern itself and not through the decomposition."""

from fractions import Fraction

import numpy as np

from exactsink.arithmetic.rationals import Mask, fraction, total
from exactsink.claims import Run


def stable_weight(run: Run, rows: Mask) -> Fraction:
    """r(X) + c(Y), where X is `rows` and Y holds the columns outside Γ(X)."""
    core = run.problem.core
    outside = np.ones(run.m, dtype=bool)
    outside[core.pattern.col[rows[core.pattern.row]]] = False
    return fraction(total(core.r[rows]) + total(core.c[outside]))
