"""Step 2 of the paper's two algorithms, on enclosures of the iterates with a row for each iteration.

Lines whose enclosures overlap may be tied, so no set ever separates them. Violations are exact.
"""

from typing import TypeAlias

import numpy as np

from exactsink.arithmetic.rationals import Floats, Indices, Mask, Objects
from exactsink.problem import Core

Bounds: TypeAlias = tuple[Floats, Floats]


def scaling_vector_sets(core: Core, log_x: Bounds, log_y: Bounds) -> Mask:
    """The rows chosen by Sinkhorn & Sorting Scaling Vectors (Theorem 4.1, Remark 4.2), for R = C.

    k* is the last index that maximises x y along the two sorted orders. The maximum is at least
    the mean, which is all that the paper asks of k*.
    """
    r, c = _coarse_weights(core)
    rows, cols = np.argsort(-log_x[0], axis=1), np.argsort(log_y[0], axis=1)
    count = np.arange(len(rows))[:, np.newaxis]
    # The last column whose share of the total overlaps that of each row.
    offsets = count * max(r.sum(), c.sum())
    found = np.searchsorted((c[cols].cumsum(axis=1) + offsets).ravel(), r[rows].cumsum(axis=1) + offsets)
    partners = cols[count, np.minimum(found - count * len(c), len(c) - 1)]
    low, high = (x[count, rows] + y[count, partners] for x, y in zip(log_x, log_y, strict=True))
    last_best = len(r) - 1 - (high >= low.max(axis=1, keepdims=True))[:, ::-1].argmax(axis=1)
    threshold = log_x[0][count, rows[count, last_best[:, np.newaxis]]]
    chosen: Mask = log_x[1] >= threshold
    return chosen


def violations(core: Core, chosen: Mask) -> Objects:
    """r(X) - c(Γ(X)) for each set X, in the unit of the integer targets."""
    pattern, (r, c) = core.pattern, core.integer_targets
    reached = np.logical_or.reduceat(chosen[:, pattern.row[pattern.by_col]], pattern.col_starts[:-1], axis=1)
    found: Objects = (chosen * r).sum(axis=1) - (reached * c).sum(axis=1)
    return found


def prefixes(core: Core, keys: Bounds) -> tuple[Indices, Objects, Objects, Mask]:
    """Sort the rows by rising key: the order, r and c∘Γ of each prefix, and whether it surely is one."""
    pattern, (r, c) = core.pattern, core.integer_targets
    order = np.argsort(keys[0], axis=1, kind="stable")
    count = np.arange(len(order))[:, np.newaxis]
    rank = np.argsort(order, axis=1)[:, pattern.row[pattern.by_col]]
    gained = np.zeros(order.shape, dtype=c.dtype)
    np.add.at(gained, (count, np.minimum.reduceat(rank, pattern.col_starts[:-1], axis=1)), np.tile(c, (len(order), 1)))
    is_cut = np.ones(order.shape, dtype=bool)
    is_cut[:, :-1] = np.maximum.accumulate(keys[1][count, order], axis=1)[:, :-1] < keys[0][count, order][:, 1:]
    return order, r[order].cumsum(axis=1), gained.cumsum(axis=1), is_cut


def corner_lengths(needs: Objects, holds: Objects, is_cut: Mask) -> list[int]:
    """The lengths of the prefixes at the corners of the lower hull of the points (r(X), c(Γ(X)))."""
    hull: list[tuple[int, int, int]] = [(0, 0, 0)]
    for at in np.flatnonzero(is_cut).tolist():
        x, y = int(needs[at]), int(holds[at])
        while len(hull) > 1:
            (x0, y0, _), (x1, y1, _) = hull[-2:]
            if (y1 - y0) * (x - x1) < (y - y1) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y, at + 1))
    return [length for _, _, length in hull]


def _coarse_weights(core: Core) -> tuple[Indices, Indices]:
    """The integer targets, or their leading bits where the theorem's bound is out of reach anyway."""
    r, c = core.integer_targets
    excess = max(int(r.sum()).bit_length() - 40, 0)
    coarse_r, coarse_c = (((side - 1 >> excess) + 1).astype(np.intp) for side in (r, c))
    return coarse_r, coarse_c
