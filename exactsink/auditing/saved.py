"""Auditing a result that was saved to a file, or is given as an array."""

import os
from typing import Any

import numpy as np

from exactsink.arithmetic.rationals import Floats
from exactsink.auditing.calls import Outcome
from exactsink.auditing.judgement import judge
from exactsink.auditing.precision import PRECISIONS, Standard
from exactsink.auditing.results import AuditResult, Finding, limit_matrix
from exactsink.errors import InputError
from exactsink.formats.saved_result import SavedResult, from_array, read_saved_result
from exactsink.limits.limit import Limit
from exactsink.problem import Problem


def audit_saved(
    result: Any,
    problems: list[Problem],
    dtype: str | None,
    tolerance: float | None,
    absolute: bool,
    accepted: list[str],
) -> AuditResult:
    if len(problems) != 1:
        raise InputError("a saved result belongs to one problem. Give exactly one PROBLEM.")
    (problem,), is_file = problems, isinstance(result, str | os.PathLike)
    name = os.fspath(result) if is_file else "the result"
    saved = (
        read_saved_result(name, dtype == "bfloat16") if is_file else from_array(np.asarray(result), dtype == "bfloat16")
    )
    if saved.matrix.shape != problem.shape:
        shapes = [" x ".join(map(str, shape)) for shape in (saved.matrix.shape, problem.shape)]
        raise InputError(f"{name} is {shapes[0]}, but the problem is {shapes[1]}. Save the scaled matrix alone.")
    matrix, precision = _in_order(saved, problem), PRECISIONS[dtype or saved.dtype or "float64"]
    standard = Standard(
        precision, tolerance or precision.tolerance, absolute, saved.absolute_rounding, saved.relative_rounding
    )
    limit = Limit(problem, digits=17)
    findings = tuple(
        Finding(
            fault.kind, fault.kind, fault.severity, problem, fault.evidence, accepted=fault.kind in accepted,
            returned=matrix, answer=limit.answer, expected=limit_matrix(limit),
        )
        for fault in judge(limit, Outcome(matrix, converged=True), standard)
    )  # fmt: skip
    notes = problem.notes
    if saved.absolute_rounding:
        rounding = f"{saved.absolute_rounding:.0e} or by {saved.relative_rounding:.0e} of itself"
        notes += (f"The result has few digits, so each entry may be off by {rounding}.",)
    return AuditResult(
        name, precision.name, standard.tolerance, absolute, 0, 1, int(not findings), findings, notes=notes
    )


def _in_order(saved: SavedResult, problem: Problem) -> Floats:
    """Lines are matched by label where both have the same distinct labels."""
    matrix = saved.matrix
    for axis, (theirs, ours) in enumerate(
        [(saved.row_labels, problem.row_labels), (saved.col_labels, problem.col_labels)]
    ):
        place = {str(label): at for at, label in enumerate(theirs or ())}
        if ours and len(place) == len(ours) and set(place) == set(ours):
            matrix = matrix.take([place[label] for label in ours], axis)
    return matrix
