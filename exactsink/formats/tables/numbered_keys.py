"""Columns of whole numbers that are keys, because no combination of their values comes twice."""

import math
from itertools import combinations

from exactsink.formats.tables import headings
from exactsink.formats.tables.listing import Column

_MOST_COLUMNS, _MOST_WAYS, _FIRST_LINES = 8, 4, 5000
_RARE, _NEGLIGIBLE = 0.01, 1e-6


def find_numbered_keys(names: list[Column], numbers: list[Column]) -> tuple[list[Column], bool]:
    """Those of `numbers` that tell the lines apart together with `names`, and whether they may be amounts after all."""
    values = [column for column in numbers if headings.is_value(column.heading)]
    candidates = [column for column in numbers[:_MOST_COLUMNS] if column not in values and column.is_whole]
    # A number, a name and a number are a row, a column and a value, unless the numbers say otherwise.
    is_triplet = len(names) == 1 and len(numbers) == 2 and numbers[0].index < names[0].index < numbers[1].index
    usual = numbers[:1] if is_triplet and numbers[0] in candidates and (numbers[0].repeats or names[0].repeats) else []
    names = [column for column in names if column.count > 1 and not column.is_id]
    if names and _tell_apart(names):
        return usual, False
    candidates = [column for column in candidates if column.repeats and column.count > 1]
    sizes = range(max(1, 2 - len(names)), min(_MOST_WAYS + 1, len(numbers)))
    choices = [list(chosen) for size in sizes for chosen in combinations(candidates, size)]
    chances = [(_chance_of_no_repeat(names + own), own) for own in choices if _tell_apart(names + own)]
    for chance, chosen in sorted(chances, key=lambda pair: pair[0]):
        leaves_the_value = len(values) == 1 and len(chosen) == len(numbers) - 1
        if leaves_the_value or chosen == usual:
            return chosen, False
        if chance * math.comb(len(candidates), len(chosen)) < _RARE:
            return chosen, chance > _NEGLIGIBLE
    # The amounts may stand in front, if it is the last column that crosses the names.
    return usual, bool(usual and chances) and not values


def _tell_apart(columns: list[Column]) -> bool:
    """By the first lines, which are evidence enough."""
    first = [column.labels[:_FIRST_LINES] for column in columns]
    return len(set(zip(*first, strict=True))) == len(first[0])


def _chance_of_no_repeat(columns: list[Column]) -> float:
    """The birthday problem: that lines which draw their values at random all differ."""
    first = [column.labels[:_FIRST_LINES] for column in columns]
    cells, lines = math.prod(len(set(labels)) for labels in first), len(first[0])
    return math.exp(math.fsum(math.log1p(-drawn / cells) for drawn in range(lines)))
