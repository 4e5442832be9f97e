"""Section 1."""

from collections.abc import Iterator

from exactsink.claims import Relation, Run, at_most, claim, divergence, l1, square


@claim("pinsker", source="Lemma 1.1")
def pinsker(run: Run) -> Iterator[Relation]:
    """‖p − q‖₁² / 2C ≤ D(p‖q) for (p_k, p*), and if R = C for (r, p_k) and (c, q_k)."""
    pairs = [(run.p, run.p_star, "p_k", "p*")]
    if run.row_total == run.col_total:
        pairs += [(run.r, run.p, "r", "p_k"), (run.c, run.q, "c", "q_k")]
    for p, q, a, b in pairs:
        yield at_most(
            square(l1(p - q)) / (2 * run.col_total), divergence(p, q), f"‖{a} − {b}‖₁²/2C ≤ D({a}‖{b})"
        )
