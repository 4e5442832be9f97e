"""Keeping only the lines that --where asks for."""

from dataclasses import replace

from exactsink.errors import InputError
from exactsink.formats.grid import Grid, with_columns
from exactsink.formats.options import Options
from exactsink.formats.tables.listing import Column, Listing
from exactsink.wording import listed, quoted

_MOST_SHOWN = 8


def select_lines(listing: Listing, options: Options) -> Grid:
    """Values for one column are alternatives. The columns that were used up go, unless --columns counts them."""
    wanted: dict[Column, list[str]] = {}
    for name, value in options.where:
        wanted.setdefault(listing.column(name, options.where_option), []).append(value)
    kept = range(len(listing.lines))
    chosen = list(kept)
    for column, values in wanted.items():
        present = {_key(label): label for label in dict.fromkeys(column.labels[i] for i in chosen)}
        for value in values:
            if _key(value) not in present:
                known = listed([quoted(label) for label in list(present.values())[:_MOST_SHOWN]], len(present))
                raise InputError(
                    f"no {listing.grid.row_word} is left with {quoted(value)} in column "
                    f"{quoted(column.heading or column.name)}. For {options.where_option} choose among {known}."
                )
        keys = set(map(_key, values))
        chosen = [i for i in chosen if _key(column.labels[i]) in keys]
    conditions = [
        f"{quoted(column.heading or column.name)} is {' or '.join(map(quoted, values))}"
        for column, values in wanted.items()
    ]
    how = f"only the {len(chosen):,} of {len(kept):,} {listing.grid.row_word}s where {listed(conditions)}"
    rows = [*filter(None, [listing.header]), *(listing.lines[i] for i in chosen)]
    grid = replace(listing.grid, rows=rows, how=(*listing.grid.how, *listing.how, how))
    used_up = {column.index for column, values in wanted.items() if len(values) == 1}
    if options.columns or len(listing.columns) - len(used_up) < 2:
        return grid
    return with_columns(grid, [column.index for column in listing.columns if column.index not in used_up])


def _key(label: str) -> str:
    """2001.0 is what becomes of a year in a column with gaps."""
    return label.casefold().removesuffix(".0")
