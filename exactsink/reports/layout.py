"""Plain-text pieces that several reports share."""

from collections.abc import Sequence

from rich.cells import cell_len

from exactsink.problem import Problem
from exactsink.problem.problem import Side
from exactsink.structure.summary import Structure
from exactsink.wording import counted, printable, readable

MOST_ROWS = 12


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Aligned columns. The last cell of a row may run on without widening its column."""
    rows = [[readable(cell) for cell in row] for row in rows]
    widths = [
        max((cell_len(row[at]) for row in rows if at < len(row) - 1), default=0) for at in range(max(map(len, rows)))
    ]
    return [
        "  ".join(cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=False)).rstrip()
        for row in rows
    ]


def label(problem: Problem, side: Side, index: int) -> str:
    labels = problem.row_labels if side == "row" else problem.col_labels
    return printable(labels[index])[:32] if labels else str(index + 1)


def indices(problem: Problem, side: Side, chosen: Sequence[int], most: int = 6) -> str:
    """'1, 2, 5', or the first few and a count."""
    shown = chosen if len(chosen) <= most else chosen[: most - 2]
    rest = f" and {len(chosen) - len(shown):,} more" if len(shown) < len(chosen) else ""
    return ", ".join(label(problem, side, index) for index in shown) + rest or "none"


def more(total: int, shown: int, noun: str, plural: str = "") -> list[str]:
    return [f"… and {counted(total - shown, f'more {noun}', plural and f'more {plural}')}; --json has all."] * (
        total > shown
    )


def opening(structure: Structure) -> list[str]:
    """The answer, then how the input was read and what was set aside."""
    problem = structure.problem
    lines = [structure.answer, *map(printable, problem.notes)]
    for aside, why in ((structure.empty, "as empty"), (structure.zero_target, "for a target of zero")):
        names = [problem.line_names("row", aside.rows)] * bool(aside.rows)
        names += [problem.line_names("column", aside.cols)] * bool(aside.cols)
        if len(names):
            count = [counted(len(aside.rows), "row")] * bool(aside.rows) + [counted(len(aside.cols), "column")] * bool(
                aside.cols
            )
            lines.append(f"Set aside {why}: {' and '.join(count if aside is structure.empty else names)}.")
    return lines
