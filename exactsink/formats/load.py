"""From whatever the user names to a Problem."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from exactsink.errors import InputError
from exactsink.formats.examples import find_example
from exactsink.formats.files import open_source
from exactsink.formats.frames import is_frame, read_frame
from exactsink.formats.grid import Grid
from exactsink.formats.json_problem import read_document, read_json
from exactsink.formats.options import Options
from exactsink.formats.reading import Reading, naming
from exactsink.formats.sources import Source, is_inline, read_source
from exactsink.formats.tables.table import read_table
from exactsink.formats.targets import Lines, arrange, read_targets, read_totals_table, split_sheet, totals_of
from exactsink.problem import Problem

ReadSource = Callable[[str], Source]

_FRAME = "the DataFrame"


def load(
    source: Any,
    rows: Any = None,
    cols: Any = None,
    *,
    targets: Any = None,
    abs: bool = False,
    pattern: bool = False,
    rescale: str | None = None,
    sheet: str | int | None = None,
    range: str | None = None,
    labels: str | None = None,
    totals: str | None = None,
    long: bool = False,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read a problem from a file, "-", an inline matrix, "example:NAME", a JSON-form dict or a DataFrame.

    `rows` and `cols` are lists, mappings by label, or files. `targets` is a table, perhaps `source`
    itself, whose totals become the targets. The options from `sheet` on say how to read a table, and
    are needed only where a message asks for one. The first of the problem's `notes` says how it was read.
    """
    options = Options(sheet, range, labels, totals, long, decimal, delimiter, encoding)
    read = cache(read_source)  # standard input and pipes can be read only once
    name, reading = _read_matrix(source, options, read)
    with naming(name):
        bare = Problem(
            reading.matrix, row_labels=reading.row_labels, col_labels=reading.col_labels, abs=abs, pattern=pattern
        )
    notes = [f"Read {name} as {'; '.join(reading.how)}."] if name else []
    lines = [Lines("row", bare.shape[0], bare.row_labels), Lines("column", bare.shape[1], bare.col_labels)]
    given = {"row": rows, "column": cols}
    for own in lines:
        if _is_file(given[own.side]):
            given[own.side] = _targets_from_file(given[own.side], own, options, read, notes)
    if targets is not None:
        wanted = [own for own in lines if given[own.side] is None]
        itself = targets is source or (_is_file(targets) and _is_file(source) and str(targets) == str(source))
        table = (name, reading) if itself and _has_totals(reading) else None
        given |= _targets_from_totals(
            table or _read_totals(targets, options, read, bare), wanted, reading, itself, notes
        )
    elif _has_totals(reading) and rows is None and cols is None:
        notes.append("The targets are all 1. To use a table's totals instead, name it with --targets.")
    with naming(name if rows is None and cols is None and targets is None else ""):
        problem = Problem(
            bare.entries,
            reading.rows if given["row"] is None else given["row"],
            reading.cols if given["column"] is None else given["column"],
            row_labels=bare.row_labels,
            col_labels=bare.col_labels,
            rescale=rescale,
        )
    problem.notes = (*notes, *problem.notes)
    return problem


def as_problem(thing: Any) -> Problem:
    """A Problem as it is, or the one that `thing` names or holds."""
    if isinstance(thing, Problem):
        return thing
    return load(thing) if isinstance(thing, str | os.PathLike | Mapping) or is_frame(thing) else Problem(thing)


def _is_file(given: object) -> bool:
    return isinstance(given, str | os.PathLike) and not is_inline(given)


def _has_totals(reading: Reading) -> bool:
    return reading.row_totals is not None or reading.col_totals is not None


def _read_matrix(source: Any, options: Options, read: ReadSource) -> tuple[str, Reading]:
    """The name for messages, which is empty if there is no file, and the reading."""
    name = ""
    found: Reading | Grid
    if is_frame(source):
        name = _FRAME
        with naming(name):
            found, options = read_frame(source, options)
    elif isinstance(source, str) and source.startswith("example:"):
        found = _read_example(source.removeprefix("example:"))
    elif _is_file(source):
        path, sheet = split_sheet(os.fsdecode(source))
        name = read(path).name
        with naming(name):
            found = open_source(read(path), replace(options, sheet=sheet or options.sheet))
    elif isinstance(source, str) and source.lstrip().startswith("{"):
        found = read_json(source)
    elif isinstance(source, Problem):
        found = Reading(source.entries, (), source.row_labels, source.col_labels, source.r, source.c)
    else:
        found = read_document(source) if isinstance(source, Mapping) else Reading(source)
    with naming(name):
        if options.sheet is not None and (isinstance(found, Reading) or found.delimiter or name == _FRAME):
            raise InputError("--sheet applies to workbooks, and this is none. Leave it out.")
        if isinstance(found, Grid):
            return name, read_table(found, options)
        for option in options.table_options():
            raise InputError(f"--{option} applies to tables such as CSV files, and this is none. Leave it out.")
    return name, found


def _read_example(name: str) -> Reading:
    example = find_example(name)
    return Reading(example.matrix, rows=example.rows, cols=example.cols)


def _targets_from_file(given: Any, lines: Lines, options: Options, read: ReadSource, notes: list[str]) -> list[Any]:
    path, sheet = split_sheet(os.fsdecode(given))
    source = read(path)
    with naming(source.name):
        own_options = Options(sheet=sheet, decimal=options.decimal, encoding=options.encoding)
        values, how = arrange(read_targets(source, own_options, lines), lines)
    notes.append(f"Read the {lines.side} targets from {source.name} as {'; '.join(how)}.")
    return values


def _read_totals(given: Any, options: Options, read: ReadSource, matrix: Problem) -> tuple[str, Reading]:
    if is_frame(given):
        return _read_matrix(given, Options(long=options.long, decimal=options.decimal), read)
    if not _is_file(given):
        raise InputError("--targets takes a table with totals. Give lists of numbers with --rows and --cols.")
    path, sheet = split_sheet(os.fsdecode(given))
    source = read(path)
    with naming(source.name):
        return source.name, read_totals_table(source, replace(options, sheet=sheet or options.sheet), matrix.shape)


def _targets_from_totals(
    table: tuple[str, Reading], wanted: list[Lines], matrix: Reading, itself: bool, notes: list[str]
) -> dict[str, list[Any]]:
    name, reading = table
    if not wanted:
        raise InputError("--rows and --cols leave nothing for --targets to give. Leave out one of the three.")
    found: dict[str, list[Any]] = {}
    with naming(name):
        for lines in wanted:
            totals = totals_of(reading, lines.side)
            if totals is None:
                missing, option = ("column", "--rows") if lines.side == "row" else ("row", "--cols")
                raise InputError(
                    f'no totals {missing} was found. Label it "Total", use --totals both if the last row and '
                    f"column are totals, or give {option}."
                )
            found[lines.side], how = arrange(totals, lines)
    what = "targets" if len(wanted) == 2 else f"{wanted[0].side} targets"
    if reading.how == matrix.how:
        how = ("the matrix was", how[-1])
    origin = "its totals" if itself else f"the totals of {name}, read as {'; '.join(how)}"
    notes.append(f"The {what} are {origin}.")
    return found
