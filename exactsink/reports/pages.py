"""A result as a whole page, or as a fragment for a notebook."""

from exactsink.auditing.results import AuditResult
from exactsink.checking.results import CheckResult
from exactsink.explaining.explain import Explanation
from exactsink.limits.limit import Limit
from exactsink.reports.audit_page import audit_parts
from exactsink.reports.check_page import check_parts
from exactsink.reports.explain_page import explanation_parts
from exactsink.reports.limit_text import limit_text
from exactsink.reports.markup import preformatted
from exactsink.reports.structure_figure import structure_image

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
.exactsink .indented { padding-left: 1.5em }
.exactsink pre { background: #f7fafc; padding: .8em; font-size: .85em }
.exactsink .note { color: #4a5568; font-size: .9em }
.exactsink .proved { color: #276749 } .exactsink .within-tolerance { color: #2b6cb0; white-space: nowrap }
.exactsink .undecided { color: #975a16; font-weight: bold } .exactsink .refuted { color: #c53030; font-weight: bold }
</style>"""


def page(result: object) -> str:
    return (
        '<!doctype html>\n<html lang="en">\n<head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>exactsink</title></head>\n<body>\n{fragment(result)}\n</body>\n</html>\n"
    )


def fragment(result: object) -> str:
    if isinstance(result, CheckResult):
        parts = check_parts(result)
    elif isinstance(result, Explanation):
        parts = explanation_parts(result)
    elif isinstance(result, AuditResult):
        parts = audit_parts(result)
    else:
        assert isinstance(result, Limit)
        parts = [preformatted(limit_text(result)), structure_image(result)]
    # MathJax, which Jupyter runs, would take dollar signs in labels for formulas.
    return "\n".join([_STYLE, '<div class="exactsink tex2jax_ignore mathjax_ignore">', *parts, "</div>"])
