"""The screen of `exactsink audit`."""

import textwrap

from exactsink.arithmetic.rationals import Floats
from exactsink.auditing.results import AuditResult, Finding
from exactsink.problem import Problem
from exactsink.reports.layout import table
from exactsink.wording import counted, printable

_MOST_CELLS = 64


def audit_text(result: AuditResult) -> str:
    lines = [printable(result.summary), *result.doubts, *context_lines(result)]
    for finding in result.wrong:
        lines += ["", *_finding_lines(finding)]
    for finding in result.findings:
        if finding not in result.wrong:
            lines += ["", *_heading(finding), f"  input: {_problem_text(finding.problem)}"]
    return "\n".join(lines)


def context_lines(result: AuditResult) -> list[str]:
    scale = "absolute" if result.absolute else "relative to the total"
    lines = [
        f"Judged in {result.dtype}, with a tolerance of {result.tolerance:g}, {scale}.",
        *map(printable, result.notes),
    ]
    if result.convention is not None:
        worst = max((ulps for trace in result.traces for ulps in trace.ulps), default=0)
        lines.append(f"Iterates: {result.convention}. Largest error: {worst:.3g} ulps.")
    return lines


def finding_rows(finding: Finding) -> list[list[str]]:
    rows = [["input", _problem_text(finding.problem)], ["returned", _matrix_text(finding.returned)]]
    rows += [["warning", printable(warning)] for warning in finding.warnings]
    rows.append(["certified", finding.answer])
    if finding.expected is not None and not finding.answer.startswith("No scaling exists:"):
        rows.append(["", _matrix_text(finding.expected)])
    return rows


def _finding_lines(finding: Finding) -> list[str]:
    test = ["", *(f"    {line}".rstrip() for line in finding.test.splitlines())] if finding.test else []
    return [*_heading(finding), *(f"  {line}" for line in table(finding_rows(finding))), *test]


def _heading(finding: Finding) -> list[str]:
    state = "accepted" if finding.accepted else finding.severity
    evidence = textwrap.wrap(printable(finding.evidence), 108)
    return [f"{finding.id}  {state}  in {counted(finding.cases, 'case')}", *(f"  {line}" for line in evidence)]


def _problem_text(problem: Problem) -> str:
    n, m = problem.shape
    if n * m > _MOST_CELLS:
        return f"a {n:,} x {m:,} problem"
    try:
        r, c = (_row_text([float(target) for target in side]) for side in (problem.rows, problem.cols))
        return f"A = [{', '.join(_row_text([float(a) for a in row]) for row in problem.matrix)}], r = {r}, c = {c}"
    except OverflowError:
        return f"a {n} x {m} problem beyond the range of a double"


def _matrix_text(matrix: Floats | None) -> str:
    if matrix is None or matrix.size > _MOST_CELLS:
        return "no matrix" if matrix is None else "a matrix too large to show"
    return f"[{', '.join(map(_row_text, matrix.tolist()))}]"


def _row_text(values: list[float]) -> str:
    return f"[{', '.join(f'{value:.9g}' for value in values)}]"
