"""The page of a check."""

from exactsink.checking.history import Samples
from exactsink.checking.results import CheckResult
from exactsink.reports import check_text
from exactsink.reports.check_figures import bounds_figure, convergence_figure, panels_of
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
    if result.history is not None:
        parts += _bound_parts(result, result.history)
    return parts


def _bound_parts(result: CheckResult, history: Samples) -> list[str]:
    panels, missing = panels_of(result, history)
    parts = [tag("h2", "How tight is each bound?")]
    if panels:
        parts.append(
            note(
                "Each curve is the side claimed to be smaller over the other: the claim holds below the dashed line. "
                "Where the sides are not both positive it is their difference, and the claim holds above the line. "
                "A curve ends where the run's own arithmetic no longer resolves it."
            )
        )
        parts.append(image(bounds_figure(result, history, panels), "The ratio of the two sides of each bound"))
    if missing:
        parts.append(note(f"No plot: {check_text.by_reason(missing)}."))
    return parts
