"""Section 1."""

from collections.abc import Iterator
from fractions import Fraction

from exactsink.claims import Relation, Run, at_most, claim, divergence, equal, l1, less_than, square
from exactsink.structure.graphs import maximum_matching


@claim("matching-test", source="Introduction", needs="unit-targets")
def matching_test(run: Run) -> Iterator[Relation]:
    """If ‖1 − p_k‖₂² < 1/n, then the graph has a perfect matching."""
    matched = int((maximum_matching(run.problem.core.pattern) >= 0).sum())
    is_close = less_than(square(1 - run.p / run.r).sum(), Fraction(1, run.n), "‖1 − p_k‖₂² < 1/n")
    yield equal(matched, run.n, "a maximum matching has n edges").when(is_close)


@claim("pinsker", source="Lemma 1.1")
def pinsker(run: Run) -> Iterator[Relation]:
    """‖p − q‖₁² / 2C ≤ D(p‖q) for (p_k, p*), and if R = C for (r, p_k) and (c, q_k)."""
    pairs = [(run.p, run.p_star, "p_k", "p*")]
    if run.row_total == run.col_total:
        pairs += [(run.r, run.p, "r", "p_k"), (run.c, run.q, "c", "q_k")]
    for p, q, a, b in pairs:
        yield at_most(square(l1(p - q)) / (2 * run.col_total), divergence(p, q), f"‖{a} − {b}‖₁²/2C ≤ D({a}‖{b})")


@claim("pythagorean", source="Lemma 1.2")
def pythagorean(run: Run) -> Iterator[Relation]:
    """D(p_k‖p*) + D(p*‖r) ≤ D(p_k‖r)."""
    yield at_most(divergence(run.p, run.p_star) + divergence(run.p_star, run.r), divergence(run.p, run.r))
