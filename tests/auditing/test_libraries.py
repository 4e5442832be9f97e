"""What the audit finds in real libraries, each confirmed by a call that bypasses the adapter."""

import numpy as np
import pytest

import exactsink
from exactsink.auditing import campaign

H = np.array([[1.0, 1, 1], [1, 0, 0], [1, 0, 0]])
ONES = np.ones(3)
pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(autouse=True)
def brief_shrinking(monkeypatch):
    monkeypatch.setattr(campaign, "_SHRINKING_SECONDS", 1)


def wrong(target):
    result = exactsink.audit(target)
    assert not result.doubts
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
    assert {finding.id for finding in result.wrong} == {"wrong-iterate"}
    assert "not-an-iterate" in {finding.id for finding in result.findings}
    masses = [ot.sinkhorn(ONES, ONES, -np.log(H), 1, "sinkhorn_stabilized", count).sum() for count in (999, 1000)]
    assert masses == pytest.approx([3, 1 / 3])


@pytest.mark.parametrize("target", ["pot", "pot-log"])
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
