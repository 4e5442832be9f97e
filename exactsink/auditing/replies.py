"""Reading what a subject returned as the scaled matrix of each problem."""

from collections.abc import Sequence

import numpy as np

from exactsink.arithmetic.rationals import Floats
from exactsink.auditing.calls import Outcome, Reply
from exactsink.auditing.cases import Case
from exactsink.auditing.reference import Split
from exactsink.errors import InputError


def read_reply(reply: Reply, cases: Sequence[Case]) -> list[Outcome]:
    """One outcome for each case. There are several only in a batch."""
    flags = [None] * len(cases) if reply.flag is None else reply.flag.ravel().tolist()
    if len(flags) == 1:
        flags *= len(cases)
    failure, message = reply.failure, reply.message
    matrices: list[Floats | None] = [None] * len(cases)
    if reply.arrays and len(flags) == len(cases):
        items = _items(reply.arrays, cases)
        matrices = [_matrix(arrays, case) for arrays, case in zip(items, cases, strict=False)] or matrices
    if reply.arrays and matrices[0] is None and not all(flag is False for flag in flags):
        failure, message = "malformed", f"returned {_described(reply)}, not {_expected(cases)}"
    if failure is not None or len(flags) != len(cases):
        flags = [None] * len(cases)
    return [
        Outcome(matrix, flag, reply.warnings, reply.changed, failure, message)
        for matrix, flag in zip(matrices, flags, strict=True)
    ]


def _items(arrays: tuple[Floats, ...], cases: Sequence[Case]) -> list[tuple[Floats, ...]]:
    if not cases[0].promise.batched:
        return [arrays]
    has_vectors = cases[0].promise.returns in ("scalings", "potentials")
    if has_vectors and len(arrays) == 1 and arrays[0].shape[:2] == (2, len(cases)):  # given as a list of the two
        arrays = tuple(arrays[0])
    if any(array.shape[:1] != (len(cases),) for array in arrays):
        return []
    return list(zip(*arrays, strict=True))


def _matrix(arrays: tuple[Floats, ...], case: Case) -> Floats | None:
    returns, (n, m) = case.promise.returns, case.given.shape
    is_matrix = len(arrays) == 1 and arrays[0].shape == (n, m)
    # A list of two vectors of one length has become one array.
    vectors = tuple(arrays[0]) if len(arrays) == 1 and arrays[0].shape[:1] == (2,) else arrays
    if case.promise.symmetric and returns in ("scalings", "potentials") and [each.shape for each in arrays] == [(n,)]:
        vectors = arrays * 2
    are_vectors = [(np.size(vector), np.squeeze(vector).ndim <= 1) for vector in vectors] == [(n, True), (m, True)]
    if len(arrays) > 1 and not are_vectors and any(array.shape == (n, m) for array in arrays):
        raise InputError(
            "the subject returns a matrix among other arrays or numbers. "
            "Wrap it in a function that returns only the result, or (result, converged)."
        )
    if returns in ("matrix", "log-matrix"):
        if are_vectors and not is_matrix and n * m > 1:
            raise InputError(
                "the subject returns two vectors, not a matrix. Use --returns scalings if they are u and v, "
                "or --returns potentials if they are T log u and T log v."
            )
        with np.errstate(over="ignore"):
            return None if not is_matrix else arrays[0] if returns == "matrix" else np.exp(arrays[0])
    if is_matrix and not are_vectors and n * m > 1:
        raise InputError(f"the subject returns a matrix, not {returns}. Leave out --returns.")
    if not are_vectors:
        return None
    u, v = (np.ravel(vector) for vector in vectors)
    return _from_scalings(u, v, case) if returns == "scalings" else _from_potentials(u, v, case)


def _from_scalings(u: Floats, v: Floats, case: Case) -> Floats:
    matrix = case.reference.dense(case.reference.scaled(Split.of(u), Split.of(v)))
    # Times a zero of A, such a scaling would give its user NaN.
    is_broken = np.logical_or.outer(~np.isfinite(u), ~np.isfinite(v))
    return np.where(is_broken & np.isfinite(matrix), np.nan, matrix)


def _from_potentials(f: Floats, g: Floats, case: Case) -> Floats:
    with np.errstate(all="ignore"):
        matrix: Floats = np.exp(np.add.outer(f, g) / abs(case.promise.divisor) + case.logs)
    return matrix


def _described(reply: Reply) -> str:
    shapes = " and ".join(str(array.shape) for array in reply.arrays)
    return f"{'an array of shape' if len(reply.arrays) == 1 else 'arrays of shapes'} {shapes}"


def _expected(cases: Sequence[Case]) -> str:
    promise, (n, m) = cases[0].promise, cases[0].given.shape
    one = f"a {n} x {m} matrix" if promise.returns in ("matrix", "log-matrix") else f"vectors of lengths {n} and {m}"
    return f"{one} for each of the {len(cases)} in the batch" if promise.batched else one
