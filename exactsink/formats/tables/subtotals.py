"""Lines that are kept as data, though they may be subtotals, shares or targets. The report points them out."""

import re
from collections.abc import Sequence

import numpy as np

from exactsink.arithmetic.rationals import Floats, Mask
from exactsink.formats.tables.totals import adds_up, is_close
from exactsink.wording import listed, quoted

_MOST_NAMED = 3
_DERIVED = re.compile(r"\b(of which|mean|average|percent|moe|margin of error)\b|^%|\(%\)$", re.IGNORECASE)

Labels = Sequence[str] | None


def note_derived_lines(table: Floats, row_labels: Labels, col_labels: Labels) -> list[str]:
    """Lines that equal the sum of their neighbours, like "Europe" among countries, or have a label like "Mean"."""
    notes = []
    for side, values, labels in (("row", table, row_labels), ("column", table.T, col_labels)):
        if not labels:
            continue
        with np.errstate(all="ignore"):
            from_below = [len(values) - 1 - i for i in _sums_of_those_above(values[::-1])]
            sums = [labels[i] for i in sorted({*_sums_of_those_above(values), *from_below})]
        if sums:
            notes.append(
                f"Kept as data, though equal to the sum of neighbouring {side}s: {_names(sums)}. "
                "A subtotal would count twice, so remove any that is one."
            )
        if 0 < len(derived := list(filter(_DERIVED.search, labels))) < len(labels):
            notes.append(f"Kept as data, though labelled as if derived from other {side}s: {_names(derived)}.")
    return notes


def note_margins(table: Floats, blank: Mask, row_labels: Labels, col_labels: Labels) -> list[str]:
    """Targets like supply and demand do not add up the entries, but the two sides have the same sum."""
    if not row_labels or not col_labels or min(table.shape) < 3:
        return []
    with np.errstate(all="ignore"):
        across, down = table[-1, :-1].sum(), table[:-1, -1].sum()
        # The corner of a symmetric table may be blank too, but there the two labels agree.
        is_corner = row_labels[-1] != col_labels[-1] if blank[-1, -1] else is_close(table[-1, -1], across)
        if not (is_corner and across > table[:-1, :-1].astype(bool).sum() and is_close(across, down)):
            return []
    return [
        f"Row {quoted(row_labels[-1])} and column {quoted(col_labels[-1])} were read as entries, but have the same "
        "sum. If they hold targets, use --totals both and name the table with --targets."
    ]


def _names(labels: list[str]) -> str:
    return listed([quoted(label) for label in labels[:_MOST_NAMED]], len(labels))


def _sums_of_those_above(values: Floats) -> list[int]:
    """The sum of each row points to the one run of rows above it that could add up to it."""
    running = np.vstack([np.zeros(values.shape[1]), np.cumsum(values, axis=0)])
    before = running.sum(axis=1)
    wanted = before[:-1] - np.diff(before)
    after = np.searchsorted(before, wanted).clip(1, len(values))
    starts = np.where(np.abs(before[after] - wanted) < np.abs(before[after - 1] - wanted), after, after - 1)
    sums = running[:-1] - running[starts]
    # Two cells agree by chance, unless they are large and agree exactly.
    is_exact = (np.count_nonzero(values >= 10, axis=1) == 2) & np.isclose(values, sums, rtol=1e-9).all(axis=1)
    is_near = (np.count_nonzero(values, axis=1) > 2) & is_close(values, sums).all(axis=1)
    may_be = (starts < np.arange(len(values)) - 1) & (is_exact | is_near)
    return [int(i) for i in np.flatnonzero(may_be) if adds_up(values[i], values[starts[i] : i])]
