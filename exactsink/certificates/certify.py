"""The public `certify`."""

import json
import os
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactsink.arithmetic.enclosure import point
from exactsink.arithmetic.rationals import ZERO, Indices, exact_text
from exactsink.certificates import checker, witnesses
from exactsink.certificates.checker import Rejected
from exactsink.certificates.verify import Certificate
from exactsink.checking.check import check
from exactsink.claims.catalogue import ERRATA
from exactsink.errors import BudgetExceeded, InputError, require_choice, require_count
from exactsink.formats import as_problem
from exactsink.formats.writing import write_atomically
from exactsink.limits.closed_form import DEFAULT_TIME_LIMIT, closed_form
from exactsink.limits.matrix import LimitMatrix
from exactsink.limits.part import Part, all_parts
from exactsink.problem import Problem
from exactsink.structure.blockers import extreme_blockers
from exactsink.structure.decomposition import decompose
from exactsink.structure.summary import Structure

DEFAULT_ITERATIONS = 20
_LIMIT_DIGITS, _LIMIT_BITS = 30, 104
_MOST_DENSE_CELLS = 2500
_MOST_ENTRIES_BY_DEFAULT = 5000
# About the most that fit in the checker's limit on bytes.
_MOST_ITERATE_BOXES = 200_000


def certify(
    problem: Any,
    output: str | os.PathLike[str] | None = None,
    *,
    iterations: int | None = None,
    algebraic: bool = False,
    erratum: Iterable[str] | str = (),
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Certificate:
    """A verified certificate for iterations 0 to `iterations`, written to `output` if that is given.

    `algebraic` adds a polynomial for each entry of N*. `erratum` names errata that the problem refutes.
    Unless more is asked for, a problem of over 5,000 entries gets its structure certified and no more.
    """
    problem = as_problem(problem)
    core, structure = problem.core, Structure(problem)
    lines = 2 * problem.shape[0] + problem.shape[1]
    most = max(min(_MOST_ITERATE_BOXES // lines, checker.MAX_WORK // 100 // max(core.size, 1)) - 1, 0)
    last = (
        min(DEFAULT_ITERATIONS, most // 4) if iterations is None else require_count("iterations", iterations, 0, most)
    )
    found = decompose(core)
    flow = witnesses.positive_flow(found)
    statements: dict[str, Any] = {
        "scalability": structure.scalability,
        "p_star": [exact_text(value) for value in structure.p_star],
        "blocks": [block.to_json() for block in structure.blocks],
        "blockers": [blocker.to_json() for blocker in extreme_blockers(problem)],
    }
    given = {"flow": [[*_place(problem, at), exact_text(flow[at])] for at in np.flatnonzero(flow)]}
    document = {
        "schema": checker.SCHEMA,
        "problem": _problem_json(problem),
        "statements": statements,
        "witnesses": given,
    }
    errata = _errata(problem, [erratum] if isinstance(erratum, str) else list(erratum), last)
    try:
        if core.size and (core.size <= _MOST_ENTRIES_BY_DEFAULT or iterations is not None or algebraic or errata):
            matrix, parts = LimitMatrix(found), all_parts(found)
            statements["limit"], given["brackets"] = _limit(problem, matrix, parts)
            if algebraic:
                statements["polynomials"], given["fields"] = _polynomials(problem, matrix, parts, time_limit)
            statements["iterates"] = _iterates(problem, last)
            statements |= _bounds(document, last)
        if errata:
            statements["errata"] = errata
        text = _readable(document) + "\n"
        certificate = Certificate(text, tuple(checker.verify(text.encode())))
    except Rejected as reason:
        if str(reason).endswith("is not refuted there"):
            raise BudgetExceeded(
                f"No certificate was written: the erratum fails by less than its {witnesses.ITERATE_DIGITS} digits "
                "can show. Give a problem on which it fails by more; docs/errata.md has one."
            ) from None
        raise BudgetExceeded(
            f"No certificate was written, because the checker would not accept it ({reason}). "
            "Ask for fewer --iterations, leave that option out, or certify a smaller problem."
        ) from None
    if output is not None:
        write_atomically(output, text)
    return certificate


def _place(problem: Problem, entry: Any) -> tuple[int, int]:
    core = problem.core
    return int(core.row_ids[core.pattern.row[entry]]), int(core.col_ids[core.pattern.col[entry]])


def _problem_json(problem: Problem) -> dict[str, Any]:
    return problem.to_json(sparse=problem.shape[0] * problem.shape[1] > _MOST_DENSE_CELLS)


def _limit(problem: Problem, matrix: LimitMatrix, parts: list[Part]) -> tuple[list[Any], list[Any]]:
    entries, brackets, values = {}, [], matrix.entries(_LIMIT_BITS)
    for part in parts:
        y, pinned = witnesses.bracket(part, values[part.entries], _LIMIT_BITS)
        boxes = [{"lower": exact_text(low), "upper": exact_text(high)} for low, high in zip(*y, strict=True)]
        brackets.append({"pinned": _place(problem, part.entries[part.pattern.col == pinned][0])[1], "y": boxes})
        for at, low, high in zip(part.entries, *witnesses.entry_bounds(part, y), strict=True):
            entries[_place(problem, at)] = witnesses.box_json(low, high, _LIMIT_DIGITS)
    return [{"row": i, "col": j, **entries[i, j]} for i, j in sorted(entries)], brackets


def _polynomials(
    problem: Problem, matrix: LimitMatrix, parts: list[Part], seconds: float
) -> tuple[list[Any], list[Any]]:
    form, values = closed_form(matrix, seconds), matrix.entries(_LIMIT_BITS)
    if form.shortfall is not None:
        raise BudgetExceeded(f"{form.shortfall.rpartition('. ')[0]}. Leave out --algebraic to certify enclosures.")
    entries = [
        dict(zip(("row", "col"), _place(problem, at), strict=True), polynomial=list(map(exact_text, number.polynomial)))
        for at, number in sorted(form.entries.items())
    ]
    fields = [
        witnesses.field_json(part, values[part.entries], form.scalings.get(int(part.entries[0]))) for part in parts
    ]
    return entries, fields


def _iterates(problem: Problem, last: int) -> list[Any]:
    def spread(bounds: witnesses.Bounds, ids: Indices, size: int) -> list[dict[str, str]]:
        low, high = np.full((2, size), ZERO, dtype=object)
        low[ids], high[ids] = bounds
        return [witnesses.box_json(a, b, witnesses.ITERATE_DIGITS) for a, b in zip(low, high, strict=True)]

    rows, cols = (problem.core.row_ids, problem.shape[0]), (problem.core.col_ids, problem.shape[1])
    return [
        {"k": k, "x": spread(x, *rows), "y": spread(y, *cols), "p": spread(p, *rows)}
        for k, (x, y, p) in enumerate(witnesses.iterate_bounds(problem.core, last))
    ]


def _bounds(document: dict[str, Any], last: int) -> dict[str, Any]:
    """The checker's own intervals decide what can be stated, so they are asked for it."""
    stated, given, checking = (document["statements"], document["witnesses"], checker.Checker(document["problem"]))
    checking.check_blocks(stated["blocks"], given["flow"])
    checking.check_limit(stated["limit"], given["brackets"])
    checking.check_iterates(stated["iterates"])
    checking.initial = found = checking.initial_divergence()
    initial = witnesses.box_json(mpq(found.low), mpq(found.high), witnesses.ITERATE_DIGITS)
    checking.initial = checking.box(initial)
    is_even = checking.R.holds(checking.C)
    applies = {
        "pinsker": True,
        "decrement-bound": last and is_even and not checking.is_feasible,
        "marginal-convergence": last,
        "initial-divergence": is_even,
    }
    excesses = {bound: max(Fraction(0), *checking.excesses(bound)) for bound in applies if applies[bound]}
    return {
        "initial_divergence": initial,
        "bounds": {bound: {"epsilon": point(most).upper_text(2)} for bound, most in excesses.items()},
    }


def _errata(problem: Problem, ids: list[str], last: int) -> list[dict[str, Any]]:
    found = []
    for id in dict.fromkeys(ids):
        require_choice("erratum", id, ERRATA)
        if (problem.core.pattern.n, problem.core.pattern.m) != problem.shape:
            raise InputError("the paper assumes positive targets and no empty line. Give an erratum such a problem.")
        result = check(problem, last, claims=id)[id]
        if result.verdict != "refuted" or result.tightest is None:
            raise InputError(
                f"this problem does not refute {id} by iteration {last}. docs/errata.md has one that does."
            )
        found.append({"id": id, "iteration": result.tightest.iteration or 0})
    return found


def _readable(value: Any, depth: int = 0) -> str:
    """Short things on one line, and long ones with a line for each item."""
    flat = json.dumps(value)
    is_vector = isinstance(value, list) and not re.search(r"[\[{]", flat[1:])
    if len(flat) + depth <= 110 or not isinstance(value, dict | list) or (is_vector and len(flat) <= 30 * len(value)):
        return flat
    if isinstance(value, dict):
        lines = [f"{json.dumps(key)}: {_readable(item, depth + 1)}" for key, item in value.items()]
    else:
        lines = [_readable(item, depth + 1) for item in value]
    return f"{flat[0]}\n" + ",\n".join(" " * (depth + 1) + line for line in lines) + f"\n{' ' * depth}{flat[-1]}"
