"""Statements as printed, where the printed text has a slip. Each is false; docs/errata.md has the corrections."""

from collections.abc import Iterator

from exactsink.claims import Relation, Run, at_least, at_most, claim, divergence, equal, l1, less_than, log


@claim("erratum-rescaling-sign", source="after Lemma 1.2")
def rescaling_sign(run: Run) -> Iterator[Relation]:
    """D(p‖r) = D(p‖(C/R)r) − C log(C/R)."""
    factor = run.col_total / run.row_total
    yield equal(divergence(run.p, run.r), divergence(run.p, factor * run.r) - run.col_total * log(factor))


@claim("erratum-lemma-2.2", source="Lemma 2.2")
def lemma_2_2(run: Run) -> Iterator[Relation]:
    """‖B1 − r‖₁ + ‖Bᵀ1 − c‖₁ ≥ 2 max (r(X) + c(Y)) − (R + C)/2."""
    floor = 2 * (run.col_total + run.max_violation) - (run.row_total + run.col_total) / 2
    yield at_least(l1(run.p - run.r), floor)


@claim("erratum-theorem-2.3", source="after Theorem 2.3", needs="feasible", at="once")
def theorem_2_3(run: Run) -> Iterator[Relation]:
    """A minimiser of κ is an (r, c)-scaling. If (x, y) gives the scaling N*, then (2x, y) minimises κ too."""
    run.require(run.scalability == "scalable", "a scalable problem, in which κ has a minimiser")
    yield equal(run.row_sums(2 * run.flow), run.r, "the minimiser (2x, y) has row sums r")  # the flow's are N*'s


@claim("erratum-corollary-2.6", source="Corollary 2.6", needs="equal-totals")
def corollary_2_6(run: Run) -> Iterator[Relation]:
    """If κ_k ≤ A_min, then a Hall blocker exists."""
    is_small = at_most(run.log_capacity, log(run.a_min), "κ_k ≤ A_min")
    yield less_than(0, run.max_violation, "0 < the largest violation").when(is_small)


@claim("erratum-lemma-2.9", source="Lemma 2.9, proof", start=1)
def lemma_2_9(run: Run) -> Iterator[Relation]:
    """D(M_k‖N_k) − D(M*‖N*) ≤ D(N*‖(C/R)M_0) / k."""
    # M* and N* differ by the factor r/p* in each row, so D(M*‖N*) = D(r‖p*).
    yield at_most(divergence(run.M, run.N) - divergence(run.r, run.p_star), run.initial_divergence / run.k)


@claim("erratum-theorem-2.11", source="Theorem 2.11", needs="feasible", at="once")
def theorem_2_11(run: Run) -> Iterator[Relation]:
    """The limit is a scaling of A, so N* > 0 wherever A > 0."""
    yield less_than(0, run.N_star, "0 < N* on every entry of A")


@claim("erratum-remark-2.15", source="Remark 2.15", needs="feasible")
def remark_2_15(run: Run) -> Iterator[Relation]:
    """D(N*‖N_k) falls by the decrement of Lemma 2.4."""
    remaining = run.limit_divergence(run.x, run.y)
    decrement = divergence(run.r, run.p) / run.row_total + divergence(run.c, run.q) / run.col_total
    yield equal(remaining.previous - remaining, decrement.previous)


@claim("erratum-remark-4.6", source="Remark 4.6", needs="equal-totals", at="once")
def remark_4_6(run: Run) -> Iterator[Relation]:
    """D(N*‖M_0) ≤ 2R log(n A_max/A_min) for n rows, which changing only n⁶ to R⁶ would need."""
    yield at_most(
        run.initial_divergence,
        2 * run.row_total * log(run.n * run.a_max / run.a_min),
        "D(N*‖M_0) ≤ 2R log(n A_max/A_min) for n rows",
    )


@claim("erratum-three-point-ratio", source="Appendix")
def three_point_ratio(run: Run) -> Iterator[Relation]:
    """(N_k)_ij / (M_(k−1))_ij = (q_(k−1))_j / c_j."""
    yield equal(run.N / run.M.previous, run.by_col(run.q.previous / run.c))
