"""The table of iterations in docs/performance.md: each beside its peer, in one run. Usage: peers.py [WORD]"""

import os
import platform
import sys
import warnings
from collections.abc import Callable

import numpy as np
import ot
import scipy.sparse
from measuring import seconds
from mpmath import iv
from scipy.sparse.csgraph import maximum_bipartite_matching

import exactsink

Job = Callable[[int], object]
Matrix = np.ndarray | scipy.sparse.csr_array
RNG = np.random.default_rng(0)
REPEATS = 5


def per_iteration(job: Job, count: int) -> Callable[[], float]:
    """The difference between a long and a short run, so that neither side pays for setting up."""
    short = max(count // 10, 1)
    return lambda: (seconds(lambda: job(short + count)) - seconds(lambda: job(short))) / count


def pot(matrix: np.ndarray, method: str = "sinkhorn") -> Job:
    ones, cost = np.ones(len(matrix)), -np.log(matrix)

    def job(count: int) -> None:
        log = ot.sinkhorn(ones, ones, cost, 1.0, method=method, numItermax=count, stopThr=-1, log=True)[1]
        assert log["niter"] == count - 1, "the peer stopped early"

    return job


def iterates(matrix: object, **options: object) -> Job:
    problem = exactsink.Problem(matrix)
    return lambda count: next(exactsink.iterate(problem, count, start=count, **options)).p


def checked(matrix: np.ndarray, claims: list[str]) -> Job:
    problem = exactsink.Problem(matrix)
    return lambda count: exactsink.check(problem, count, claims=claims).assert_holds()


def bare_loop(matrix: Matrix, transposed: Matrix) -> Job:
    def job(count: int) -> None:
        x = np.ones(matrix.shape[0])
        for _ in range(count):
            x = 1 / (matrix @ (1 / (transposed @ x)))

    return job


def interval_loop(matrix: np.ndarray) -> Job:
    iv.prec = 128
    rows = [[iv.mpf(value) for value in row] for row in matrix.tolist()]
    cols = list(zip(*rows, strict=True))

    def job(count: int) -> None:
        x = [iv.mpf(1)] * len(rows)
        for _ in range(count):
            y = [1 / sum(a * b for a, b in zip(col, x, strict=True)) for col in cols]
            x = [1 / sum(a * b for a, b in zip(row, y, strict=True)) for row in rows]

    return job


def random_sparse(rows: int, entries: int) -> scipy.sparse.csr_array:
    places = RNG.integers(0, rows, (2, entries))
    return scipy.sparse.csr_array((RNG.uniform(0.5, 2, entries), places), shape=(rows, rows))


def decomposition(matrix: scipy.sparse.csr_array) -> None:
    found = exactsink.limit(matrix)
    assert found.p_star and found.blocks


def rows() -> list[tuple[str, str, Callable[[], float], Callable[[], float]]]:
    """The work, its peer, and the two measurements."""
    positive = {n: RNG.uniform(0.5, 2, (n, n)) for n in (10, 100, 1000, 2000)}
    # Nonscalable, so that every bound applies. POT overflows on it, and is timed on the positive matrix.
    blocked = positive[10].copy()
    blocked[5:, :6] = 0
    sparse = random_sparse(10**5, 9 * 10**5) + scipy.sparse.eye_array(10**5, format="csr")
    graph = random_sparse(10**5, 10**6)
    plain, machine = per_iteration(pot(positive[10]), 20_000), {"arithmetic": "machine"}
    bounds = ["pinsker", "decrement-bound", "marginal-convergence"]
    table = [
        ("certified iterates, 10 x 10", "`ot.sinkhorn`", per_iteration(iterates(blocked, **machine), 10**6), plain),
        ("with the three headline bounds", "`ot.sinkhorn`", per_iteration(checked(blocked, bounds), 400_000), plain),
        ("with every claim", "`ot.sinkhorn`", per_iteration(checked(blocked, ["all"]), 100_000), plain),
    ]
    for n, count in ((100, 20_000), (1000, 1000)):
        work, ours = (f"certified iterates, dense {n} x {n}", per_iteration(iterates(positive[n], **machine), count))
        table.append((work, "`sinkhorn_log`", ours, per_iteration(pot(positive[n], "sinkhorn_log"), count // 40)))
        table.append((work, "`ot.sinkhorn`", ours, per_iteration(pot(positive[n]), count)))
        table.append((work, "NumPy products", ours, per_iteration(bare_loop(positive[n], positive[n].T), count)))
    return [
        *table,
        ("certified iterates, dense 2000 x 2000", "NumPy products",
         per_iteration(iterates(positive[2000], **machine), 1000),
         per_iteration(bare_loop(positive[2000], positive[2000].T), 1000)),
        ("certified iterates, sparse, 10^6 entries", "SciPy products",
         per_iteration(iterates(sparse, **machine), 400), per_iteration(bare_loop(sparse, sparse.T.tocsr()), 200)),
        ("ball iterates, 128 bits, dense 100 x 100", "`mpmath.iv` loop",
         per_iteration(iterates(positive[100], arithmetic="ball"), 300),
         per_iteration(interval_loop(positive[100]), 3)),
        ("p*, blocks and parts, 10^5 rows, 10^6 entries", "SciPy matching",
         lambda: seconds(lambda: decomposition(graph)), lambda: seconds(lambda: maximum_bipartite_matching(graph))),
    ]  # fmt: skip


def duration(value: float) -> str:
    unit, scale = ("s", 1) if value >= 0.1 else ("ms", 1e3) if value >= 1e-4 else ("µs", 1e6)
    return f"{value * scale:.3g} {unit}"


def main() -> None:
    warnings.simplefilter("ignore")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, POT {ot.__version__}\n")
    print("| work | exactsink | peer | its time | ratio |\n| --- | --- | --- | --- | --- |")
    for work, peer, *measures in rows():
        if all(word in work for word in sys.argv[1:]):
            measures[0]()  # loads or compiles the kernels
            ours, theirs = np.median([[measure() for measure in measures] for _ in range(REPEATS)], axis=0)
            cells = work, duration(ours), peer, duration(theirs), f"{ours / theirs:.2g}"
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
