"""Calls to popular libraries, with their own defaults, flags and tolerances. Each imports its library late.

POT and OTT take a cost, so they get -log A with a regularisation of 1.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from exactsink.auditing.calls import Traits


@dataclass(frozen=True)
class Adapter:
    function: Callable[..., Any]
    module: str
    distribution: str
    traits: Traits


def _cost(A: Any) -> Any:
    with np.errstate(divide="ignore"):
        return -np.log(A)


def _pot(method: str, A: Any, r: Any, c: Any, iterations: int = 1000) -> tuple[Any, bool]:
    """POT has no flag. It warns when it runs out of iterations or meets numerical errors."""
    import ot

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plan = ot.sinkhorn(r, c, _cost(A), 1.0, method=method, numItermax=iterations)
    for warning in caught:
        warnings.warn(warning.message, stacklevel=1)
    return plan, not any(warning.category is UserWarning for warning in caught)


def _ipfn(A: Any, r: Any, c: Any) -> tuple[Any, bool]:
    from ipfn.ipfn import ipfn

    matrix, converged = ipfn(A, [r, c], [[0], [1]], verbose=1).iteration()
    return matrix, bool(converged)


def _sinkhorn_knopp(A: Any, r: Any, c: Any) -> tuple[Any, bool]:
    from sinkhorn_knopp.sinkhorn_knopp import SinkhornKnopp

    solver = SinkhornKnopp()
    # Its documentation names this attribute as the way to learn why it stopped.
    return solver.fit(A), solver._stopping_condition == "epsilon"


def _humanleague(A: Any, r: Any, c: Any) -> tuple[Any, bool]:
    import humanleague

    matrix, statistics = humanleague.ipf(A, [np.array([0]), np.array([1])], [r, c])
    return matrix, statistics["conv"]


def _ott(as_kernel: bool, A: Any, r: Any, c: Any) -> tuple[Any, bool]:
    import jax

    # Without this JAX would round float64 inputs to float32.
    jax.config.update("jax_enable_x64", A.dtype == np.float64)
    matrix, converged = _ott_solver("kernel_matrix" if as_kernel else "cost_matrix")(A if as_kernel else _cost(A), r, c)
    return matrix, bool(converged)


@cache
def _ott_solver(given_as: str) -> Any:
    """Under jit, OTT compiles once for each shape and not at every call."""
    import jax
    from ott.geometry.geometry import Geometry
    from ott.problems.linear.linear_problem import LinearProblem
    from ott.solvers.linear.sinkhorn import Sinkhorn

    def solve(matrix: Any, r: Any, c: Any) -> tuple[Any, Any]:
        output = Sinkhorn()(LinearProblem(Geometry(**{given_as: matrix}, epsilon=1.0), r, c))
        return output.matrix, output.converged

    return jax.jit(solve)


def _pot_adapter(name: str, method: str) -> Adapter:
    return Adapter(partial(_pot, method), "ot", "POT", Traits(name, tolerance=1e-9, absolute=True))


def _ott_adapter(name: str, as_kernel: bool) -> Adapter:
    return Adapter(partial(_ott, as_kernel), "ott", "ott-jax", Traits(name, tolerance=1e-3, absolute=True))


ADAPTERS = {
    adapter.traits.name: adapter
    for adapter in (
        _pot_adapter("pot", "sinkhorn"),
        _pot_adapter("pot-log", "sinkhorn_log"),
        _pot_adapter("pot-stabilized", "sinkhorn_stabilized"),
        Adapter(_ipfn, "ipfn.ipfn", "ipfn", Traits("ipfn", tolerance=1e-5)),
        Adapter(
            _sinkhorn_knopp,
            "sinkhorn_knopp",
            "sinkhorn-knopp",
            Traits("sinkhorn-knopp", square=True, unit_targets=True, tolerance=1e-3, absolute=True),
        ),
        Adapter(_humanleague, "humanleague", "humanleague", Traits("humanleague", tolerance=1e-8, absolute=True)),
        _ott_adapter("ott", as_kernel=False),
        _ott_adapter("ott-kernel", as_kernel=True),
    )
}
