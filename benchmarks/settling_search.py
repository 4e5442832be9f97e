"""A search for graphs on which sorting the marginals settles late.

    python benchmarks/settling_search.py [STEPS]

anneals from the slow families, in doubles and with a fixed seed. Only the winners' settling times are proved.
"""

import sys

import numba
import numpy as np
from settling import SMALLEST_FORK, forked_staircases, paths, settling_time

import exactsink
from exactsink.structure.decomposition import decompose

SIZES = (8, 10, 14, 20, 32)
TEMPERATURE = 0.03


@numba.njit
def last_wrong_iteration(row, col, block):
    """Stops once the order has been right for long. Rows that doubles cannot tell apart count as right."""
    n, entries, last_wrong, k = len(block), np.ones(len(row)), -1, 0
    while k < 2 * n * n + 2 * last_wrong:
        entries /= np.bincount(col, entries)[col]
        p = np.bincount(row, entries)
        lowest, highest = np.full(block.max() + 1, np.inf), np.zeros(block.max() + 1)
        for at in range(n):
            lowest[block[at]], highest[block[at]] = min(lowest[block[at]], p[at]), max(highest[block[at]], p[at])
        if np.any(highest[1:] > lowest[:-1] + 1e-13):
            last_wrong = k
        entries = np.maximum(entries / p[row], 1e-200)  # subnormal numbers are slow
        k += 1
    return last_wrong


def estimate(matrix):
    return last_wrong_iteration(*np.nonzero(matrix), decompose(exactsink.Problem(matrix).core).row_block) + 1


def changed(matrix, random):
    """With one or two edges added, removed or moved."""
    matrix, n = matrix.copy(), len(matrix)
    for _ in range(random.integers(1, 3)):
        i, j = random.choice(np.argwhere(matrix))
        other_row, other_col = random.integers(n, size=2)
        match random.integers(5):
            case 0:
                matrix[other_row, other_col] = 1
            case 1:
                matrix[i, j] = 0
            case 2:
                matrix[i, j], matrix[i, other_col] = 0, 1
            case 3:
                matrix[i, j], matrix[other_row, j] = 0, 1
            case 4:  # a shortcut past a path of three edges, which makes the graph locally denser
                neighbour = random.choice(np.flatnonzero(matrix[:, j]))
                matrix[i, random.choice(np.flatnonzero(matrix[neighbour]))] = 1
    return matrix


def anneal(matrix, steps):
    random = np.random.default_rng(1)
    best, best_time = matrix, estimate(matrix)
    current_time = best_time
    for _ in range(steps):
        candidate = changed(matrix, random)
        if not (candidate.any(axis=0).all() and candidate.any(axis=1).all()):
            continue
        time = estimate(candidate)
        if time >= current_time * random.random() ** TEMPERATURE:
            matrix, current_time = candidate, time
        if time > best_time:
            best, best_time = candidate, time
    return best


def start_for(n):
    if n < 14:
        return np.eye(n, dtype=int)
    problem = forked_staircases(n) if n >= SMALLEST_FORK else paths(n)
    return np.array(problem.matrix.tolist(), dtype=int)


def main(steps):
    for n in SIZES:
        winner = anneal(start_for(n), steps)
        k = settling_time(winner)
        print(f"n = {n}: settles at {k:,}, which is {k / n**3:.4f} n³. The columns of each row, from 0:")
        print("  " + "; ".join(" ".join(map(str, np.flatnonzero(row))) for row in winner), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20_000)
