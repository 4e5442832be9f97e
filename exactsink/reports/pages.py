"""Results as HTML. Every piece of text is escaped here, and pictures are embedded as images."""

from base64 import b64encode
from collections.abc import Sequence
from html import escape

from exactsink.auditing.results import AuditResult
from exactsink.claims.results import CheckResult
from exactsink.limits.explanation import Explanation
from exactsink.limits.result import Limit
from exactsink.reports import audit_text, check_text, explain_text, figures
from exactsink.reports.layout import opening
from exactsink.reports.limit_text import limit_text
from exactsink.structure.summary import Structure
from exactsink.wording import counted, printable

_STYLE = """<style>
.exactsink { font: 15px/1.5 system-ui, sans-serif; color: #1a202c; background: #fff; }
.exactsink { max-width: 980px; margin: auto; padding: 1em }
.exactsink h1 { font-size: 1.35em; line-height: 1.3 }
.exactsink h2 { font-size: 1.1em; margin-top: 1.8em; border-bottom: 1px solid #e2e8f0 }
.exactsink p, .exactsink h1, .exactsink td { overflow-wrap: break-word }
.exactsink img { width: 100%; margin-top: 1em }
.exactsink .scroll, .exactsink pre { overflow-x: auto }
.exactsink table { border-collapse: collapse; margin: .8em 0; font-size: .92em; font-variant-numeric: tabular-nums }
.exactsink th, .exactsink td { padding: .15em 1.2em .15em 0; text-align: left; border-bottom: 1px solid #edf2f7 }
.exactsink pre { background: #f7fafc; padding: .8em; font-size: .85em }
.exactsink .note { color: #4a5568; font-size: .9em }
.exactsink .proved { color: #276749 } .exactsink .within-tolerance { color: #2b6cb0; white-space: nowrap }
.exactsink .undecided { color: #975a16; font-weight: bold } .exactsink .refuted { color: #c53030; font-weight: bold }
</style>"""
_VERDICTS = ("proved", "within-tolerance", "undecided", "refuted")


def page(result: object) -> str:
    return (
        '<!doctype html>\n<html lang="en">\n<head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>exactsink</title></head>\n<body>\n{fragment(result)}\n</body>\n</html>\n"
    )


def fragment(result: object) -> str:
    if isinstance(result, CheckResult):
        parts = _check(result)
    elif isinstance(result, Explanation):
        parts = _explanation(result)
    elif isinstance(result, AuditResult):
        parts = _audit(result)
    else:
        assert isinstance(result, Limit)
        parts = [_pre(limit_text(result)), _structure(result)]
    # MathJax, which Jupyter runs, would take dollar signs in labels for formulas.
    return "\n".join([_STYLE, '<div class="exactsink tex2jax_ignore mathjax_ignore">', *parts, "</div>"])


def _check(result: CheckResult) -> list[str]:
    answer, *context = opening(result.limit)
    parts = [_tag("h1", answer), *(_tag("p", line) for line in (f"{result.summary}.", result.stopped) if line)]
    parts += [*map(_note, context), _structure(result.limit)]
    if result.history is not None:
        parts += [
            _tag("h2", "Convergence"),
            _image(figures.convergence_figure(result, result.history), "p_k approaching p*"),
        ]
        parts += map(_note, check_text.distance_lines(result))
    parts += [_tag("h2", "Claims"), _table(check_text.claim_rows(result)), *map(_note, check_text.notes(result))]
    if result.history is not None and (keys := figures.shown_bounds(result, result.history)):
        parts += [
            _tag("h2", "Each bound against the actual value"),
            _note("Sampled iterations. A curve ends where its enclosure no longer resolves it."),
        ]
        parts.append(_image(figures.bounds_figure(result.history, keys), "Both sides of each bound"))
    return parts


def _explanation(explanation: Explanation) -> list[str]:
    parts = [_tag("h1", explanation.headline), *map(_note, explanation.problem.notes)]
    for at, section in enumerate(explain_text.sections(explanation)):
        parts += [
            _tag("h2", section.title),
            *(_tag("p", text) for text in section.sentences),
            *map(_table, section.tables),
        ]
        if at == 0:
            parts.append(_structure(explanation.limit))
    return parts


def _audit(result: AuditResult) -> list[str]:
    parts = [_tag("h1", result.summary), *(_tag("p", doubt) for doubt in result.doubts)]
    parts += map(_note, audit_text.context_lines(result))
    if any(trace.iterations for trace in result.traces):
        parts.append(_image(figures.error_figure(result), "Error against iteration"))
    for finding in result.findings:
        state = "accepted" if finding.accepted else finding.severity
        parts += [
            _tag("h2", f"{finding.id}: {state}, in {counted(finding.cases, 'case')}"),
            _tag("p", finding.evidence),
        ]
        parts.append(_table(audit_text.finding_rows(finding), has_header=False))
        if finding.id.endswith("hall-blocker") and finding in result.wrong:
            parts.append(_structure(Structure(finding.problem)))
        parts += [_pre(finding.test)] if finding.test else []
    return parts


def _tag(name: str, text: str, style: str = "") -> str:
    return f"<{name}{f' class={style}' * bool(style)}>{escape(printable(text))}</{name}>"


def _note(text: str) -> str:
    return _tag("p", text, "note")


def _pre(text: str) -> str:
    return f"<pre>{escape(text)}</pre>"


def _table(rows: Sequence[Sequence[str]], has_header: bool = True) -> str:
    lines = (
        "".join(_tag("th" if has_header and not at else "td", cell, cell * (cell in _VERDICTS)) for cell in row)
        for at, row in enumerate(rows)
    )
    return '<div class="scroll"><table>' + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table></div>"


def _structure(structure: Structure) -> str:
    return _image(figures.structure_figure(structure), "The matrix in block-triangular order, and the polygon Conv S")


def _image(svg: str, description: str) -> str:
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}">'
