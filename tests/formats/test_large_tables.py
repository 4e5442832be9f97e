"""Large tables take a faster way, which must give what `Fraction` makes of each cell."""

import random
from fractions import Fraction

import pytest

from exactsink import InputError, load

SIZE = 75
ODD = ["", "-", "0", "0.000", "007", "5.", ".5", "1e-400", "2/3", "25%", "9" * 18, "9" * 19, "0." + "0" * 29 + "17"]
ODD += ["0." + "0" * 40 + "1", "0.00" + "9" * 18, "0.00" + "9" * 19, "1" + "0" * 400]
DRAWS = {
    "doubles": lambda draw: repr(draw.random() * 10 ** draw.randint(-6, 17)),
    "cents": lambda draw: f"{draw.random() * 30:.2f}",
    "whole": lambda draw: str(draw.randint(0, 99)),
    "whole with decimals": lambda draw: f"{2**53 - draw.randint(1, 99)}.00",
    "beyond doubles": lambda draw: str(2**53 + draw.randint(-3, 3)),
    "odd": lambda draw: draw.choice(ODD) if draw.random() < 0.2 else f"{draw.random():.5f}",
}


def table(save, cells, mark=","):
    header = mark.join(["", *(f"c{j}" for j in range(SIZE))])
    return save("\n".join([header, *(mark.join([f"r{i}", *row]) for i, row in enumerate(cells))]))


def exact(text):
    return Fraction({"": "0", "-": "0", "25%": "1/4"}.get(text, text))


@pytest.mark.parametrize("kind", DRAWS)
def test_no_cell_is_rounded(save, kind):
    draw = random.Random(1)
    cells = [[DRAWS[kind](draw) for _ in range(SIZE)] for _ in range(SIZE)]
    assert load(table(save, cells)).matrix == [list(map(exact, row)) for row in cells]


@pytest.mark.parametrize(
    ("usual", "last", "expected"),
    [
        ("1.234", "0,5", (1234, Fraction(1, 2))),
        ("1.234", "1.000.000", (1234, 10**6)),
        ("1.234", "0.5", (Fraction("1.234"), Fraction(1, 2))),
        ("1.234", "7", "decimal="),
        ("1.5", "n/a", f"line {SIZE + 1}, column {SIZE + 1}"),
        ("1.5", "-2.50", "-2.50 is negative"),
        ("3", "-2.0", "-2.0 is negative"),
    ],
)
def test_one_cell_decides_as_in_a_small_table(save, usual, last, expected):
    cells = [[usual] * SIZE for _ in range(SIZE)]
    cells[-1][-1] = last
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            load(table(save, cells, ";"))
    else:
        matrix = load(table(save, cells, ";")).matrix
        assert (matrix[0, 0], matrix[-1, -1]) == expected
