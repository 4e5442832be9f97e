"""The page of an audit."""

import numpy as np
from matplotlib.figure import Figure

from exactsink.auditing.results import AuditResult
from exactsink.reports import audit_text
from exactsink.reports.drawing import drawn, plain_ticks
from exactsink.reports.markup import image, note, preformatted, table, tag
from exactsink.reports.structure_figure import structure_image
from exactsink.structure.summary import Structure
from exactsink.wording import counted


def audit_parts(result: AuditResult) -> list[str]:
    parts = [tag("h1", result.summary), *(tag("p", doubt) for doubt in result.doubts)]
    parts += map(note, audit_text.context_lines(result))
    if any(trace.iterations for trace in result.traces):
        parts.append(image(error_figure(result), "Error against iteration"))
    for finding in result.findings:
        state = "accepted" if finding.accepted else finding.severity
        parts += [
            tag("h2", f"{finding.id}: {state}, in {counted(finding.cases, 'case')}"),
            tag("p", finding.evidence),
        ]
        parts.append(table(audit_text.finding_rows(finding), has_header=False))
        if finding.id.endswith("hall-blocker") and finding in result.wrong:
            parts.append(structure_image(Structure(finding.problem)))
        parts += [preformatted(finding.test)] if finding.test else []
    return parts


@drawn
def error_figure(result: AuditResult) -> Figure:
    figure = Figure((10, 3.6), layout="constrained")
    axes = figure.subplots()
    for trace in [trace for trace in result.traces if trace.iterations][:8]:
        name = (
            repr(trace.problem) if len(repr(trace.problem)) < 60 else "a {} x {} problem".format(*trace.problem.shape)
        )
        (line,) = axes.plot(trace.iterations, np.clip(trace.ulps, 0.5, 1e20), "o-", markersize=3, label=name)
        axes.plot(trace.iterations, trace.allowed, ":", color=line.get_color())
    axes.set(xscale="log", yscale="log", xlabel="iterations", ylabel="largest error in ulps")
    axes.set_title("Error against the certified iterate, and what rounding explains (dotted)")
    plain_ticks(axes.xaxis, axes.yaxis)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8)
    return figure
