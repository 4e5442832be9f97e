"""Section 3: the structure of the limit."""

from collections.abc import Iterator

import numpy as np

from exactsink.arithmetic.rationals import Indices
from exactsink.claims import Relation, Run, Value, at_least, at_most, claim, equal, exact, l1, less_than, square
from exactsink.structure.decomposition import decompose


def grouped(vector: Value, group: Indices, operation: str = "sums") -> Value:
    """The sum, or the maximum, of `vector` over each group."""
    starts = np.concatenate([[0], np.cumsum(np.bincount(group))])
    return vector[np.argsort(group, kind="stable")].grouped(operation, starts)


def _block_ratios(run: Run) -> Value:
    """C_κ/R_κ, from the targets of each block's lines."""
    found = decompose(run.problem.core)
    return grouped(run.c, found.col_block) / grouped(run.r, found.row_block)


@claim("extreme-chain", source="Lemma 3.1", at="once")
def extreme_chain(run: Run) -> Iterator[Relation]:
    """The corners of Conv S are nested stable sets X_κ ⊔ Y_κ, with Y_κ the complement of Γ(X_κ).

    A matrix with row sums p has p(X) + c(Y) ≤ C on every stable set. With the flow, whose row sums are
    (C_κ/R_κ) r for falling ratios, that keeps every stable set under the polygon through the chain.
    """
    found, ratios = decompose(run.problem.core), _block_ratios(run)
    last_block = run.col_maxima(run.by_row(exact(found.row_block)))
    yield equal(last_block, found.col_block, "Γ(X_κ) is the complement of Y_κ")
    yield at_least(run.flow, 0, "the flow is nonnegative")
    yield equal(run.row_sums(run.flow), run.r * ratios[found.row_block], "the flow has row sums (C_κ/R_κ) r")
    yield equal(run.col_sums(run.flow), run.c, "the flow has column sums c")
    if found.blocks > 1:
        yield less_than(ratios[1:], ratios[:-1], "each set of the chain is a corner")


@claim("block-ratios", source="Lemma 3.2", at="once")
def block_ratios(run: Run) -> Iterator[Relation]:
    """Each block is approximately (r/R_κ, c/C_κ)-scalable, and R_1/C_1 < R_2/C_2 < …."""
    found, pattern, ratios = decompose(run.problem.core), run.problem.core.pattern, _block_ratios(run)
    inside = run.flow * (found.row_block[pattern.row] == found.col_block[pattern.col])
    yield at_least(inside, 0, "the flow is nonnegative")
    yield equal(run.row_sums(inside), run.r * ratios[found.row_block], "each block's flow has row sums (C_κ/R_κ) r")
    yield equal(run.col_sums(inside), run.c, "each block's flow has column sums c")
    if found.blocks > 1:
        yield less_than(1 / ratios[:-1], 1 / ratios[1:], "R_κ/C_κ rises")


@claim("closed-form-minimizer", source="Proposition 3.3", at="once")
def closed_form_minimizer(run: Run) -> Iterator[Relation]:
    """ρ* = (C_κ/R_κ) r lies in P and minimises D(p‖r) there.

    With the convex objective D(N1‖r), a feasible N is optimal exactly when each column feeds only
    those of its rows at which the gradient 1 + log(p_i/r_i) is least.
    """
    yield at_least(run.flow, 0, "the flow is nonnegative")
    yield equal(run.row_sums(run.flow), run.p_star, "the flow has row sums ρ*")
    yield equal(run.col_sums(run.flow), run.c, "the flow has column sums c")
    ratio = run.by_row(run.p_star / run.r)
    least = -run.col_maxima(-ratio)
    yield equal((run.flow * ratio).sum(), (run.c * least).sum(), "each column feeds its rows of least ρ*/r")


@claim("marginal-limit", source="Theorem 3.4", at="last", start=1)
def marginal_limit(run: Run) -> Iterator[Relation]:
    """p_k tends to ρ*. What is shown: at the last k, ‖p_k − ρ*‖₁² ≤ 2C D(N*‖(C/R)M_0) / k."""
    bound = 2 * run.col_total * run.initial_divergence / run.k
    yield at_most(square(l1(run.p - run.p_star)), bound, "‖p_k − ρ*‖₁² ≤ 2C D(N*‖(C/R)M_0)/k")


@claim("fine-blocks", source="Lemma 3.5", at="once")
def fine_blocks(run: Run) -> Iterator[Relation]:
    """Each part has its block's ratio, and a scaling with marginals p* and c, proved by a bracket."""
    found = decompose(run.problem.core)
    yield equal(grouped(run.p_star, found.row_part), grouped(run.c, found.col_part), "each part has its block's ratio")
    yield less_than(0, run.N_star[np.flatnonzero(found.survives)], "each part's scaling is positive")


@claim("block-limit", source="Theorem 3.6", at="last")
def block_limit(run: Run) -> Iterator[Relation]:
    """N_k tends to the scalings of the parts. What is shown: at the last k, ‖N_k − N*‖₁² ≤ 2C D(N*‖N_k),
    and the entries outside the parts sum to at most D(N*‖N_k).
    """
    remaining = run.limit_divergence(run.x, run.y)
    yield at_most(square(l1(run.N - run.N_star)), 2 * run.col_total * remaining, "‖N_k − N*‖₁² ≤ 2C D(N*‖N_k)")
    error = l1(run.row_sums(run.N_star) - run.p_star) + l1(run.col_sums(run.N_star) - run.c)
    yield at_most(error, run.col_total / 10**30, "N* has marginals p* and c, to 30 digits")
    outside = np.flatnonzero(~decompose(run.problem.core).survives)
    if len(outside):
        yield at_most(run.N[outside].sum(), remaining, "the mass outside the parts ≤ D(N*‖N_k)")
