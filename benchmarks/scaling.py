"""Time and peak memory at a usual size and at ten times that, each in a process of its own.

With the argument "long", it runs a nonscalable 10 x 10 to the bound of Theorem 4.3 instead.
"""

import sys
from collections.abc import Callable

import numpy as np
import scipy.sparse
from measuring import in_new_process, peak_megabytes, seconds
from scipy.sparse.csgraph import maximum_bipartite_matching

import exactsink


def blocked() -> np.ndarray:
    matrix = np.ones((10, 10))
    matrix[5:, :6] = matrix[0, 0] = matrix[9, 9] = 0
    return matrix


def sparse(entries: int) -> scipy.sparse.csr_array:
    rng, rows = np.random.default_rng(0), entries // 10
    return scipy.sparse.csr_array(
        (rng.integers(1, 100, entries), rng.integers(0, rows, (2, entries))), shape=(rows, rows)
    )


def long_run(iterations: int) -> None:
    exactsink.check(blocked(), iterations, claims="headline").assert_holds()


def to_the_bound(_: int) -> None:
    result = exactsink.check(blocked(), until="theorem-4.3", claims="headline")
    result.assert_holds()
    print(result.summary)


def decomposition(entries: int) -> None:
    assert exactsink.limit(sparse(entries)).blocks


def matching(entries: int) -> None:
    maximum_bipartite_matching(sparse(entries))


def staircase(entries: int) -> None:
    """Every row is a block with its own ratio, and the targets have 200 digits."""
    size = round((2 * entries) ** 0.5)
    problem = exactsink.Problem(np.triu(np.ones((size, size))), [i * 10**200 + i * i for i in range(1, size + 1)])
    assert len(exactsink.limit(problem).blocks) == size


def measure(job: Callable[[int], None], size: int) -> str:
    return f"{seconds(lambda: job(size)):.2f} s, {peak_megabytes():.0f} MB"


def main() -> None:
    for job in (long_run, decomposition):
        in_new_process(measure, job, 200_000)  # compiles the kernels, if they are not cached
    if sys.argv[1:] == ["long"]:
        print(in_new_process(measure, to_the_bound, 0))
        return
    print("| job | size | at that size | at ten times |\n| --- | --- | --- | --- |")
    for name, job, size, unit in (
        ("headline claims, 10 x 10", long_run, 500_000, "iterations"),
        ("blocks and parts, sparse", decomposition, 1_000_000, "entries"),
        ("its peer, SciPy matching", matching, 1_000_000, "entries"),
        ("staircase (1,000 ratios when larger), 200-digit targets", staircase, 50_000, "entries"),
    ):
        usual, tenfold = (in_new_process(measure, job, times * size) for times in (1, 10))
        print(f"| {name} | {size:,} {unit} | {usual} | {tenfold} |", flush=True)


if __name__ == "__main__":
    main()
