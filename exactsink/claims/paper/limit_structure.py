"""Section 3: the structure of the limit."""

from collections.abc import Iterator

from exactsink.claims import Relation, Run, at_least, at_most, claim, equal, l1, square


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
