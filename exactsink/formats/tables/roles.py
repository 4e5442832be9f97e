"""Which columns of a listing name things, which hold amounts, and which do neither."""

from dataclasses import dataclass
from itertools import permutations

from exactsink.formats.tables import headings
from exactsink.formats.tables.listing import Column, Listing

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


def find_roles(listing: Listing) -> Roles:
    columns = [column for column in listing.columns if column.heading or any(cell != "" for cell in column.sample)]
    first = listing.columns[0]
    has_index = listing.header is not None and not first.heading and first.is_whole and not first.repeats
    columns = [column for column in columns if not (has_index and column is first)]
    pair = _named_pair(columns, is_graph=listing.grid.graph is not None)
    is_listed = any(column.is_text and column.repeats for column in columns)
    naming = [column for column in columns if column in pair or _names_things(column, is_listed)]
    if len(naming) == len(columns) > 2 and not naming[-1].is_text and not naming[-1].heading:
        naming.pop()  # amounts that happen to look like years
    remarks = _remarks(columns, naming, pair)
    keys = _join_synonyms([column for column in naming if column not in remarks], pair)
    amounts = [column for column in columns if column not in naming and column not in remarks]
    named = [key for column in pair for key in keys if column in key]
    return Roles(keys, amounts, remarks, first if has_index else None, (named[0], named[1]) if pair else None)


def count_different(*columns: Column) -> int:
    return len(set(zip(*(column.labels for column in columns), strict=True)))


def _names_things(column: Column, is_listed: bool) -> bool:
    """Amounts can look like years, so those count only where labels repeat and something must tell the lines apart."""
    is_code = column.is_whole and headings.is_code(column.heading)
    return column.is_text or is_code or column.is_time or (is_listed and column.holds_years)


def _named_pair(columns: list[Column], is_graph: bool) -> tuple[Column, ...]:
    """Further right, single letters head the columns of wide tables, and so does "Target"."""
    if len(columns) < 2:
        return ()
    for row, col in permutations([column for column in columns[:40] if column.heading], 2):
        if headings.are_row_and_column(row.heading, col.heading):
            in_front, is_word = {row, col} == set(columns[:2]), len(row.heading) > 1
            are_keys = all(column.is_text or column.is_whole for column in (row, col))
            are_alike = row.is_text == col.is_text and (is_word or len(columns) == 3)
            are_alike &= row.is_text or not columns[0].is_text or columns[0].repeats
            if (in_front and is_word) or (are_keys and (in_front or are_alike)):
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
