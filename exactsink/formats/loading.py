"""From whatever the user names to a Problem."""

import os
from collections.abc import Mapping
from typing import Any

from exactsink.errors import InputError
from exactsink.formats.decoding import decode
from exactsink.formats.examples import EXAMPLES
from exactsink.formats.json_problem import read_document, read_json
from exactsink.formats.matrix_market import BANNER, read_matrix_market
from exactsink.formats.reading import Reading, naming
from exactsink.formats.sources import is_inline, read_source
from exactsink.problem import Problem


def load(
    source: Any,
    rows: Any = None,
    cols: Any = None,
    *,
    abs: bool = False,
    pattern: bool = False,
    rescale: str | None = None,
    **options: Any,
) -> Problem:
    name = ""
    if isinstance(source, Mapping):
        reading = read_document(source)
    elif isinstance(source, str) and source.startswith("example:"):
        if source[8:] not in EXAMPLES:
            raise InputError(f"there is no such example. Choose one of {', '.join(EXAMPLES)}.")
        example = EXAMPLES[source[8:]]
        reading = Reading(example.matrix, rows=example.rows, cols=example.cols)
    elif is_inline(source):
        reading = Reading(source)
    else:
        file = read_source(os.fspath(source))
        name = file.name
        with naming(name):
            text, _ = decode(file.data, None)
            reading = (
                read_matrix_market(text)
                if BANNER.match(text)
                else read_json(text)
                if text.lstrip()[0] in "[{"
                else Reading(text, ("CSV",))
            )
    with naming(name):
        problem = Problem(
            reading.matrix,
            reading.rows if rows is None else rows,
            reading.cols if cols is None else cols,
            row_labels=reading.row_labels,
            col_labels=reading.col_labels,
            abs=abs,
            pattern=pattern,
            rescale=rescale,
        )
    if name:
        problem.notes = (f"Read {name} as {'; '.join(reading.how)}.", *problem.notes)
    return problem


def as_problem(thing: Any) -> Problem:
    if isinstance(thing, Problem):
        return thing
    return load(thing) if isinstance(thing, str | os.PathLike | Mapping) else Problem(thing)
