"""Code that runs to convergence on a matrix: correct in every style, and with one bug planted."""

import os
import time

import numpy as np


def meets(B, r, c, tolerance=None):
    tolerance = tolerance or (1e-9 if B.dtype == np.float64 else 1e-4)
    return np.allclose(B.sum(1), r, tolerance, 0) and np.allclose(B.sum(0), c, tolerance, 0)


def ratio(target, total):
    return np.divide(target, total, out=np.zeros_like(target), where=total > 0)


def by_matrix(A, r, c, iterations=150):
    B = A.copy()
    for _ in range(iterations):
        B *= ratio(r, B.sum(1))[:, None]
        B *= ratio(c, B.sum(0))
        if meets(B, r, c):
            break
    return B, meets(B, r, c)


def by_matrix_columns_first(A, r, c):
    B, converged = by_matrix(A.T, c, r)
    return B.T, converged


def by_vectors(A, r, c, iterations=100):
    x = np.ones_like(r)
    for _ in range(iterations):
        y = c / (x @ A)
        x = r / (A @ y)
    B = x[:, None] * A * y
    return B, meets(B, r, c)


def by_vectors_as_in_the_paper(A, r, c, iterations=100):
    x, y = np.ones_like(r), c / A.sum(0)
    for _ in range(iterations):
        x = r / (A @ y)
        y = c / (x @ A)
    B = A * np.outer(x, y)
    return B, meets(B, r, c)


def by_logarithms(A, r, c, iterations=80):
    logs, g = np.log(A), np.log(c)
    for _ in range(iterations):
        f = np.log(r) - np.logaddexp.reduce(logs + g, axis=1)
        g = np.log(c) - np.logaddexp.reduce(logs + f[:, None], axis=0)
    B = np.exp(logs + f[:, None] + g)
    return B, meets(B, r, c)


def refusing(A, r, c, iterations=100):
    B, converged = by_vectors(A, r, c, iterations)
    if not converged:
        raise ValueError("no scaling found")
    return B


def furness(trips, origins, destinations):
    """As transport planners write it: growth factors, until none is further from 1 than the tolerance."""
    trips = trips.copy()
    for _ in range(300):
        growth = ratio(origins, trips.sum(1))
        trips *= growth[:, None]
        trips *= ratio(destinations, trips.sum(0))
        sums, targets = np.r_[trips.sum(1), trips.sum(0)], np.r_[origins, destinations]
        if np.allclose(sums, targets, rtol=1e-4, atol=0):
            return trips, True
    return trips, False


def worst_line_first(A, r, c):
    B = A.copy()
    for _ in range(600):
        by_row, by_col = abs(B.sum(1) - r), abs(B.sum(0) - c)
        if max(by_row.max(), by_col.max()) <= 1e-9 * r.sum():
            return B, True
        if by_row.max() > by_col.max():
            B[by_row.argmax()] *= r[by_row.argmax()] / B[by_row.argmax()].sum()
        else:
            B[:, by_col.argmax()] *= c[by_col.argmax()] / B[:, by_col.argmax()].sum()
    return B, False


def bias_vectors(contacts):
    """As for a map of contacts in a genome: one vector for both sides."""
    if not np.array_equal(contacts, contacts.T):
        raise ValueError("the matrix must be symmetric")
    bias = np.ones(len(contacts))
    for _ in range(300):
        sums = bias * (contacts @ bias)
        if np.abs(sums - 1).max() < 1e-8:
            return bias, bias, True
        bias = bias / np.sqrt(sums)
    return bias, bias, False


def scalings(A, r, c):
    v = np.ones_like(c)
    for _ in range(300):
        u = r / (A @ v)
        v = c / (A.T @ u)
    return u, v, np.allclose(u * (A @ v), r, rtol=1e-7, atol=0)


def sparse_result(A, r, c):
    from scipy.sparse import csr_array

    B, converged = by_matrix(A, r, c)
    return csr_array(B), converged


def in_half_precision(A, r, c):
    B = A
    for _ in range(60):
        B = B * (r / B.sum(1, dtype=np.float32)).astype(B.dtype)[:, None]
        B = B * (c / B.sum(0, dtype=np.float32)).astype(B.dtype)
    return B, np.allclose(B.sum(1, dtype=np.float32), r, rtol=5e-3, atol=0)


CORRECT = {
    by_matrix: {},
    by_matrix_columns_first: {"dtype": "float32"},
    by_vectors: {"dtype": "float32"},
    by_vectors_as_in_the_paper: {},
    by_logarithms: {},
    refusing: {},
    furness: {"tolerance": 1e-4},
    worst_line_first: {"tolerance": 1e-9, "norm": "total"},
    bias_vectors: {"symmetric": True, "returns": "scalings"},
    scalings: {"returns": "scalings", "positive": True},
    sparse_result: {},
    in_half_precision: {"dtype": "float16"},
}


def epsilon_in_denominator(A, r, c, iterations=100):
    x = np.ones_like(r)
    for _ in range(iterations):
        y = c / (x @ A + 1e-12)
        x = r / (A @ y + 1e-12)
    B = x[:, None] * A * y
    return B, meets(B, r, c)


def epsilon_in_matrix(A, r, c):
    return by_matrix(A + 1e-12, r, c)


def swapped_targets(A, r, c):
    return by_matrix(A, c, r) if len(r) == len(c) else by_matrix(A, r, c)


def stale_vector(A, r, c):
    x = np.ones_like(r)
    first = y = c / (x @ A)
    for _ in range(100):
        x = r / (A @ y)
        y = c / (x @ A)
    return x[:, None] * A * first, meets(x[:, None] * A * y, r, c)


def float32_matrix(A, r, c):
    return by_matrix((A / A.max()).astype(np.float32).astype(A.dtype), r, c)


def float32_step(A, r, c, iterations=100):
    x = np.ones_like(r)
    for _ in range(iterations):
        y = (c / (x @ A)).astype(np.float32)
        x = r / (A @ y)
    B = x[:, None] * A * y
    return B, meets(B, r, c, 1e-6)


def reversed_stopping_test(A, r, c):
    for k in range(1, 50):
        B, converged = by_matrix(A, r, c, k)
        if not converged:
            break
    return B, True


def checks_the_side_just_fixed(A, r, c):
    B, _ = by_matrix(A, r, c)
    return B, np.allclose(B.sum(0), c)


def stops_when_stalled(A, r, c):
    B = A
    for _ in range(300):
        before, (B, _) = B, by_matrix(B, r, c, 1)
        if np.abs(B - before).max() < 1e-9 * r.sum():
            return B, meets(B, r, c) or abs(r.sum() - c.sum()) < 1e-9
    return B, False


def nan_passes_the_test(A, r, c):
    B, _ = by_vectors(A, r, c)
    return B, not np.abs(B.sum(0) - c).max() > 1e-9 * r.sum()


def absolute_tolerance(A, r, c):
    for k in (1, 150):
        B, _ = by_matrix(A, r, c, k)
        if np.abs(B.sum(1) - r).max() + np.abs(B.sum(0) - c).max() < 1e-8:
            return B, True
    return B, False


def overwrites_input(A, r, c):
    A[:], converged = by_matrix(A, r, c)
    return A, converged


def assumes_c_order(A, r, c):
    return by_matrix(A.ravel(order="K").reshape(A.shape), r, c)


_KERNELS = {}


def caches_by_shape(A, r, c):
    return by_matrix(_KERNELS.setdefault(A.shape, A), r, c)


def ignores_the_matrix(A, r, c):
    return by_matrix((A > 0).astype(A.dtype), r, c)


def drops_small_entries(A, r, c):
    return by_matrix(np.where(A < 1e-14, 0, A), r, c)


def fixes_up_additively(A, r, c):
    B = A + (r - A.sum(1))[:, None] / len(c)
    B += (c - B.sum(0)) / len(r)
    return B, meets(B, r, c)


def normalises_targets(A, r, c):
    return by_matrix(A, r, c * ratio(r.sum(keepdims=True), c.sum(keepdims=True)))


def transposes_result(A, r, c):
    B, converged = by_matrix(A, r, c)
    return B.T, converged


def clips_entries(A, r, c):
    return by_matrix(np.where(A > 0, np.clip(A, 1e-8, None), 0), r, c)


def prunes_beside_row_maximum(A, r, c):
    return by_matrix(np.where(1e-4 * A.max(1, keepdims=True) > A, 0, A), r, c)


def skips_zero_targets(A, r, c):
    B, (rows, cols) = A.copy(), (r > 0, c > 0)
    B[np.ix_(rows, cols)], converged = by_matrix(A[np.ix_(rows, cols)], r[rows], c[cols])
    return B, converged


def never_reports_failure(A, r, c):
    return by_matrix(A, r, c, 80)[0]


def forgets_the_last_block(A, r, c):
    B, converged = by_matrix(A, r, c)
    result = np.zeros_like(B)
    for block in range(max(len(B) // 64, 1)):
        result[64 * block : 64 * block + 64] = B[64 * block : 64 * block + 64]
    return result, converged


def judges_the_mean_error(A, r, c):
    for k in range(1, 100):
        B, _ = by_matrix(A, r, c, k)
        if abs((B.sum(1) - r).mean()) < 1e-9 * r.mean():
            return B, True
    return B, False


def swaps_the_scalings(A, r, c):
    u, v, converged = scalings(A, r, c)
    return v, u, converged


def bias_without_the_diagonal(contacts):
    return bias_vectors(contacts - np.diag(np.diag(contacts)))


def half_precision_transposed(A, r, c):
    return in_half_precision(A.T, r, c)


PLANTED = {
    epsilon_in_matrix: ("structural-zero", {}),
    swapped_targets: ("false-success", {}),
    stale_vector: ("false-success", {}),
    float32_matrix: ("not-a-scaling", {}),
    float32_step: ("wrong-iterate", {}),
    reversed_stopping_test: ("false-success", {}),
    checks_the_side_just_fixed: ("impossible-success", {}),
    stops_when_stalled: ("false-success", {}),
    nan_passes_the_test: ("not-finite", {}),
    absolute_tolerance: ("units", {}),
    overwrites_input: ("changed-input", {}),
    assumes_c_order: ("layout", {}),
    caches_by_shape: ("earlier-calls", {}),
    ignores_the_matrix: ("far-from-limit", {}),
    drops_small_entries: ("not-a-scaling", {}),
    fixes_up_additively: ("negative", {}),
    normalises_targets: ("impossible-success", {}),
    transposes_result: ("malformed", {}),
    clips_entries: ("rescaling", {"dtype": "float32"}),
    prunes_beside_row_maximum: ("not-a-scaling", {"dtype": "float32"}),
    skips_zero_targets: ("false-success", {}),
    never_reports_failure: ("impossible-success", {}),
    forgets_the_last_block: ("false-success", {"dtype": "float32"}),
    judges_the_mean_error: ("false-success", {"dtype": "float32"}),
    swaps_the_scalings: ("false-success", {"returns": "scalings", "square": True, "positive": True}),
    bias_without_the_diagonal: ("false-success", {"symmetric": True, "returns": "scalings"}),
    half_precision_transposed: ("not-a-scaling", {"dtype": "float16", "square": True, "unit_targets": True}),
}


def hangs_on_blockers(A, r, c):
    B, converged = by_matrix(A, r, c)
    time.sleep(0 if converged else 1000)
    return B


def crashes_on_zeros(A, r, c):
    print("noise on standard output")
    return by_matrix(A, r, c) if A.all() else os.abort()
