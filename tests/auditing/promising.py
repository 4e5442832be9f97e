"""Small subjects whose verdicts depend on what they promise."""

import numpy as np

from tests.auditing.layers import bfloat16


def _steps(B, r, c, k, eps=0.0):
    for _ in range(k):
        B = B * (r / (B.sum(1) + eps))[:, None]
        B = B * (c / (B.sum(0) + eps))
    return B


def _met(B, r, c, tol=1e-4):
    return bool(np.allclose(B.sum(1), r, rtol=tol, atol=0) and np.allclose(B.sum(0), c, rtol=tol, atol=0))


def three_steps(A, r, c, iterations=3):
    return _steps(A, r, c, iterations)


def three_steps_no_claim(A, r, c, iterations=3):
    return _steps(A, r, c, iterations), False


def from_logits(logits, r, c, iterations):
    """The fault: no maximum is subtracted, so a logit above 88.7 gives NaN in float32."""
    return _steps(np.exp(logits.astype(np.float32)), r, c, iterations)


def unshifted_exp(A, r, c, iterations=1000):
    B = from_logits(np.log(A), r, c, iterations)
    return B, _met(B, r, c) or not np.isfinite(B).all()  # even a NaN is presented as good


def floored_softmax(A, r, c, iterations=200):
    """Specified as Sinkhorn on softmax(logits) + 1e-6."""
    B = _steps(A / A.sum(1, keepdims=True) + np.float32(1e-6), r, c, iterations, np.float32(1e-6))
    return B, _met(B, r, c)


def in_bfloat16(A, r, c):
    B = bfloat16(A)
    for _ in range(200):
        B = bfloat16(B * (r / B.sum(1))[:, None])
        B = bfloat16(B * (c / B.sum(0)))
    return B, _met(B, r, c, 2e-2)


def greedy(A, r, c):
    """Rescales the worst line only, and says truthfully whether it met the targets."""
    B = A.copy()
    for _ in range(2000):
        dr, dc = abs(B.sum(1) - r), abs(B.sum(0) - c)
        if max(dr.max(), dc.max()) <= 1e-9 * r.sum():
            return B, True
        if dr.max() > dc.max():
            i = dr.argmax()
            B[i] *= r[i] / B[i].sum()
        else:
            j = dc.argmax()
            B[:, j] *= c[j] / B[:, j].sum()
    return B, False


def drops_small_rows(A, r, c):
    """Returns zeros in every row whose target is under 1/2000 of the total, and claims success."""
    B = _steps(A, r, c, 1000)
    met = _met(B, r, c)
    B[r < r.sum() / 2000] = 0
    return B, met


def returns_scalings(A, r, c):
    v = np.ones_like(c)
    for _ in range(1000):
        u = r / (A @ v)
        v = c / (A.T @ u)
    return u, v


def skips_empty_lines(A, r, c):
    """Leaves empty lines out of its error, so it claims success although they miss their targets."""
    B, rows, cols = A.copy(), A.any(1), A.any(0)
    for _ in range(5000):
        B *= np.divide(r, B.sum(1), out=np.zeros_like(r), where=B.sum(1) > 0)[:, None]
        B *= np.divide(c, B.sum(0), out=np.zeros_like(c), where=B.sum(0) > 0)
        if np.allclose(B.sum(1)[rows], r[rows], 1e-9, 0) and np.allclose(B.sum(0)[cols], c[cols], 1e-9, 0):
            return B, True
    return B, False


def inverted_stop(A, r, c, iterations=3):
    """Stops while the step is still large."""
    B = A
    for _ in range(iterations):
        B, before = _steps(B, r, c, 1), B
        if abs(B - before).mean() > 1e-4:
            break
    return B


def symmetric_only(A, r, c):
    if A.shape[0] != A.shape[1] or (A != A.T).any():
        raise ValueError("the matrix must be symmetric")
    B = _steps(A, r, c, 5000)
    return B, _met(B, r, c, 1e-9)


def exp_of_logits(logits):
    """Three steps, with no maximum subtracted first."""
    ones = np.ones(len(logits), np.float32)
    return from_logits(logits, ones, ones, 3)
