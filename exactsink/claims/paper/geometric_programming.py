"""Sections 2 and 2.1: scalability, and matrix scaling as geometric programming."""

from collections.abc import Iterator

import numpy as np

from exactsink.claims import (
    Relation,
    Run,
    Value,
    at_least,
    at_most,
    claim,
    divergence,
    equal,
    exact,
    l1,
    less_than,
    log,
)
from exactsink.claims.claim import consequence, main, supports_tail
from exactsink.claims.paper.stable_sets import stable_weight
from exactsink.structure.decomposition import decompose


@claim("scalability", source="Theorem 2.1", at="once")
def scalability(run: Run) -> Iterator[Relation]:
    """The stable sets' verdict is confirmed by a scaling, or a matrix with the marginals, or a violating set."""
    found, pattern = decompose(run.problem.core), run.problem.core.pattern
    if run.scalability == "nonscalable":
        if run.row_total == run.col_total:
            weight = stable_weight(run, found.ratios[found.row_block] < 1)
            yield less_than(run.col_total, weight, "a stable set has r(X) + c(Y) > C")
        else:
            yield less_than(0, abs(run.r.sum() - run.c.sum()), "R ≠ C")
        return
    yield at_least(run.flow, 0, "the flow is nonnegative")
    yield equal(run.row_sums(run.flow), run.r, "the flow has row sums r")
    yield equal(run.col_sums(run.flow), run.c, "the flow has column sums c")
    if run.scalability == "scalable":
        yield main(less_than(0, run.N_star, "a scaling exists and keeps every entry"))
    else:
        lost = int(np.argmin(found.survives))
        tight = found.row_part > found.row_part[pattern.row[lost]]
        yield main(equal(stable_weight(run, tight), run.col_total, "a stable set has r(X) + c(Y) = C"))
        is_reached = pattern.col[tight[pattern.row]] == pattern.col[lost]
        yield less_than(0, int(is_reached.sum()), "an entry lies outside both X and Y")


@claim("marginal-error-floor", source="Lemma 2.2")
def marginal_error_floor(run: Run) -> Iterator[Relation]:
    """‖B1 − r‖₁ + ‖Bᵀ1 − c‖₁ ≥ 2 max (r(X) + c(Y) − (R + C)/2) for B = N_k and B = M_k."""
    floor = 2 * (run.col_total + run.max_violation - (run.row_total + run.col_total) / 2)
    yield at_least(l1(run.p - run.r), floor, "‖p_k − r‖₁ ≥ 2 max (r(X) + c(Y)) − R − C")
    yield at_least(l1(run.q - run.c), floor, "‖q_k − c‖₁ ≥ 2 max (r(X) + c(Y)) − R − C")


@consequence
@claim("capacity-bounded", source="Theorem 2.3", needs="equal-totals")
def capacity_bounded(run: Run) -> Iterator[Relation]:
    """κ_k ≥ inf κ = R exp(−D(N*‖A)/R) > 0, strictly unless scalable; if nonscalable, κ_k falls geometrically to 0."""
    ones_x, ones_y = exact([1] * run.n), exact([1] * run.m)
    if run.scalability == "nonscalable":
        rate = (2 * run.max_violation / run.row_total) ** 2
        yield at_most(run.log_capacity, log(run.A.sum()) - rate * run.k, "log κ_k ≤ log ΣA − k (2 violation/R)²")
        return
    least = log(run.row_total) - run.limit_divergence(ones_x, ones_y) / run.row_total
    if run.scalability == "scalable":
        yield at_most(least, run.log_capacity, "log inf κ ≤ log κ_k")
        yield less_than(0, run.N_star, "the infimum is attained, at the scaling N*")
    else:
        yield less_than(least, run.log_capacity, "log inf κ < log κ_k")


@supports_tail
@claim("decrement-identity", source="Lemma 2.4", needs="equal-totals")
def decrement_identity(run: Run) -> Iterator[Relation]:
    """log κ_k − log κ_(k−1) = −D(r‖p_(k−1))/R − D(c‖q_(k−1))/C."""
    decrement = divergence(run.r, run.p) / run.row_total + divergence(run.c, run.q) / run.col_total
    yield equal(run.log_capacity - run.log_capacity.previous, -decrement.previous, "log κ falls by D(r‖p)/R + D(c‖q)/C")


@consequence
@claim("unbounded-certificate", source="Lemma 2.5, Corollary 2.6", needs=("equal-totals", "two-entries"))
def unbounded_certificate(run: Run) -> Iterator[Relation]:
    """If κ_k ≤ A_min, then x_i y_j < Π x^(r/R) Π y^(c/C) on every entry, and a Hall blocker exists."""
    is_small = at_most(run.log_capacity, log(run.a_min), "κ_k ≤ A_min")
    yield less_than(
        largest_log_product(run), run.log_mean(run.x, run.y), "if κ_k ≤ A_min, each x_i y_j < the mean"
    ).when(is_small)
    yield less_than(0, run.max_violation, "if κ_k ≤ A_min, a Hall blocker exists").when(is_small)


def largest_log_product(run: Run) -> Value:
    return (run.col_maxima(run.by_row(log(run.x))) + log(run.y)).max()
