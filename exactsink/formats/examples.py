"""Small problems that ship with the package, so that it can be tried without any file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Example:
    """A matrix and its targets as inline text. Targets of None are all ones."""

    matrix: str
    rows: str | None
    cols: str | None
    note: str


EXAMPLES: dict[str, Example] = {
    "smallest-blocker": Example(
        "1 1 1; 1 0 0; 1 0 0", None, None, "Two rows compete for one column, so no scaling exists."
    ),
    "two-blocks": Example(
        "1 1 1 1 0; 0 1 1 1 1; 1 1 0 0 0; 1 0 0 0 0; 0 1 0 0 0",
        None,
        None,
        "Three rows share two columns; the exact iterates grow huge within a few steps.",
    ),
    "three-blocks": Example(
        "1 1 1 1 1 1; 0 0 0 1 1 1; 0 0 0 1 1 0; 0 0 0 0 0 1; 0 0 0 0 0 1; 0 0 0 0 0 1",
        None,
        None,
        "A balanced block lies between the other two, so two Hall blockers tie for the worst.",
    ),
    "triangular": Example(
        "1 1; 0 1", None, None, "The targets are met only in the limit, where one entry has vanished."
    ),
    "general-marginals": Example(
        "1 1 1; 0 1 1; 0 0 1", "2,2,2", "2,3,1", "The diagonal is full, but the last row needs more than it can get."
    ),
    "unequal-totals": Example(
        "1 2 3; 4 5 6", "40,60", "50,31,20", "The rows ask for 100 and the columns for 101, so the steps alternate."
    ),
    "slow-but-scalable": Example(
        "1 1e-10; 1e-10 1", "2,1", "1,2", "A scaling exists, but the iteration looks stuck until a tiny entry grows."
    ),
    "rectangular-fractions": Example(
        "2 0 0 1; 0 3 0 0; 1 1 5 0",
        "1/2,7/3,1/6",
        "3/4,3/4,3/4,3/4",
        "Three rows and four columns with fractions as targets; each row is a block.",
    ),
    "kruithof": Example(
        "2000 1030 650 320; 1080 1110 555 255; 720 580 500 200; 350 280 210 160",
        "6000,4000,2500,1000",
        "6225,4000,2340,935",
        "Kruithof's telephone traffic of 1937, an early use of the method.",
    ),
    "irrational-limit": Example("4 1; 2 1", None, None, "Every iterate is rational, but the limit starts with 2 − √2."),
    "finite-termination": Example(
        "1 2; 3 6", None, None, "The matrix has rank one, so a single round reaches the limit."
    ),
}
