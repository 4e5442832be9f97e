"""The page of an explanation."""

from exactsink.explaining.explain import Explanation
from exactsink.reports import explain_text
from exactsink.reports.layout import other_notes
from exactsink.reports.markup import note, table, tag
from exactsink.reports.structure_figure import structure_image


def explanation_parts(explanation: Explanation) -> list[str]:
    parts = [*map(note, explanation.assumptions), tag("h1", explanation.headline)]
    parts += map(note, other_notes(explanation.problem))
    for at, section in enumerate(explain_text.sections(explanation)):
        parts += [
            tag("h2", section.title),
            *(tag("p", text) for text in section.sentences),
            *map(table, section.tables),
        ]
        if at == 0:
            parts.append(structure_image(explanation.limit))
    return parts
