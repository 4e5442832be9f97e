"""Nothing of a problem outlives its results, so a long sweep or session does not grow."""

import gc
import weakref

import numpy as np
import pytest

import exactsink

JOBS = {
    "check": lambda problem: exactsink.check(problem, 5),
    "machine": lambda problem: exactsink.check(problem, 5, arithmetic="machine"),
    "every k": lambda problem: exactsink.check(problem, "all", claim="theorem-4.3"),
    "trace": lambda problem: exactsink.trace(problem, 5).to_csv(),
    "limit": lambda problem: exactsink.limit(problem, matrix=True).to_json(),
    "explain": lambda problem: exactsink.explain(problem).to_json(),
    "blockers": lambda problem: exactsink.hall_blockers(problem, "marginals"),
    "certify": lambda problem: exactsink.certify(problem, iterations=2),
    "audit": lambda problem: exactsink.audit(result=np.ones(problem.shape), problems=problem),
}


@pytest.mark.parametrize("name", JOBS)
def test_a_job_lets_go_of_its_problem(name):
    problem = exactsink.Problem("4 1 1 1; 2 1 3 0; 0 0 0 1; 0 0 0 1")
    core = weakref.ref(problem.core)
    JOBS[name](problem)
    del problem
    while gc.collect():
        pass
    assert core() is None
