"""The screen of `exactsink limit`."""

from fractions import Fraction

from exactsink.arithmetic.enclosure import Enclosure, number_text, point
from exactsink.arithmetic.rationals import exact_text
from exactsink.limits.result import Limit
from exactsink.reports.layout import MOST_ROWS, indices, label, more, opening, table

_MOST_ENTRIES = 100


def limit_text(limit: Limit) -> str:
    problem, n = limit.problem, limit.problem.shape[0]
    lines = opening(limit)
    if limit.blocks:
        blocks = [
            [str(at + 1), number_text(block.ratio), f"{len(block.parts):,}", indices(problem, "row", block.rows),
             indices(problem, "column", block.cols)]
            for at, block in enumerate(limit.blocks[:MOST_ROWS])
        ]  # fmt: skip
        lines += ["", *table([["block", "C/R", "parts", "rows", "columns"], *blocks])]
        lines += more(len(limit.blocks), MOST_ROWS, "block")
    rows = [
        [label(problem, "row", i), number_text(problem.r[i]), _exact(limit.p_star[i])]
        for i in range(min(n, MOST_ROWS))
    ]
    lines += [
        "",
        *table([["row", "target", "p* (exact, optimality proved)"], *rows]),
        *more(n, MOST_ROWS, "row"),
    ]
    if limit.matrix is not None:
        lines += ["", *_matrix_lines(limit)]
    return "\n".join(lines)


def entry_text(value: Fraction | Enclosure, digits: int) -> str:
    return _exact(value) if isinstance(value, Fraction) else value.text(digits) + "…"


def _exact(value: Fraction) -> str:
    text = exact_text(value)
    if value.denominator == 1 or len(text) <= 9:
        return text if len(text) <= 60 else number_text(value)
    approximate = point(value).text(10)
    return f"{text} ≈ {approximate}" if len(text) <= 60 else f"≈ {approximate}"


def _matrix_lines(limit: Limit) -> list[str]:
    problem, (n, m) = limit.problem, limit.problem.shape
    title = f"N*: a number with … is proved to {limit.digits} digits, correctly rounded; the others are exact"
    if m <= MOST_ROWS and n <= 2 * MOST_ROWS:
        header = ["", *(label(problem, "column", j) for j in range(m))]
        body = [
            [label(problem, "row", i), *(entry_text(v, limit.digits) for v in row)]
            for i, row in enumerate(limit.N_star)
        ]
        grid = table([header, *body])
        if max(map(len, grid)) <= 120:
            return [title, *grid]
    entries = list(limit.N_star.items())
    body = [
        [label(problem, "row", i), label(problem, "column", j), entry_text(value, limit.digits)]
        for (i, j), value in entries[:_MOST_ENTRIES]
    ]
    return [
        title,
        *table([["row", "column", "entry (all others are 0)"], *body]),
        *more(len(entries), _MOST_ENTRIES, "entry", "entries"),
    ]
