"""Correct implementations in every style, and the same with one bug planted."""

import os
import time

import numpy as np


def meets(B, r, c, tolerance=None):
    tolerance = tolerance or (1e-9 if B.dtype == np.float64 else 1e-4)
    return bool(np.abs(B.sum(1) - r).sum() + np.abs(B.sum(0) - c).sum() <= tolerance * r.sum())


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


CORRECT = [by_matrix, by_matrix_columns_first, by_vectors, by_vectors_as_in_the_paper, by_logarithms, refusing]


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


PLANTED = {
    epsilon_in_denominator: "wrong-iterate",
    epsilon_in_matrix: "structural-zero",
    swapped_targets: "false-success",
    stale_vector: "false-success",
    float32_matrix: "not-a-scaling",
    float32_step: "wrong-iterate",
    reversed_stopping_test: "false-success",
    checks_the_side_just_fixed: "impossible-success",
    stops_when_stalled: "false-success",
    nan_passes_the_test: "not-finite",
    absolute_tolerance: "units",
    overwrites_input: "changed-input",
    assumes_c_order: "layout",
    caches_by_shape: "earlier-calls",
    ignores_the_matrix: "far-from-limit",
    drops_small_entries: "not-a-scaling",
    fixes_up_additively: "negative",
    normalises_targets: "impossible-success",
    transposes_result: "malformed",
}


def hangs_on_blockers(A, r, c):
    B, converged = by_matrix(A, r, c)
    time.sleep(0 if converged else 1000)
    return B


def crashes_on_zeros(A, r, c):
    print("noise on standard output")
    return by_matrix(A, r, c) if A.all() else os.abort()
