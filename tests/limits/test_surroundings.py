"""Limits do not depend on Arb's global precision, or on other threads."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from flint import ctx

import exactsink
from exactsink import Problem

_RANDOM = np.random.default_rng(0)
JOBS = [
    (Problem("4 1 3; 2 1 7; 1 5 1"), {"digits": 300}),
    (Problem("4 1 3; 2 1 7; 1 5 1"), {"digits": 300, "algebraic": True}),
    (Problem("4 1 1; 2 1 0; 0 0 1", cols="1,1,1/3"), {"algebraic": True}),
    (Problem("4 1; 1 1"), {"digits": 300}),
    # Through the path, the solver in doubles and the machine.
    (Problem("1e-200 1 1e90; 1e300 1e-70 1; 1 1e250 1e-9", "1e-99,1,1e99", "1e99,1e-99,1"), {"digits": 40}),
    (Problem(_RANDOM.uniform(1, 2, (50, 50)) * (_RANDOM.random((50, 50)) < 0.15) + np.eye(50)), {"digits": 60}),
    (Problem(_RANDOM.uniform(1, 2, (140, 150))), {"digits": 12}),
]


def everything(job):
    found = exactsink.limit(job[0], matrix=True, **job[1])
    document = found.to_json() if found.N_star.nnz < 1000 else None
    return document, found.N_star[0], found.M_star[0], found.to_csv(), found.N_star.to_numpy().tobytes()


@pytest.fixture(scope="module")
def expected():
    return list(map(everything, JOBS))


@pytest.mark.parametrize("bits", [2, 5000])
def test_the_precision_outside_changes_nothing_and_is_kept(bits, expected, monkeypatch):
    monkeypatch.setattr(ctx, "prec", bits)
    assert list(map(everything, JOBS)) == expected
    assert ctx.prec == bits


def test_threads_get_the_serial_results(expected):
    before = ctx.prec, list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(everything, JOBS * 3)) == expected * 3
    assert (ctx.prec, warnings.filters) == before
