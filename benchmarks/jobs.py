"""Whole jobs, from the array to the result, in units of 100 bare iterations on the same matrix.

Usage: jobs.py [--once] [--largest] [WORD ...]
Words choose jobs by name. --once leaves out ten times the entries. --largest takes a dense 4000 x 4000 and a sparse
matrix of 10^7 entries instead of both sizes.
"""

import argparse
import contextlib
import io
import math
import statistics
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.sparse
from measuring import in_new_process, peak_megabytes, seconds

import exactsink
from exactsink.cli import main as command_line

Matrix = np.ndarray | scipy.sparse.csr_array
Work = Callable[[], object]
REPEATS = 3
# Enough to take the paths of a large problem, which loads or compiles their kernels.
WARMING_ENTRIES = 150_000


def dense(entries: int) -> Matrix:
    size = round(math.sqrt(entries))
    return np.random.default_rng(0).uniform(0.1, 1, (size, size))


def sparse(entries: int) -> Matrix:
    """The diagonal, and ten entries for each row in random places."""
    rng, rows = np.random.default_rng(0), entries // 11
    scattered = scipy.sparse.csr_array(
        (rng.uniform(0.1, 1, 10 * rows), rng.integers(0, rows, (2, 10 * rows))), shape=(rows, rows)
    )
    return scattered + scipy.sparse.diags_array(rng.uniform(0.1, 1, rows), format="csr")


def bare_loop(matrix: Matrix) -> tuple[np.ndarray, np.ndarray]:
    x = np.ones(matrix.shape[0])
    for _ in range(100):
        y = 1 / (matrix.T @ x)
        x = 1 / (matrix @ y)
    return x, y


def headline_check(matrix: Matrix, _: Path) -> Work:
    return lambda: exactsink.check(matrix, 100, claims="headline").assert_holds()


def limit_matrix(matrix: Matrix, _: Path) -> Work:
    return lambda: exactsink.limit(matrix, matrix=True, digits=12).N_star.to_numpy()


def saved_audit(matrix: Matrix, folder: Path) -> Work:
    x, y = bare_loop(matrix)
    np.save(folder / "result.npy", x[:, np.newaxis] * matrix * y)

    def work() -> None:
        assert not exactsink.audit(problems=[matrix], result=folder / "result.npy").wrong

    return work


@dataclass(frozen=True)
class Job:
    name: str
    draw: Callable[[int], Matrix]
    prepare: Callable[[Matrix, Path], Work]
    entries: int
    most_entries: int


JOBS = [
    Job("headline check, 100 iterations, dense", dense, headline_check, 10**6, 4000**2),
    Job("headline check, 100 iterations, sparse", sparse, headline_check, 550_000, 10**7),
    Job("N* to 12 digits, dense", dense, limit_matrix, 10**6, 4000**2),
    Job("audit of a saved result, dense", dense, saved_audit, 10**6, 4000**2),
]


def measure(job: Job, entries: int) -> str:
    with tempfile.TemporaryDirectory() as folder:
        job.prepare(job.draw(WARMING_ENTRIES), Path(folder))()
        matrix = job.draw(entries)
        work = job.prepare(matrix, Path(folder))
        unit = statistics.median(seconds(lambda: bare_loop(matrix)) for _ in range(REPEATS))
        first, peak = seconds(work), peak_megabytes()
        time = statistics.median([first, *(seconds(work) for _ in range(REPEATS - 1 if first < 5 else 0))])
    return f"| {job.name} | {entries:,} | {time:.2f} s | {unit:.3f} s | {time / unit:.1f} | {peak:,.0f} MB |"


def measure_explain(number_format: str) -> str:
    import pandas

    def explain(table: Path) -> None:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            try:
                command_line(["explain", str(table), "-o", str(table.with_name("balanced.csv"))])
            except SystemExit as ended:
                assert not ended.code, f"explain ended with exit code {ended.code}"

    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "table.csv"
        for entries in (WARMING_ENTRIES, 10**6):
            np.savetxt(table, dense(entries), fmt=number_format, delimiter=",")
            time, peak = seconds(lambda: explain(table)), peak_megabytes()
        peer = statistics.median(seconds(lambda: pandas.read_csv(table, header=None)) for _ in range(REPEATS))
    return f"| `{number_format}` | {time:.2f} s | {peer:.3f} s | {time / peer:.0f} | {peak:,.0f} MB |"


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--once", action="store_true")
    parser.add_argument("--largest", action="store_true")
    options = parser.parse_args()
    print("| job | entries | time | unit | units | peak memory |\n| --- | --- | --- | --- | --- | --- |")
    for job in JOBS:
        if all(word in job.name for word in options.words):
            usual = [job.entries] if options.once else [job.entries, 10 * job.entries]
            for entries in [job.most_entries] if options.largest else usual:
                print(in_new_process(measure, job, entries), flush=True)
    if not options.largest and all(word in "explain" for word in options.words):
        print("\n| numbers | `explain -o` | `pandas.read_csv` | ratio | peak memory |\n| --- | --- | --- | --- | --- |")
        for number_format in ("%.4f", "%.17g"):
            print(in_new_process(measure_explain, number_format), flush=True)


if __name__ == "__main__":
    main()
