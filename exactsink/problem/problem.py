"""The problem as the user gave it, validated."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

import numpy as np

from exactsink.arithmetic.enclosure import number_text
from exactsink.arithmetic.rationals import ONE, Objects, exact_text, fraction, objects, to_rational, total
from exactsink.errors import InputError, require_choice
from exactsink.problem.core import Core, find_core
from exactsink.problem.entries import Entries, as_rationals, is_sequence, split_list, to_entries
from exactsink.problem.sparse import SparseMatrix
from exactsink.wording import counted, listed, quoted

Side = Literal["row", "column"]
Labels = tuple[str, ...] | None


class Problem:
    """A nonnegative matrix A with row targets r and column targets c, all exact.

    Targets default to ones. With labels, they may also be mappings from label to target.
    `abs` takes magnitudes and `pattern` puts 1 for every nonzero entry. `rescale` ("rows" or
    "cols") multiplies that side's targets by the factor that makes the two totals equal.
    """

    def __init__(
        self,
        matrix: Any,
        rows: Any = None,
        cols: Any = None,
        *,
        row_labels: Sequence[object] | None = None,
        col_labels: Sequence[object] | None = None,
        abs: bool = False,
        pattern: bool = False,
        rescale: str | None = None,
    ) -> None:
        if hasattr(matrix, "columns") and hasattr(matrix, "iloc"):
            matrix, row_labels, col_labels = _from_data_frame(matrix, row_labels, col_labels)
        if isinstance(matrix, SparseMatrix):
            matrix = matrix.as_entries()
        self.row_labels = _labels(row_labels)
        self.col_labels = _labels(col_labels)
        self.entries = self._nonnegative(to_entries(matrix, self._cell_name), abs, pattern)
        self.shape = self.entries.shape
        self.r = self._targets(rows, "row")
        self.c = self._targets(cols, "column")
        # Lines for people: how the input was read, and anything that was changed or looks unintended.
        self.notes: tuple[str, ...] = self._note_rounding() if rescale is None else self._rescale(rescale)

    @cached_property
    def matrix(self) -> SparseMatrix[Fraction]:
        entries = self.entries
        return SparseMatrix(self.shape, entries.row, entries.col, as_rationals(entries.values), fraction)

    @cached_property
    def rows(self) -> tuple[Fraction, ...]:
        return tuple(map(fraction, self.r))

    @cached_property
    def cols(self) -> tuple[Fraction, ...]:
        return tuple(map(fraction, self.c))

    @cached_property
    def core(self) -> Core:
        return find_core(self.entries, self.r, self.c)

    def line_name(self, side: Side, index: int) -> str:
        """What people call a line: its label in quotes, or its number from 1."""
        labels = self.row_labels if side == "row" else self.col_labels
        return quoted(labels[index]) if labels and index < len(labels) else str(index + 1)

    def line_names(self, side: Side, indices: Sequence[int], most: int = 6) -> str:
        """'row 2', 'rows 2 and 3', or the first few and a count."""
        if not len(indices):
            return f"no {side}"
        names = [self.line_name(side, i) for i in indices[:most]]
        if len(indices) > most:
            return f"{len(indices):,} {side}s ({', '.join(names[:-1])}, …)"
        return f"{side}{'s' if len(indices) > 1 else ''} {listed(names)}"

    def to_json(self, *, sparse: bool = False) -> dict[str, Any]:
        """The problem in the JSON form that `load` reads, with the matrix in full or as its entries."""
        document: dict[str, Any]
        if sparse:
            document = {
                "shape": list(self.shape),
                "entries": [[*place, exact_text(a)] for place, a in self.matrix.items()],
            }
        else:
            document = {"matrix": [[exact_text(a) for a in line] for line in self.matrix]}
        document |= {"rows": list(map(exact_text, self.r)), "cols": list(map(exact_text, self.c))}
        labels = {"row_labels": self.row_labels, "col_labels": self.col_labels}
        return document | {key: list(names) for key, names in labels.items() if names}

    def __eq__(self, other: object) -> bool:
        """Equal numbers in equal places; labels and notes do not count."""
        if not isinstance(other, Problem):
            return NotImplemented
        return (self.rows, self.cols, self.matrix) == (other.rows, other.cols, other.matrix)

    def __hash__(self) -> int:
        return hash((self.rows, self.cols, len(self.entries.row)))

    def __repr__(self) -> str:
        n, m = self.shape
        if n * m > 400:
            return f"<Problem {n:,} x {m:,} with {counted(len(self.entries.row), 'entry', 'entries')}>"
        document = self.to_json()
        arguments = [repr("; ".join(" ".join(line) for line in document["matrix"]))]
        for key in ("rows", "cols"):
            if set(document[key]) != {"1"}:
                arguments.append(f"{key}={','.join(document[key])!r}")
        return f"Problem({', '.join(arguments)})"

    def _cell_name(self, row: int, col: int) -> str:
        return f"row {self.line_name('row', row)}, column {self.line_name('column', col)}"

    def _nonnegative(self, entries: Entries, magnitudes: bool, pattern: bool) -> Entries:
        if pattern:
            return replace(entries, values=np.ones(len(entries.values)))
        if magnitudes:
            return replace(entries, values=np.abs(entries.values))
        for at in np.flatnonzero(entries.values < 0)[:1]:
            raise InputError(
                f"{self._cell_name(int(entries.row[at]), int(entries.col[at]))}: "
                f"{number_text(entries.values[at])} is negative. "
                "Scaling needs entries of zero or more; use --abs to scale magnitudes."
            )
        return entries

    def _targets(self, given: Any, side: Side) -> Objects:
        size, labels = (self.shape[0], self.row_labels) if side == "row" else (self.shape[1], self.col_labels)
        if labels is not None and len(labels) != size:
            raise InputError(f"{counted(len(labels), side + ' label')} for {counted(size, side)}. Give one each.")
        if given is None:
            return np.full(size, ONE, dtype=object)
        cells = _target_cells(given, side, labels)
        if len(cells) != size:
            raise InputError(
                f"{counted(len(cells), side + ' target')} for a matrix with {counted(size, side)}. "
                f"Give one target for each {side}."
            )
        return exact_targets(cells, side, labels)

    def _rescale(self, side: str) -> tuple[str, ...]:
        require_choice("rescale", side, ("rows", "cols"))
        changed, kept = (self.r, self.c) if side == "rows" else (self.c, self.r)
        if not total(changed) or not total(kept):
            raise InputError("one side's targets are all zero, so no factor evens the totals. Leave out --rescale.")
        factor = total(kept) / total(changed)
        changed *= factor
        name = "row" if side == "rows" else "column"
        return () if factor == 1 else (f"The {name} targets were multiplied by {number_text(factor)}, exactly.",)

    def _note_rounding(self) -> tuple[str, ...]:
        if all(target.denominator == 1 and target < 2**53 for target in {*self.r, *self.c}):
            return ()
        gap = abs(total(self.r) - total(self.c))
        if not 0 < gap * 10**6 <= total(self.r):
            return ()
        return (
            f"The totals of the targets differ by only {number_text(gap)}, which looks like rounding. "
            "Use --rescale rows or --rescale cols (rescale= in Python) to make them equal exactly.",
        )


def exact_targets(cells: Sequence[Any], side: Side, labels: Labels) -> Objects:
    targets = []
    for index, cell in enumerate(cells):
        try:
            targets.append(to_rational(cell))
            if targets[-1] < 0:
                raise InputError(f"{number_text(targets[-1])} is negative. Give a target of zero or more.")
        except InputError as error:
            name = quoted(labels[index]) if labels else index + 1
            raise InputError(f"target of {side} {name}: {error}") from None
    return objects(targets)


def _labels(given: Sequence[object] | None) -> Labels:
    if given is not None and not is_sequence(given):
        raise InputError("the labels are not a list. Give one label for each line.")
    return None if given is None else tuple(str(label) for label in given)


def _from_data_frame(frame: Any, row_labels: Any, col_labels: Any) -> tuple[Any, Any, Any]:
    def own(axis: Any) -> list[Any] | None:
        return None if list(axis) == list(range(len(axis))) else list(axis)

    # As objects, so that an integer column beside a float one is not rounded.
    return (
        frame.astype(object).to_numpy(),
        own(frame.index) if row_labels is None else row_labels,
        own(frame.columns) if col_labels is None else col_labels,
    )


def _target_cells(given: Any, side: Side, labels: Labels) -> list[Any]:
    if isinstance(given, str):
        return split_list(given.strip().removeprefix("[").removesuffix("]"))
    is_series = hasattr(given, "iloc") and given.ndim == 1
    if isinstance(given, Mapping) or (is_series and labels and list(given.index) != list(range(len(given)))):
        return match_labels([(str(label), value) for label, value in given.items()], side, labels)
    if hasattr(given, "toarray"):
        given = given.toarray()
    if isinstance(given, np.ndarray) and given.ndim == 2 and 1 in given.shape:
        given = np.asarray(given).ravel()
    if hasattr(given, "rows") and hasattr(given, "cols") and 1 in (given.rows, given.cols):  # SymPy, mpmath
        return list(given)
    if not is_sequence(given) or hasattr(given, "columns"):
        raise InputError(f"the {side} targets are not a list. Give one number for each {side}, like 1,1/2,3.")
    return list(given)


def match_labels(pairs: list[tuple[str, Any]], side: Side, labels: Labels) -> list[Any]:
    if labels is None:
        raise InputError(f"the {side} targets have labels, but the matrix has none. Give them as a plain list.")
    if tuple(label for label, _ in pairs) == labels:
        return [value for _, value in pairs]
    by_label, known = dict(pairs), set(labels)
    if len(by_label) < len(pairs) or len(known) < len(labels):
        raise InputError(f"a {side} label occurs twice, so targets cannot be matched to it. Rename one.")
    for label in labels:
        if label not in by_label:
            spare = "".join([f", while {quoted(name)} has one" for name in by_label if name not in known][:1])
            raise InputError(f"{side} {quoted(label)} has no target{spare}. Add one, or check the spelling.")
    for label in by_label:
        if label not in known:
            raise InputError(f"there is a target for {quoted(label)}, but no such {side}. Remove or rename it.")
    return [by_label[label] for label in labels]
