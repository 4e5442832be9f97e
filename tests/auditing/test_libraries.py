"""What the audit finds in real libraries, each confirmed by a call that bypasses the adapter."""

import numpy as np
import pytest

import exactsink

H = np.array([[1.0, 1, 1], [1, 0, 0], [1, 0, 0]])
ONES = np.ones(3)
pytestmark = pytest.mark.filterwarnings("ignore")


def wrong(target):
    result = exactsink.audit(target)
    assert not result.doubts
    assert result.traces or target == "humanleague"  # the others have an iteration limit
    return {finding.id for finding in result.wrong}


def test_ipfn():
    from ipfn.ipfn import ipfn

    causes = {f"impossible-success:{cause}" for cause in ("hall-blocker", "unequal-totals", "empty-line")}
    assert wrong("ipfn") == {"false-success:feasible", "changed-input", *causes}
    stall, empty = [[1, 1e-10], [1e-10, 1]], [[1.0], [0.0]]
    for A, r, c in [(H, ONES, ONES), (stall, [2, 1], [1, 2]), ([[1.0]], [1], [2]), (empty, [1, 1], [2])]:
        given = np.array(A)
        B, converged = ipfn(given, [np.array(r), np.array(c)], [[0], [1]], verbose=1).iteration()
        assert converged and np.abs(B.sum(1) - r).max() > 0.99 and not np.array_equal(given, A)


def test_sinkhorn_knopp():
    from sinkhorn_knopp.sinkhorn_knopp import SinkhornKnopp

    assert wrong("sinkhorn-knopp") == {"not-finite:hall-blocker", "not-finite:empty-line"}
    for A in ([[1, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0]], [[1, 1], [0, 0]]):
        solver = SinkhornKnopp()
        assert np.isnan(solver.fit(np.array(A, dtype=float))).all() and solver._stopping_condition == "epsilon"


def test_pot_stabilized():
    import ot

    result = exactsink.audit("pot-stabilized")
    assert not result.wrong and {"wrong-iterate", "not-an-iterate"} <= {finding.id for finding in result.findings}
    masses = [ot.sinkhorn(ONES, ONES, -np.log(H), 1, "sinkhorn_stabilized", count).sum() for count in (999, 1000)]
    assert masses == pytest.approx([3, 1 / 3])


@pytest.mark.parametrize("target", ["pot", pytest.param("pot-log", marks=pytest.mark.heavy)])
def test_pot_is_clean(target):
    assert wrong(target) == set()


@pytest.mark.heavy
def test_humanleague_ignores_strides():
    import humanleague

    assert wrong("humanleague") == {"layout"}
    view = np.array([[4.0, 7, 1, 7], [2, 7, 1, 7]])[:, ::2]
    (strided, said), (copied, _) = (
        humanleague.ipf(seed, [np.array([0]), np.array([1])], [np.ones(2), np.ones(2)]) for seed in (view, view.copy())
    )
    assert said["conv"] and copied[0, 0] == pytest.approx(2 - 2**0.5) and abs(strided[0, 0] - copied[0, 0]) > 0.05


@pytest.mark.heavy
def test_ott_given_a_cost_is_clean():
    assert wrong("ott") == set()


@pytest.mark.heavy
def test_ott_given_a_kernel():
    from ott.geometry.geometry import Geometry
    from ott.solvers.linear import solve

    assert "structural-zero:hall-blocker" in wrong("ott-kernel")
    output = solve(Geometry(kernel_matrix=H.astype(np.float32), epsilon=1.0), ONES, ONES)
    assert output.converged and np.asarray(output.matrix)[1:, 1:] == pytest.approx(0.25, abs=0.01)


@pytest.mark.heavy
def test_scikit_learn_stops_after_one_step_on_sparse_input():
    from scipy.sparse import csr_array
    from sklearn.cluster._bicluster import _bistochastic_normalize

    assert [finding.id for finding in exactsink.audit("sklearn-sparse").wrong] == ["false-success:feasible"]
    A = np.array([[4.0, 1], [2, 1]])
    sparse = _bistochastic_normalize(csr_array(A)).toarray()
    assert sparse == pytest.approx(A / np.sqrt(np.outer(A.sum(1), A.sum(0))))
    assert sparse.sum(0)[1] == pytest.approx(0.724, abs=1e-3)
    assert _bistochastic_normalize(A).sum(0) == pytest.approx(1, abs=1e-4)


@pytest.mark.heavy
def test_scikit_learn_stops_while_tiny_entries_are_growing():
    from sklearn.cluster._bicluster import _bistochastic_normalize

    assert wrong("sklearn") == {"false-success:feasible", "rescaling"}
    assert _bistochastic_normalize(np.maximum(H, 1e-10)).sum(1)[0] == pytest.approx(2**0.5, abs=1e-3)
    assert _bistochastic_normalize(np.array([[4, 1e-40], [2e-40, 1e-80]])).sum(0)[1] < 1e-6


@pytest.mark.heavy
def test_aequilibrae_leaves_mass_in_a_row_whose_target_is_zero():
    from aequilibrae.distribution.cython.ipf_core import ipf_core

    assert wrong("aequilibrae") == {"false-success:zero-target", "impossible-success:empty-line"}
    trips = np.array([[1.0, 2], [3, 4]])
    _, error = ipf_core(trips, np.array([2.0, 0]), np.ones(2))
    assert error < 1e-3 and trips[1].tolist() == [3, 4]
    trips = np.array([[1.0, 0], [0, 0]])
    _, error = ipf_core(trips, np.ones(2), np.ones(2))
    assert error < 1e-3 and not trips[1].any()


@pytest.mark.heavy
def test_pygmtools_keeps_its_promise_of_five_rounds():
    import pygmtools

    result = exactsink.audit("pygmtools")
    (cost,) = result.costs
    assert result.verdict == "clean" and cost.worst > 0.9
    assert np.abs(pygmtools.sinkhorn(cost.given, backend="numpy").sum(1) - 1).max() == pytest.approx(cost.worst)
