"""Which columns of a listing name things, which hold amounts, and which do neither."""

from dataclasses import dataclass
from itertools import permutations

from exactsink.formats.tables import headings
from exactsink.formats.tables.codes import count_up, rise
from exactsink.formats.tables.listing import Column, Listing, count_different
from exactsink.formats.tables.numbered_keys import find_numbered_keys

# One or more columns that name the same thing, such as a code and a name.
Key = tuple[Column, ...]


@dataclass(frozen=True)
class Roles:
    keys: list[Key]
    amounts: list[Column]
    remarks: list[Column]
    running_index: Column | None
    # The keys that the headings call row and column, if they do.
    named_pair: tuple[Key, Key] | None
    # Keys that only the pattern of their numbers tells from amounts, and not beyond doubt.
    doubtful: list[Column]


def find_roles(listing: Listing, are_labels_told: bool) -> Roles:
    columns = [column for column in listing.columns if column.heading or any(cell != "" for cell in column.sample)]
    index = _running_index(listing)
    columns = [column for column in columns if column is not index]
    pair = _named_pair(columns, is_graph=listing.grid.graph is not None, has_index=index is not None)
    naming = _naming_columns(columns, pair, index is not None)
    remarks = _remarks(columns, naming, pair)
    naming = [column for column in naming if column not in remarks]
    numbers = [column for column in columns if column not in naming and column not in remarks]
    # Bare numbers are a matrix.
    may_hold_keys = not are_labels_told and (listing.header is not None or bool(naming))
    numbered, is_doubtful = find_numbered_keys(naming, numbers) if may_hold_keys else ([], False)
    keys = _join_synonyms([column for column in columns if column in naming or column in numbered], pair)
    amounts = [column for column in numbers if column not in numbered]
    named = [key for column in pair for key in keys if column in key]
    named_pair = (named[0], named[1]) if len(named) == 2 else None
    return Roles(keys, amounts, remarks, index, named_pair, numbered if is_doubtful else [])


def _running_index(listing: Listing) -> Column | None:
    """The numbers that programs and people give to the lines."""
    first, *others = listing.columns
    if listing.header is None or not first.is_whole or first.repeats:
        return None
    counts_lines = len(first.lines) > 4 and count_up(first.labels[:20]) and not first.is_code
    is_index = headings.is_index(first.heading) or (counts_lines and any(own.is_text and own.repeats for own in others))
    return first if is_index else None


def _naming_columns(columns: list[Column], pair: tuple[Column, ...], has_index: bool) -> list[Column]:
    """Amounts can look like years, so those count only where labels repeat and something must tell the lines apart."""
    if columns and columns[0].is_text and not columns[0].heading and columns[-1].heading and not columns[0].repeats:
        # Under a blank corner the names alone label the rows, as in every table that exactsink saves.
        return [column for column in columns if column.is_text or (column.is_time and column.holds_years)]
    is_listed = any(column.is_text and column.repeats for column in columns)

    def names_things(column: Column) -> bool:
        follows_index = has_index and column is columns[0] and headings.is_corner(column.heading)
        is_corner = follows_index and rise(column.sample) and not column.is_computed
        is_year = column.is_time or (is_listed and column.holds_years)
        return column in pair or column.is_text or column.is_code or is_year or is_corner

    naming = list(filter(names_things, columns))
    if len(naming) == len(columns) > 2 and not naming[-1].is_text and not naming[-1].heading:
        naming.pop()  # amounts that happen to look like years
    return naming


def _named_pair(columns: list[Column], is_graph: bool, has_index: bool) -> tuple[Column, ...]:
    """Letters like u and v also head the columns of wide tables, and further right so does "Target"."""
    if len(columns) < 2:
        return ()
    has_value = any(headings.is_value(column.heading) for column in columns)
    for row, col in permutations([column for column in columns[:40] if column.heading], 2):
        if headings.are_row_and_column(row.heading, col.heading) and not (row.is_computed or col.is_computed):
            in_front, is_word = {row, col} == set(columns[:2]), len(row.heading) > 1
            is_triplet = len(columns) == 3 and (has_value or (in_front and not has_index and row.heading in "iI"))
            are_keys = all(column.is_text or column.is_whole for column in (row, col))
            are_alike = row.is_text == col.is_text and (row.is_text or not columns[0].is_text or columns[0].repeats)
            is_plausible = is_word or is_triplet or row.is_text or col.is_text
            if (in_front and is_word) or (are_keys and is_plausible and (in_front or are_alike)):
                return row, col
    return tuple(columns[:2]) if is_graph else ()


def _remarks(columns: list[Column], naming: list[Column], pair: tuple[Column, ...]) -> list[Column]:
    """Text to the right of the amounts that does not help to tell the lines apart."""
    remarks = [column for column in columns[2:] if headings.is_remark(column.heading) and not column.has_numbers]
    amounts = [column for column in columns if column not in naming and column not in remarks]
    if not amounts:
        return remarks
    before = [column for column in naming if column.index < amounts[0].index]
    after = [column for column in naming if column.index > amounts[-1].index and column.is_text]
    after = [column for column in after if column not in pair and column not in remarks]
    sparse = [column for column in after if column.is_sparse]
    rest = [column for column in after if column not in sparse]
    # A second column of categories makes the lines those of a survey, and a single amount those of a long form.
    before = [column for column in before if column.repeats] or before  # an id tells any lines apart
    is_spare = len(before) > 1 or (len(amounts) > 1 and sum(column.repeats for column in rest) < 2)
    if before and rest and is_spare and count_different(*before) == len(before[0].lines):
        return remarks + after
    return remarks + sparse


def _join_synonyms(columns: list[Column], pair: tuple[Column, ...]) -> list[Key]:
    """Neighbours that go together one to one. So does a perfect matching, unless the headings say otherwise."""
    keys: list[Key] = []
    for column in columns:
        last = keys[-1][-1] if keys else None
        if last is not None and last.index + 1 == column.index and not (column in pair and set(keys[-1]) & set(pair)):
            kinds = [(headings.is_code(own.heading), headings.is_name(own.heading)) for own in (last, column)]
            is_likely = kinds[0] != kinds[1] or (len(columns) > 2 and column.repeats)
            if is_likely and last.count == column.count == count_different(last, column):
                keys[-1] += (column,)
                continue
        keys.append((column,))
    return keys
