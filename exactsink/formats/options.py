"""The options that settle how a table is read. Whatever is left at None is found from the file."""

import csv
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from exactsink.errors import InputError, require_choice
from exactsink.wording import quoted

DECIMAL_MARKS = {".": ".", "point": ".", ",": ",", "comma": ","}
DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}


@dataclass(frozen=True)
class Options:
    sheet: str | int | None = None
    range: str | None = None
    labels: str | None = None
    totals: str | None = None
    long: bool = False
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    columns: tuple[str, ...] = ()
    where: tuple[tuple[str, str], ...] = ()
    where_option: str = "--where"  # what messages call it
    mirror: bool = False
    undirected: bool = False

    def __post_init__(self) -> None:
        for name, value, choices in (
            ("--labels", self.labels, ("both", "rows", "cols", "none")),
            ("--totals", self.totals, ("both", "row", "col", "none")),
            ("--decimal", self.decimal, DECIMAL_MARKS),
        ):
            if value is not None:
                require_choice(name, value, choices)
        for name, value in (("--range", self.range), ("--delimiter", self.delimiter), ("--encoding", self.encoding)):
            if value is not None and not isinstance(value, str):
                raise InputError(f"{name} is a {type(value).__name__}. Give it as text.")
        if self.mirror and self.undirected:
            raise InputError("--mirror makes every node a row, and --undirected only one side. Leave out one of them.")
        mark = self.delimiter_mark
        if mark is not None and (len(mark) != 1 or mark in '"\r\n\0' or mark.isalnum()):
            raise InputError(f"--delimiter is {mark!r}; give one character, or one of {', '.join(DELIMITERS)}.")

    @property
    def decimal_mark(self) -> str | None:
        return None if self.decimal is None else DECIMAL_MARKS[self.decimal]

    @property
    def delimiter_mark(self) -> str | None:
        if self.delimiter is None:
            return None
        return "\t" if self.delimiter == "\\t" else DELIMITERS.get(self.delimiter, self.delimiter)

    @property
    def named_columns(self) -> list[str]:
        return [*self.columns, *(name for name, _ in self.where)]

    def table_options(self) -> list[str]:
        """The names of the options in use that make sense only for a table."""
        names = "range", "labels", "totals", "long", "delimiter", "columns", "where", "undirected"
        return [name for name in names if getattr(self, name)]


def parse_columns(given: object) -> tuple[str, ...]:
    """From "orig,dest,flow", in which a heading with a comma is quoted, or from a list of headings and numbers."""
    if given is None:
        return ()
    if isinstance(given, str):
        given = next(csv.reader([" ".join(given.split())[:10_000]], skipinitialspace=True))
    names = tuple(" ".join(str(name).split()) for name in given) if isinstance(given, Iterable) else ()
    if len(names) not in (2, 3) or "" in names:
        raise InputError(
            "--columns takes the row, the column and perhaps the value, by heading or by number from 1. "
            "Write it like --columns origin,destination,flow."
        )
    return names


def parse_conditions(given: object, option: str) -> tuple[tuple[str, str], ...]:
    """From "year=2001", a list of such, or a mapping from a column to a value or a list of values."""
    conditions: list[tuple[object, object]] = []
    if isinstance(given, Mapping):
        conditions = [(name, value) for name, values in given.items() for value in _one_or_more(values)]
    elif given is not None:
        for condition in map(str, _one_or_more(given)):
            name, equals, value = condition.partition("=")
            if not equals or not name.strip():
                raise InputError(f"{option} is {quoted(condition)}. Give a column and a value, like year=2001.")
            conditions.append((name, value))
    return tuple((" ".join(str(name).split()), " ".join(str(value).split())) for name, value in conditions)


def _one_or_more(given: object) -> Iterable[object]:
    return given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
