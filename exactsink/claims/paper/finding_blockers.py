"""Section 4: finding Hall blockers. Targets are read as coprime integers, whose total R stands for n."""

from collections.abc import Iterator
from fractions import Fraction

from exactsink.claims import Relation, Run, at_least, at_most, claim
from exactsink.claims.paper.divergence_minimization import lemma_4_5_bound


@claim("decrement-bound", source="Theorem 4.1, proof", needs=("equal-totals", "nonscalable"))
def decrement_bound(run: Run) -> Iterator[Relation]:
    """log κ_(k−1) − log κ_k ≥ 4/n²."""
    yield at_least(run.log_capacity.previous - run.log_capacity, Fraction(4, run.integer_total**2))


@claim("initial-divergence", source="Lemma 4.5", needs="equal-totals", at="once")
def initial_divergence(run: Run) -> Iterator[Relation]:
    """D(N*‖M_0) ≤ 2n log(n A_max/A_min)."""
    yield at_most(run.initial_divergence, lemma_4_5_bound(run))
