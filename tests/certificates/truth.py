"""Whether the statements of a certificate are true, decided without the checker or the witnesses."""

from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import gcd, lcm

import mpmath

from exactsink import Problem
from tests import reference
from tests.reference import kl, mpf

NOISE = mpmath.mpf(10) ** -70


def is_inside(value, box):
    error = NOISE * abs(value)
    return mpf(Fraction(box["lower"])) - error - NOISE**2 <= value <= mpf(Fraction(box["upper"])) + error + NOISE**2


@cache
def limit_entries(problem):
    """N* by plain iteration on the parts that brute force finds."""
    matrix, kept = reference.live_matrix(problem), {}
    for _, cols, _, parts in reference.blocks(problem):
        left = set(cols)
        for _ in parts:  # a part's columns are those it reaches once later parts have taken theirs
            for part in parts:
                reached = reference.neighbours(matrix, part) & left
                ratio = sum(problem.cols[j] for j in cols) / sum(problem.rows[i] for p in parts for i in p)
                is_tight = sum(problem.cols[j] for j in reached) == ratio * sum(problem.rows[i] for i in part)
                if is_tight and not any(i in part for i, _ in kept):
                    kept |= {(i, j): matrix[i][j] for i in part for j in reached}
                    left -= reached
    support = [[kept.get((i, j), 0) for j in range(problem.shape[1])] for i in range(problem.shape[0])]
    before = None
    for n, _ in reference.matrices(Problem(support, problem.rows, problem.cols), mpf):
        now = {(i, j): n[i][j] for (i, j), a in kept.items() if a}
        if before and all(abs(now[place] / before[place] - 1) < NOISE**1.2 for place in now):
            return now
        before = now


def steps(problem, count):
    """(x_k, y_k, p_k, q_k), with zeros on lines that are set aside."""
    a = [[mpf(Fraction(value)) for value in row] for row in reference.live_matrix(problem)]
    cols, x = list(zip(*a, strict=True)), [mpmath.mpf(any(row)) for row in a]
    for _ in range(count):
        y = [mpf(t) / mpmath.fdot(col, x) if any(col) else 0 for t, col in zip(problem.cols, cols, strict=True)]
        later = [mpf(t) / mpmath.fdot(row, y) if any(row) else 0 for t, row in zip(problem.rows, a, strict=True)]
        p = [own * mpmath.fdot(row, y) for own, row in zip(x, a, strict=True)]
        yield x, y, p, [own * mpmath.fdot(col, later) for own, col in zip(y, cols, strict=True)]
        x = later


@mpmath.workdps(100)
def assert_true(document):
    given, stated = document["problem"], document["statements"]
    problem = Problem(given["matrix"], given["rows"], given["cols"])
    blocks, matrix = reference.blocks(problem), reference.live_matrix(problem)
    assert stated["scalability"] == reference.scalability(problem)
    assert blocks == [
        (tuple(b["rows"]), tuple(b["cols"]), Fraction(b["ratio"]), {frozenset(part["rows"]) for part in b["parts"]})
        for b in stated["blocks"]
    ]
    ratios = {i: ratio for rows, _, ratio, _ in blocks for i in rows}
    p_star = [ratios.get(i, 0) * target for i, target in enumerate(problem.rows)]
    assert list(map(Fraction, stated["p_star"])) == p_star
    for blocker in stated.get("blockers", []):
        assert Fraction(blocker["violation"]) == reference.violation(problem, set(blocker["rows"])) > 0
        assert set(blocker["neighbours"]) == reference.neighbours(problem.matrix.tolist(), blocker["rows"])

    limit = limit_entries(problem)
    if "limit" in stated:
        assert [(entry["row"], entry["col"]) for entry in stated["limit"]] == sorted(limit)
        assert all(is_inside(limit[entry["row"], entry["col"]], entry) for entry in stated["limit"])
    for entry in stated.get("polynomials", []):
        coefficients = [mpf(Fraction(text)) for text in entry["polynomial"]]
        assert abs(mpmath.polyval(coefficients, limit[entry["row"], entry["col"]])) < 1e-50 * max(
            map(abs, coefficients)
        )
    if "tail" in stated:
        assert_tail_is_true(problem, stated, p_star, [rows for rows, *_ in blocks])
    run = list(steps(problem, len(stated.get("iterates", []))))
    for step, (x, y, p, _) in zip(stated.get("iterates", []), run, strict=True):
        assert all(map(is_inside, [*x, *y, *p], [*step["x"], *step["y"], *step["p"]]))
    if not run:
        assert not {"initial_divergence", "bounds"} & set(stated) and not stated.get("errata")
        return

    r = [target * any(row) for target, row in zip(problem.rows, matrix, strict=True)]
    c = [target * any(col) for target, col in zip(problem.cols, zip(*matrix, strict=True), strict=True)]
    first = next(reference.matrices(problem))[1]
    initial = kl(limit.values(), [mpf(first[i][j] * sum(c) / sum(r)) for i, j in limit])
    assert "initial_divergence" not in stated or is_inside(initial + 1, shifted(stated["initial_divergence"]))
    n = (
        sum(r)
        * lcm(*(t.denominator for t in r + c))
        / gcd(*(int(t * lcm(*(t.denominator for t in r + c))) for t in r + c))
    )
    entries, is_even = [a for row in matrix for a in row if a], sum(r) == sum(c)
    is_feasible, r, c, p_star = (
        set(ratios.values()) == {1},
        *([mpf(Fraction(t)) for t in side] for side in (r, c, p_star)),
    )

    def floor(p, q):
        return sum(abs(a - b) for a, b in zip(p, q, strict=True)) ** 2 / (2 * sum(c))

    pairs = [pair for _, _, p, q in run for pair in [(p, p_star), *[(r, p), (c, q)] * is_even]]
    excesses = {
        "pinsker": lambda: [floor(a, b) - kl(a, b) for a, b in pairs],
        "marginal-convergence": lambda: [kl(run[k][2], p_star) - initial / k for k in range(1, len(run))],
        "decrement-bound": lambda: (
            is_even
            and not is_feasible
            and [4 / mpf(n) ** 2 - (kl(r, p) + kl(c, q)) / sum(r) for _, _, p, q in run[:-1]]
        ),
        "initial-divergence": lambda: (
            is_even and [initial - 2 * sum(r) * mpmath.log(mpf(n * max(entries) / min(entries)))]
        ),
    }
    for bound, claim in stated.get("bounds", {}).items():
        assert max(excesses[bound]()) <= mpf(Fraction(claim["epsilon"])) + NOISE


def assert_tail_is_true(problem, stated, p_star, blocks):
    """As far as a run three times as long, and its limit, can tell."""
    tail, limit = stated["tail"], [mpf(value) for value in p_star]
    run = [p for _, _, p, _ in steps(problem, 3 * tail["from"] + 30)]
    for p in [*run[tail["from"] :], limit]:
        assert all(map(is_inside, p, tail["marginal"]))
        assert is_inside(1 + sum(abs(a - b) for a, b in zip(p, limit, strict=True)), shifted(tail["distance"]))

    def is_right(p):
        keys = [[p[i] / mpf(problem.rows[i]) for i in rows] for rows in blocks]
        return all(min(first) > max(second) + NOISE for first, second in pairwise(keys))

    settles = max((k + 1 for k, p in enumerate(run) if not is_right(p)), default=0)
    assert stated.get("settles_at", settles) == settles <= stated.get("settled_by", settles)


def shifted(box):
    """Moved up by 1, so that a true value of 0 is compared with an absolute error."""
    return {end: Fraction(box[end]) + 1 for end in ("lower", "upper")}
