"""Finding a table's totals row and totals column, by their labels or by their sums."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile

import numpy as np

from exactsink.arithmetic.rationals import Floats, Mask
from exactsink.errors import InputError

# Printed totals are often a little off, from rounding or a misprint.
_TOLERANCE = 0.005
# Small tables have lines that add up by chance; from this many cells on, that is unlikely.
_CONVINCING_CELLS = 9
_MOST_CANDIDATES = 20

_TOTAL = (
    r"totals?|sums?|totaal|totale|totalt|totaux|gesamt|insgesamt|summe|somme|suma|razem"
    r"|итого|всего|合計|合计"
)
_TARGET = r"targets?|margins?|marginals?"
_TOTAL_LABEL = re.compile(rf"(?:(?:grand|row|col|column|overall) ?)?(?:{_TOTAL}|(?P<target>{_TARGET}))")
_TOTAL_WORD = re.compile(rf"\b(?:sub ?)?(?:{_TOTAL})\b|^all\b|\ball$")


@dataclass(frozen=True)
class Split:
    """The lines of one side: those that are data, and the one that holds totals."""

    core: list[int]
    total: int | None = None
    # A line that adds up but was kept as data, which people should hear of.
    suspect: bool = False


def is_total_label(label: object) -> bool:
    return bool(_TOTAL_LABEL.fullmatch(_words(label)))


def mentions_total(label: object) -> bool:
    words = _words(label)
    return bool(_TOTAL_LABEL.fullmatch(words) or _TOTAL_WORD.search(words))


def find_totals(
    values: Floats, blank: Mask, row_labels: Sequence[str] | None, col_labels: Sequence[str] | None, totals: str | None
) -> tuple[Split, Split]:
    """The rows' split and the columns'. `values` has NaN for text; `totals` is the option of that name."""
    n, m = values.shape
    if totals is not None:
        return _as_told(n, totals in ("both", "row"), row_labels), _as_told(m, totals in ("both", "col"), col_labels)
    with np.errstate(all="ignore"):
        rows = _by_label(values, row_labels, "row")
        cols = _by_label(values[rows.core].T, col_labels, "column")
        if len(rows.core) == n and len(cols.core) == m:
            labelled = row_labels is not None and col_labels is not None
            if found := _by_crossing_sums(values, blank, labelled):
                return found
        rows, cols = (
            _by_last_sum(rows, values[:, cols.core], "row", cols.total is not None),
            _by_last_sum(cols, values[rows.core].T, "col", rows.total is not None),
        )
    return rows, cols


def require_labelled_ends(
    rows: Split, cols: Split, row_labels: Sequence[str] | None, col_labels: Sequence[str] | None
) -> None:
    """An outer line without a label may hold codes, or targets such as seats under votes, which no sum can show."""
    for side, own, other, labels in (("row", rows, cols, row_labels), ("column", cols, rows, col_labels)):
        if labels and len(own.core) > 2 and own.core[0] == 0 and not labels[0] and all(labels[1:]):
            raise InputError(
                f"the first {side} of numbers has no label, so it may hold codes or totals. Remove it, or leave it out "
                "with --range. If it is data, give it a label or use --totals none."
            )
        if labels and len(own.core) > 1 and own.core[-1] == len(labels) - 1 and not labels[-1] and all(labels[:-1]):
            option = side[:3] if other.total is None else "both"
            raise InputError(
                f"the last {side} has no label, so it may hold totals or targets. Use --totals {option} to leave it "
                "out, or to make it the targets with --targets. If it is data, give it a label or use --totals none."
            )


def _words(label: object) -> str:
    return " ".join(re.findall(r"[^\W_]+", str(label).casefold()))


def _as_told(size: int, has_total: bool, labels: Sequence[str] | None) -> Split:
    if not has_total:
        return Split(list(range(size)))
    total = 0 if labels and is_total_label(labels[0]) and not is_total_label(labels[-1]) else size - 1
    return Split([i for i in range(size) if i != total], total)


def is_close(printed: Floats, sums: Floats) -> Mask:
    return np.abs(printed - sums) <= _TOLERANCE * np.abs(sums)


def adds_up(line: Floats, parts: Floats) -> bool:
    """Whether `line` is the sum of the rows of `parts`, and not merely a copy of scattered entries."""
    several = np.count_nonzero(parts, axis=0) > 1
    return bool(2 * several.sum() > np.count_nonzero(line) and is_close(line, parts.sum(axis=0)).all())


def _mostly_adds_up(line: Floats, parts: Floats) -> bool:
    """A weaker test, for a line whose label already speaks of a total."""
    agrees = is_close(line, parts.sum(axis=0))[line != 0]
    return bool(len(parts) and 2 * agrees.sum() > len(agrees))


def _by_label(values: Floats, labels: Sequence[str] | None, side: str) -> Split:
    every = list(range(len(values)))
    mentioned = [i for i, label in enumerate(labels or ()) if mentions_total(label)]
    if not labels or not mentioned or len(labels) == 1:
        return Split(every)
    named = [i for i in mentioned if is_total_label(labels[i])]
    plain = sorted(set(every) - set(mentioned))
    if subtotals := _subtotals_of_groups(values, labels, [i for i in mentioned if i not in named], plain):
        rest = [i for i in every if i not in subtotals]
        split = _by_label(values[rest], [labels[i] for i in rest], side)
        return Split([rest[i] for i in split.core], None if split.total is None else rest[split.total])
    if not named:
        # "Total use" or "All" may be an ordinary label, so it has to add up, or say total and come last.
        named = [i for i in mentioned if _mostly_adds_up(values[i], values[plain])][-1:]
        named = (
            named or [i for i in mentioned[:_MOST_CANDIDATES] if i > 1 and _mostly_adds_up(values[i], values[:i])][:1]
        )
        if not named and mentioned[-1] == every[-1] and not re.search(r"^all|\ball$", _words(labels[-1])):
            named = every[-1:]
        if not named:
            return Split(every)
    if len(named) > 1 and any(named[0] < i < named[-1] for i in plain):
        if not _words(labels[named[-1]]).startswith(("grand", "overall")):
            raise InputError(
                f"several {side}s are labelled as totals, with data between them. "
                "Choose one table with --range, or use --totals none if all are data."
            )
        named = named[-1:]
    # Beside a line of targets, a line of totals only shows the present sums.
    total = next((i for i in named if re.search(_TARGET, _words(labels[i]))), named[0])
    among_data = (
        not plain
        or plain[0] > named[0]
        or (
            _mostly_adds_up(values[total], values[plain])
            and not _mostly_adds_up(values[total], values[[i for i in plain if i < total]])
        )
    )
    candidates = [i for i in every if i not in named and (among_data or i < named[0])]
    return Split(_without_subtotals(candidates, values, labels), total)


def _subtotals_of_groups(values: Floats, labels: Sequence[str], suspects: list[int], plain: list[int]) -> set[int]:
    """Lines like "2001 All" that add up the ordinary lines next to them, where those are not the whole table."""
    ordinary, found = set(plain), set()
    for i in suspects:
        # A bare "All" that equals one neighbour shows only that two lines are alike.
        fewest = 2 if _words(labels[i]) == "all" else 1
        for step in (-1, 1):
            group = list(takewhile(ordinary.__contains__, count(i + step, step)))
            if fewest <= len(group) < len(plain) and _mostly_adds_up(values[i], values[group]):
                found.add(i)
    return found


def _without_subtotals(lines: list[int], values: Floats, labels: Sequence[str]) -> list[int]:
    core: list[int] = []
    group_start = 0
    for i in lines:
        if mentions_total(labels[i]) and (
            is_total_label(labels[i].casefold().replace("sub", ""))
            or _mostly_adds_up(values[i], values[core[group_start:]])
        ):
            group_start = len(core)
        else:
            core.append(i)
    return core


def _by_crossing_sums(values: Floats, blank: Mask, labelled: bool) -> tuple[Split, Split] | None:
    """A row that sums those above it, crossing a column that sums those to its left."""
    n, m = values.shape
    if min(n, m) < 3:
        return None
    for i in _sum_candidates(values[:, :2]):
        for j in _sum_candidates(values[:2].T):
            core = values[:i, :j]
            if not (adds_up(values[i, :j], core) and adds_up(values[:i, j], core.T)):
                continue
            at_end, no_corner = (i, j) == (n - 1, m - 1), blank[i, j] or np.isnan(values[i, j])
            large = core.size >= _CONVINCING_CELLS
            if not (no_corner or is_close(values[i, j], core.sum())):
                continue
            if (no_corner and (at_end or labelled)) or (labelled and large):
                return Split(list(range(i)), i), Split(list(range(j)), j)
            if at_end:
                raise _totals_or_data("the last row and the last column are the sums of the others", "both")
    return None


def _sum_candidates(strip: Floats) -> list[int]:
    """Rows from the third on that equal the sum of those above, last first."""
    equal = is_close(strip[1:], np.cumsum(strip, axis=0)[:-1]).all(axis=1)
    return [int(i) + 1 for i in np.flatnonzero(equal)[::-1][:_MOST_CANDIDATES] if i > 0]


def _by_last_sum(split: Split, values: Floats, side: str, crosses_total: bool) -> Split:
    if len(split.core) < len(values) or values.shape[1] < 2 or not adds_up(values[-1], values[:-1]):
        return split
    if crosses_total:
        return Split(split.core[:-1], split.core[-1])
    if np.count_nonzero(values[:-1]) >= _CONVINCING_CELLS:
        raise _totals_or_data(f"the last {'row' if side == 'row' else 'column'} is the sum of the others", side)
    return replace(split, suspect=True)


def _totals_or_data(finding: str, choice: str) -> InputError:
    return InputError(
        f"{finding}, but no label says total. "
        f"Use --totals {choice} to leave totals out, or --totals none to read everything as data."
    )
