"""From whatever the user names to a Problem."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

from exactsink.caller import for_caller
from exactsink.errors import InputError
from exactsink.formats.examples import find_example
from exactsink.formats.files import open_source
from exactsink.formats.frames import is_frame, read_frame
from exactsink.formats.grid import Grid
from exactsink.formats.json_problem import read_document, read_json
from exactsink.formats.mirroring import mirrored
from exactsink.formats.options import Options, parse_columns, parse_conditions
from exactsink.formats.reading import Reading, naming
from exactsink.formats.sources import Source, is_inline, read_source
from exactsink.formats.tables.table import read_table
from exactsink.formats.target_tables import read_target_table, targets_of, with_lines_of
from exactsink.formats.targets import Lines, arrange, read_targets, split_sheet
from exactsink.problem import Problem
from exactsink.problem.amounts import NegativeEntry
from exactsink.problem.problem import NO_TARGETS, Side, target_cells

ReadSource = Callable[[str], Source]
ReadTable = Callable[[Grid, Options], Reading]

_FRAME = "the DataFrame"


@dataclass
class _Account:
    """What the user is told about the reading."""

    notes: list[str]
    assumptions: list[str]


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
    columns: Any = None,
    where: Any = None,
    targets_where: Any = None,
    mirror: bool = False,
    undirected: bool = False,
) -> Problem:
    """Read a problem from a file, "-", an inline matrix, "example:NAME", a JSON-form dict, a DataFrame or a graph.

    `rows` and `cols` are lists, mappings by label, or files. `targets` is a table, perhaps `source`
    itself, whose totals or sums become the targets. The options from `sheet` on say how to read a table, and
    are needed only where a message asks for one. The first of the problem's `notes` says how it was read.
    """
    options = Options(sheet, range, labels, totals, long, decimal, delimiter, encoding, parse_columns(columns))
    options = replace(options, where=parse_conditions(where, "--where"), mirror=mirror, undirected=undirected)
    for_targets = replace(
        options, where=parse_conditions(targets_where, "--targets-where"), where_option="--targets-where"
    )
    read = cache(read_source)  # standard input and pipes can be read only once
    # Targets are looked at twice, as evidence for the layout and then in earnest, which would use up an iterator.
    given: dict[Side, Any] = {"row": _lasting(rows), "column": _lasting(cols)}
    fits = None if rows is None and cols is None else partial(_targets_fit, given, options, read)
    name, reading = _read_matrix(source, options, read, partial(read_table, targets_fit=fits))
    account = _Account([f"Read {name} as {'; '.join(reading.how)}."] if name else [], [])
    targets = source if targets is None and for_targets.where else targets
    is_same_file = targets is source or (_is_file(targets) and _is_file(source) and str(targets) == str(source))
    is_itself = is_same_file and for_targets.where == options.where
    table = None
    if targets is not None:
        table_name, table = name, reading
        if not (is_itself and reading.has_totals):
            table_name, table = _read_target_table(targets, for_targets, read, reading)
            if rows is None and cols is None:
                reading, table = (
                    with_lines_of(reading, table, "the matrix"),
                    with_lines_of(table, reading, "the targets"),
                )
            account.assumptions += [f"Targets: {line}" for line in table.assumptions if line not in reading.assumptions]
    bare = _without_targets(name, reading, abs, pattern)
    lines = _lines(bare.shape, bare)
    for own in lines:
        if _is_file(given[own.side]):
            given[own.side] = _targets_from_file(given[own.side], own, options, read, account)
    if table is not None:
        wanted = [own for own in lines if given[own.side] is None]
        with naming(table_name if wanted else ""):
            given |= _targets_from_table(table_name, table, wanted, reading, is_itself, account)
    with naming(name if rows is None and cols is None and targets is None else ""):
        problem = bare.with_targets(
            reading.rows if given["row"] is None else given["row"],
            reading.cols if given["column"] is None else given["column"],
            rescale,
        )
    if name and not problem.has_targets:
        remedy = " To use a table's totals instead, name it with --targets." if reading.has_totals else ""
        account.assumptions.append(NO_TARGETS + remedy)
    assumptions = tuple(map(for_caller, (*reading.assumptions, *problem.assumptions, *account.assumptions)))
    problem.notes = tuple(dict.fromkeys((*map(for_caller, account.notes), *problem.notes, *assumptions)))
    problem.assumptions = assumptions
    if isinstance(source, Problem):
        problem.nodes = source.nodes
    return problem


def as_problem(thing: Any) -> Problem:
    """A Problem as it is, or the one that `thing` names or holds."""
    if isinstance(thing, Problem):
        return thing
    return load(thing) if isinstance(thing, str | os.PathLike | Mapping) or is_frame(thing) else Problem(thing)


def _is_file(given: object) -> bool:
    return isinstance(given, str | os.PathLike) and not is_inline(given)


def _lasting(given: object) -> object:
    return list(given) if isinstance(given, Iterator) else given


def _read_matrix(source: Any, options: Options, read: ReadSource, read_grid: ReadTable) -> tuple[str, Reading]:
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
        stated = (source.r, source.c) if source.has_targets else (None, None)
        found = Reading(source.entries, (), source.row_labels, source.col_labels, *stated)
    else:
        found = read_document(source) if isinstance(source, Mapping) else Reading(source)
    with naming(name):
        if options.where_option == "--where":
            _refuse_idle_options(found, options, name)
        reading = read_grid(found, options) if isinstance(found, Grid) else found
        if options.where and not isinstance(found, Grid):
            raise InputError(f"{options.where_option} applies to tables such as CSV files. Leave it out.")
        return name, mirrored(reading) if options.mirror else reading


def _refuse_idle_options(found: Reading | Grid, options: Options, name: str) -> None:
    if options.sheet is not None and (isinstance(found, Reading) or found.delimiter or name == _FRAME):
        raise InputError("--sheet applies to workbooks, and this is none. Leave it out.")
    for option in options.table_options() if isinstance(found, Reading) else ():
        raise InputError(f"--{option} applies to tables such as CSV files, and this is none. Leave it out.")


def _read_example(name: str) -> Reading:
    example = find_example(name)
    return Reading(example.matrix, rows=example.rows, cols=example.cols)


def _without_targets(name: str, reading: Reading, magnitudes: bool, pattern: bool) -> Problem:
    labels: dict[str, Any] = {"row_labels": reading.row_labels, "col_labels": reading.col_labels}
    with naming(name):
        try:
            return Problem(reading.matrix, **labels, abs=magnitudes, pattern=pattern)
        except NegativeEntry as error:
            if reading.typed is None:
                raise
            raise NegativeEntry.at(error.place, error.value, reading.typed(error.value)) from None


def _lines(shape: tuple[int, int], labelled: Problem | Reading) -> list[Lines]:
    rows, cols = (tuple(map(str, own)) if own else None for own in (labelled.row_labels, labelled.col_labels))
    return [Lines("row", shape[0], rows), Lines("column", shape[1], cols)]


def _targets_fit(given: dict[Side, Any], options: Options, read: ReadSource, reading: Reading) -> bool:
    with suppress(InputError):
        for lines in _lines(reading.matrix.shape, reading):
            targets = given[lines.side]
            if _is_file(targets):
                _targets_from_file(targets, lines, options, read, _Account([], []))
            elif targets is not None and len(target_cells(targets, lines.side, lines.labels)) != lines.count:
                return False
        return True
    return False


def _targets_from_file(given: Any, lines: Lines, options: Options, read: ReadSource, account: _Account) -> list[Any]:
    path, sheet = split_sheet(os.fsdecode(given))
    source = read(path)
    with naming(source.name):
        targets = read_targets(source, Options(sheet=sheet, decimal=options.decimal, encoding=options.encoding), lines)
        values, how = arrange(targets, lines)
    account.notes.append(f"Read the {lines.side} targets from {source.name} as {'; '.join(how)}.")
    account.assumptions += [f"{lines.side.capitalize()} targets: {line}" for line in targets.assumptions]
    return values


def _read_target_table(given: Any, options: Options, read: ReadSource, matrix: Reading) -> tuple[str, Reading]:
    if not (is_frame(given) or _is_file(given)):
        raise InputError("--targets takes a table. Give lists of numbers with --rows and --cols.")
    if is_frame(given):
        options = replace(options, range=None, labels=None, totals=None)
    shape = getattr(matrix.matrix, "shape", None) or Problem(matrix.matrix, abs=True).shape
    return _read_matrix(given, options, read, partial(read_target_table, shape=shape))


def _targets_from_table(
    name: str, table: Reading, wanted: list[Lines], matrix: Reading, is_itself: bool, account: _Account
) -> dict[Side, list[Any]]:
    if not wanted:
        raise InputError("--rows and --cols leave nothing for --targets to give. Leave out one of the three.")
    found: dict[Side, list[Any]] = {}
    kinds = []
    for lines in wanted:
        targets, kind = targets_of(table, lines.side, may_sum=not is_itself)
        found[lines.side], (*_, order) = arrange(targets, lines)
        kinds.append(kind)
    what = "targets" if len(wanted) == 2 else f"{wanted[0].side} targets"
    kind = kinds[0] if len(set(kinds)) == 1 else f"row {kinds[0]} and column {kinds[1]}"
    how = "; ".join([*(["the matrix was"] if table.how == matrix.how else table.how), order])
    account.notes.append(
        f"The {what} are its totals." if is_itself else f"The {what} are the {kind} of {name}, read as {how}."
    )
    return found
