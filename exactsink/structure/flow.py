"""Exact maximum flow from rows to columns, by Dinic's algorithm.

Capacities are Python integers of any size, which no library solver takes. The result is not
trusted: structure/verification.py checks every flow that a verdict rests on.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from exactsink.arithmetic.rationals import Mask, Objects
from exactsink.problem.core import Pattern

# Below this many entries, loading the compiled solver takes longer than interpreting it.
COMPILE_FROM = 100_000


def maximum_flow(pattern: Pattern, supply: Objects, demand: Objects, compiled: bool = False) -> tuple[Objects, Mask]:
    """The flow on each entry, and the rows still reachable from unused supply (the least minimum cut)."""
    n, m, size = pattern.n, pattern.m, len(pattern.row)
    place = np.empty(size, dtype=np.int32)
    place[pattern.by_col] = np.arange(size, dtype=np.int32)
    # The searches are bound by memory, so indices are short and the flow is kept in column order.
    graph = pattern.row_starts, pattern.col, place, pattern.col_starts, pattern.row[pattern.by_col]
    arrays: list[Any] = [
        *(indices.astype(np.int32, copy=False) for indices in graph),
        supply.copy(), demand.copy(), np.zeros(size, dtype=supply.dtype),
        *(np.zeros(length, dtype=np.int32) for length in (n, m, n, m, n + 1, n + 1)),
    ]  # fmt: skip
    if compiled and supply.dtype == np.int64 and (solve := _compiled_dinic()) is not None:
        solve(*arrays)
    else:
        arrays = [array.tolist() for array in arrays]
        _dinic(*arrays)
    return np.asarray(arrays[7], dtype=supply.dtype)[place], np.asarray(arrays[8]) >= 0


def northwest_corner(supply: Objects, demand: Objects) -> Objects:
    """A flow on the full pattern that uses fewer than n + m entries, for equal totals.

    Supplies and demands are each laid end to end. An entry carries what its row and its column have in common.
    """
    row_ends, col_ends = np.cumsum(supply), np.cumsum(demand)
    ends = np.union1d(row_ends, col_ends)
    flow = np.zeros((len(supply), len(demand)), dtype=supply.dtype)
    flow[np.searchsorted(row_ends, ends), np.searchsorted(col_ends, ends)] = np.diff(ends, prepend=0)
    return flow.ravel()


@cache
def _compiled_dinic() -> Callable[..., None] | None:
    from exactsink.arithmetic.compiling import CAN_COMPILE, compiled

    return compiled(_dinic) if CAN_COMPILE else None


def _dinic(
    row_starts: list[int], col: list[int], place: list[int], col_starts: list[int], row_by_col: list[int],
    supply: list[int], demand: list[int], flow: list[int],
    row_level: list[int], col_level: list[int], row_arc: list[int], col_arc: list[int],
    queue: list[int], path: list[int],
) -> None:  # fmt: skip
    """Works in place on lists or arrays, so that Python and numba run the same source."""
    n, m = len(supply), len(demand)
    while True:
        queued = 0
        for i in range(n):
            row_arc[i], row_level[i] = row_starts[i], -1
            if supply[i] > 0:
                row_level[i], queue[queued] = 0, i
                queued += 1
        for j in range(m):
            col_arc[j], col_level[j] = col_starts[j], -1
        sources, visited, can_augment = queued, 0, False
        while visited < queued:
            i = queue[visited]
            visited += 1
            for e in range(row_starts[i], row_starts[i + 1]):
                j = col[e]
                if col_level[j] < 0:
                    col_level[j] = row_level[i]
                    can_augment = can_augment or demand[j] > 0
                    for at in range(col_starts[j], col_starts[j + 1]):
                        if flow[at] > 0 and row_level[row_by_col[at]] < 0:
                            row_level[row_by_col[at]], queue[queued] = row_level[i] + 1, row_by_col[at]
                            queued += 1
        if not can_augment:
            return

        # A path is its rows; the current arcs give the entries between them.
        for source in queue[:sources]:
            depth, path[0] = 0, source
            while depth >= 0 and supply[source] > 0:
                i = path[depth]
                e, end = row_arc[i], row_starts[i + 1]
                while e < end and col_level[col[e]] != depth:
                    e += 1
                row_arc[i] = e
                if e == end:
                    row_level[i] = -1
                    depth -= 1
                    continue
                j = col[e]
                if demand[j] > 0:
                    amount = min(supply[source], demand[j])
                    for step in range(depth):
                        amount = min(amount, flow[col_arc[col[row_arc[path[step]]]]])
                    supply[source] -= amount
                    demand[j] -= amount
                    flow[place[e]] += amount
                    for step in range(depth):
                        forward = row_arc[path[step]]
                        flow[place[forward]] += amount
                        flow[col_arc[col[forward]]] -= amount
                    depth = 0
                    continue
                at, end = col_arc[j], col_starts[j + 1]
                while at < end and not (flow[at] > 0 and row_level[row_by_col[at]] == depth + 1):
                    at += 1
                col_arc[j] = at
                if at == end:
                    col_level[j] = -1
                else:
                    depth += 1
                    path[depth] = row_by_col[at]
