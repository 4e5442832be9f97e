"""Lines that add up others in the middle of a table, and would count twice as data."""

from collections.abc import Sequence

import numpy as np

from exactsink.arithmetic.rationals import Floats
from exactsink.formats.tables.totals import adds_up, is_close
from exactsink.wording import listed, quoted

# With fewer cells to a line, sums agree by chance.
_LEAST_CELLS = 3
_MOST_NAMED = 3


def note_hidden_sums(table: Floats, row_labels: Sequence[str] | None, col_labels: Sequence[str] | None) -> list[str]:
    """A word about labelled lines that equal the sum of their neighbours, like "Europe" among countries."""
    notes = []
    for side, values, labels in (("row", table, row_labels), ("column", table.T, col_labels)):
        if not labels:
            continue
        with np.errstate(all="ignore"):
            from_below = [len(values) - 1 - i for i in _sums_of_those_above(values[::-1])]
            found = sorted({*_sums_of_those_above(values), *from_below})
        if found:
            names = listed([quoted(labels[i]) for i in found[:_MOST_NAMED]], len(found))
            notes.append(
                f"Kept as data, though equal to the sum of neighbouring {side}s: {names}. "
                "A subtotal would count twice, so remove any that is one."
            )
    return notes


def _sums_of_those_above(values: Floats) -> list[int]:
    """The sum of each row points to the one run of rows above it that could add up to it."""
    running = np.vstack([np.zeros(values.shape[1]), np.cumsum(values, axis=0)])
    before = running.sum(axis=1)
    wanted = before[:-1] - np.diff(before)
    after = np.searchsorted(before, wanted).clip(1, len(values))
    starts = np.where(np.abs(before[after] - wanted) < np.abs(before[after - 1] - wanted), after, after - 1)
    may_be = (starts < np.arange(len(values)) - 1) & (np.count_nonzero(values, axis=1) >= _LEAST_CELLS)
    may_be &= is_close(values, running[:-1] - running[starts]).all(axis=1)
    return [int(i) for i in np.flatnonzero(may_be) if adds_up(values[i], values[starts[i] : i])]
