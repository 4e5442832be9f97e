"""Section 2.2: matrix scaling as KL-divergence minimization."""

from collections.abc import Iterator

from exactsink.claims import Relation, Run, Value, at_most, claim, divergence, l1, log, square


def lemma_4_5_bound(run: Run) -> Value:
    """2n log(n A_max/A_min), with R for n where the targets are coprime integers times `unit`."""
    return 2 * run.row_total * log(run.integer_total * run.a_max / run.a_min)


@claim("marginal-convergence", source="Lemma 2.13", start=1)
def marginal_convergence(run: Run) -> Iterator[Relation]:
    """‖p_k − p*‖₁² / 2C ≤ D(p_k‖p*) ≤ D(N*‖(C/R)M_0) / k, and if R = C, ‖p_k − p*‖₁² ≤ 4n² log(n A_max/A_min) / k."""
    distance, gap = square(l1(run.p - run.p_star)), divergence(run.p, run.p_star)
    yield at_most(distance / (2 * run.col_total), gap, "‖p_k − p*‖₁²/2C ≤ D(p_k‖p*)")
    yield at_most(gap, run.initial_divergence / run.k, "D(p_k‖p*) ≤ D(N*‖(C/R)M_0)/k")
    if run.row_total == run.col_total:
        bound = 2 * run.col_total * lemma_4_5_bound(run) / run.k
        yield at_most(distance, bound, "‖p_k − p*‖₁² ≤ 4n² log(n A_max/A_min)/k")
