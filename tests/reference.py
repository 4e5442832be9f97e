"""Answers obtained without exactsink's methods: subsets, plain matrix updates and mpmath."""

import json
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import mpmath
from hypothesis import strategies as st

from exactsink import Enclosure, Problem

KNOWN = json.loads(Path(__file__).with_name("known_values.json").read_text())


def known_problem(case):
    return Problem(case["matrix"], case["rows"], case["cols"])


@st.composite
def any_problems(draw, max_size=5, zero_targets=False):
    """Unstructured problems, with empty lines and unequal totals."""
    n, m = draw(st.integers(1, max_size)), draw(st.integers(1, max_size))
    entries = st.sampled_from([0, 0, 0, 1, 1, 2, 7, Fraction(1, 3)])
    matrix = [[draw(entries) for _ in range(m)] for _ in range(n)]
    matrix[0][0] = matrix[0][0] or 1
    if draw(st.booleans()):
        return Problem(matrix)
    targets = st.sampled_from([1, 2, 3, Fraction(1, 2), Fraction(5, 7), 10**20 + 1] + [0] * zero_targets)
    return Problem(matrix, [1] + [draw(targets) for _ in range(n - 1)], [1] + [draw(targets) for _ in range(m - 1)])


def subsets(items):
    items = list(items)
    return [set(chosen) for size in range(len(items) + 1) for chosen in combinations(items, size)]


def neighbours(matrix, rows):
    return {j for i in rows for j, value in enumerate(matrix[i]) if value}


def violation(problem, rows):
    return sum(problem.rows[i] for i in rows) - sum(problem.cols[j] for j in neighbours(problem.matrix.tolist(), rows))


def live_matrix(problem):
    r, c = problem.rows, problem.cols
    return [[value if r[i] and c[j] else 0 for j, value in enumerate(row)] for i, row in enumerate(problem.matrix)]


def blocks(problem):
    """(rows, cols, ratio, parts) by falling ratio: peel off the largest set of least c(Γ(X))/r(X)."""
    matrix, r, c = live_matrix(problem), problem.rows, problem.cols
    rows, used, found = {i for i, row in enumerate(matrix) if any(row)}, set(), []
    while rows:
        ratios = [
            (sum(c[j] for j in neighbours(matrix, x) - used) / sum(r[i] for i in x), x) for x in subsets(rows) if x
        ]
        least = min(ratio for ratio, _ in ratios)
        tight = [x for ratio, x in ratios if ratio == least]
        block = set().union(*tight)
        parts = {frozenset(j for j in block if all((i in x) == (j in x) for x in tight)) for i in block}
        found.append((tuple(sorted(block)), tuple(sorted(neighbours(matrix, block) - used)), least, parts))
        rows, used = rows - block, used | neighbours(matrix, block)
    return found[::-1]


def scalability(problem):
    """Theorem 2.1, word for word, on the lines with positive targets."""
    matrix, r, c = problem.matrix.tolist(), problem.rows, problem.cols
    rows, cols = {i for i, t in enumerate(r) if t}, {j for j, t in enumerate(c) if t}
    stable = [(x, y) for x in subsets(rows) for y in subsets(cols - neighbours(matrix, x))]
    weights = [sum(r[i] for i in x) + sum(c[j] for j in y) for x, y in stable]
    if sum(r) != sum(c) or max(weights) > sum(c):
        return "nonscalable"
    for (x, y), weight in zip(stable, weights, strict=True):
        if weight == sum(c) and any(matrix[i][j] for i in rows - x for j in cols - y):
            return "approximately-scalable"
    return "scalable"


def matrices(problem, number=Fraction):
    """(N_k, M_k) for k = 0, 1, …, by normalising the matrix itself."""

    def normalised(lines, targets):
        return [
            [value and value * number(t) / sum(line) for value in line] for line, t in zip(lines, targets, strict=True)
        ]

    def transposed(lines):
        return [list(line) for line in zip(*lines, strict=True)]

    m = [[number(Fraction(value)) for value in row] for row in live_matrix(problem)]
    while True:
        n = transposed(normalised(transposed(m), problem.cols))
        m = normalised(n, problem.rows)
        yield n, m


def mpf(value):
    return mpmath.mpf(value.numerator) / value.denominator


def kl(p, q):
    return sum(a * mpmath.log(a / b) for a, b in zip(p, q, strict=True) if a)


def flat(matrix):
    return [value for row in matrix for value in row]


def ends(value):
    return (value.lower, value.upper) if isinstance(value, Enclosure) else (value, value)


def encloses(value, reference, width, error=0):
    """Whether `value` is narrower than `width` and holds `reference`, which may be off by `error`."""
    low, high = ends(value)
    if isinstance(reference, mpmath.mpf):
        low, high, width, error = map(mpf, map(Fraction, (low, high, width, error)))
    return low - error <= reference <= high + error and high - low <= width
