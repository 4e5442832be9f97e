"""The options that settle how a table is read. Whatever is left at None is found from the file."""

from dataclasses import dataclass

from exactsink.errors import InputError, require_choice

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

    def table_options(self) -> list[str]:
        """The names of the options in use that make sense only for a table."""
        return [name for name in ("range", "labels", "totals", "long", "delimiter") if getattr(self, name)]
