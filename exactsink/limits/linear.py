"""Approximate solutions of Newton's linear systems. Nothing here needs to be rigorous.

The matrix is H + damping * diag(c) without the pinned column, where H = diag(q) - Nᵀ diag(1/r) N
is the derivative of the column sums q with respect to log y.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from flint import arb, arb_mat

from exactsink.arithmetic.balls import ZERO, Ball, elementwise, midpoints
from exactsink.arithmetic.rationals import Objects, objects
from exactsink.iteration.steps import dense_matrix
from exactsink.problem.core import Pattern

# Takes the damping and a right side divided by c; gives None if the system is singular at this precision.
Solver = Callable[[Ball, Objects], Objects | None]

_LARGEST_FACTORED = 60_000
_floats, _balls, _roots = elementwise(float), elementwise(arb), elementwise(arb.sqrt)


def dense_solver(pattern: Pattern, matrix: Objects, r: Objects, c: Objects, pinned: int) -> Solver:
    """Solves at the working precision, in time n m²."""
    m = pattern.m
    product = dense_matrix(pattern, matrix).transpose() * dense_matrix(pattern, matrix / r[pattern.row])
    weights = objects(product.mid().entries()).reshape(m, m)
    # The rows of H sum to zero, which gives its diagonal without cancellation.
    np.fill_diagonal(weights, ZERO)
    free = np.delete(np.arange(m), pinned)
    diagonal, system = weights.sum(axis=1)[free] / c[free], -weights[np.ix_(free, free)] / c[free, np.newaxis]

    def solve(damping: Ball, right: Objects) -> Objects | None:
        np.fill_diagonal(system, diagonal + damping)
        try:
            found = arb_mat(system.tolist()).solve(arb_mat(m - 1, 1, right[free].tolist()), algorithm="approx")
        except ZeroDivisionError:
            return None
        solution = np.full(m, ZERO, dtype=object)
        solution[free] = midpoints(objects(found.entries()))
        return solution if all(value.is_finite() for value in solution) else None

    return solve


def sparse_solver(pattern: Pattern, matrix: Objects, r: Objects, c: Objects, pinned: int) -> Solver:
    """Solves in doubles, so each Newton step gains a dozen digits at most."""
    from scipy import sparse

    row_roots, col_roots = _roots(r), _roots(c)
    scaled = _floats(matrix / (row_roots[pattern.row] * col_roots[pattern.col])).astype(float)
    free = np.delete(np.arange(pattern.m), pinned)
    coupling = sparse.csr_array((scaled, (pattern.row, pattern.col)), shape=(pattern.n, pattern.m))[:, free]
    diagonal = _floats(pattern.col_sums(matrix) / c).astype(float)[free]
    weights = _floats(col_roots / col_roots[pinned]).astype(float)[free]

    def solve(damping: Ball, right: Objects) -> Objects | None:
        size = max(midpoints(np.abs(right)))
        if size.is_zero():
            return right
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            target = weights * _floats(right / size).astype(float)[free]
            found = _solve_in_doubles(coupling, diagonal + float(damping), target) / weights
        return _balls(np.insert(found, pinned, 0.0)) * size if np.isfinite(found).all() else None

    return solve


def _solve_in_doubles(coupling: Any, diagonal: Any, right: Any) -> Any:
    """Conjugate gradients suit well-connected patterns; the others have sparse factors."""
    from scipy import sparse
    from scipy.sparse import linalg

    n, m = coupling.shape
    transposed = coupling.T.tocsr()
    operator: Any = linalg.LinearOperator((m, m), lambda v: diagonal * v - transposed @ (coupling @ v), dtype=float)
    can_factor = n + m <= _LARGEST_FACTORED
    solution, failed = linalg.cg(operator, right, rtol=1e-13, maxiter=300 if can_factor else 5000)
    if not failed or not can_factor:
        return solution
    system = sparse.block_array([[sparse.eye_array(n), coupling], [transposed, sparse.diags_array(diagonal)]])
    try:
        factors = linalg.splu(
            system.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
        )
    except RuntimeError:
        return np.full(m, np.nan)
    return factors.solve(np.concatenate([np.zeros(n), right]))[n:]
