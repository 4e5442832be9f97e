"""The page of a check."""

from exactsink.checking.results import CheckResult
from exactsink.reports import check_text
from exactsink.reports.check_figures import bounds_figure, convergence_figure, shown_bounds
from exactsink.reports.layout import opening
from exactsink.reports.markup import image, note, table, tag
from exactsink.reports.structure_figure import structure_image


def check_parts(result: CheckResult) -> list[str]:
    lead, *context = opening(result.limit)
    *assumptions, answer = lead.split("\n")
    parts = [*map(note, assumptions), tag("h1", answer)]
    parts += [tag("p", line) for line in (f"{result.summary}.", result.stopped) if line]
    parts += [*map(note, context), structure_image(result.limit)]
    if result.history is not None:
        parts += [
            tag("h2", "Convergence"),
            image(convergence_figure(result, result.history), "p_k approaching p*"),
        ]
        parts += map(note, check_text.distance_lines(result))
    parts += [tag("h2", "Claims"), table(check_text.claim_rows(result)), *map(note, check_text.notes(result))]
    if result.history is not None and (keys := shown_bounds(result, result.history)):
        parts += [
            tag("h2", "Each bound against the actual value"),
            note("Sampled iterations. A curve ends where its enclosure no longer resolves it."),
        ]
        parts.append(image(bounds_figure(result.history, keys), "Both sides of each bound"))
    return parts
