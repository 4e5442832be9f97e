"""Exact maximum flow from rows to columns, by Dinic's algorithm.

Capacities are Python integers of any size, which no library solver takes. The result is not
trusted: structure/verification.py checks every flow that a verdict rests on.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from exactsink.arithmetic.rationals import Mask, Objects
from exactsink.problem.core import Pattern

# Below this many entries, loading the compiled solver takes longer than interpreting it.
COMPILE_FROM = 100_000
# Longer capacities would take so many compiled rounds that one interpreted run is quicker.
_MOST_SCALED_BITS = 400


def maximum_flow(pattern: Pattern, supply: Objects, demand: Objects, compiled: bool = False) -> tuple[Objects, Mask]:
    """The flow on each entry, and the rows still reachable from unused supply (the least minimum cut)."""
    size = len(pattern.row)
    place = np.empty(size, dtype=np.int32)
    place[pattern.by_col] = np.arange(size, dtype=np.int32)
    # The searches are bound by memory, so indices are short and the flow is kept in column order.
    indices = pattern.row_starts, pattern.col, place, pattern.col_starts, pattern.row[pattern.by_col]
    graph = [array.astype(np.int32, copy=False) for array in indices]
    solve = _compiled_dinic() if compiled else None
    if solve is not None and supply.dtype == np.int64:
        flow, scratch = np.zeros(size, dtype=np.int64), _scratch(pattern)
        solve(*graph, supply.copy(), demand.copy(), flow, *scratch)
        return flow[place], scratch[0] >= 0
    if solve is not None and supply.sum().bit_length() <= _MOST_SCALED_BITS:
        flow, is_reached = _by_scaling(pattern, partial(solve, *graph), supply, demand)
        return flow[place], is_reached
    amounts, lists = [0] * size, [array.tolist() for array in _scratch(pattern)]
    interpreted: Callable[..., None] = _dinic
    interpreted(*(array.tolist() for array in (*graph, supply, demand)), amounts, *lists)
    return np.array(amounts, dtype=supply.dtype)[place], np.array(lists[0]) >= 0


def _scratch(pattern: Pattern) -> list[NDArray[np.int32]]:
    """The first holds each row's level, which ends as -1 where the row is not reached."""
    n, m = pattern.n, pattern.m
    return [np.zeros(length, dtype=np.int32) for length in (n, m, n, m, n + 1, n + 1)]


def _by_scaling(pattern: Pattern, solve: Callable[..., None], supply: Objects, demand: Objects) -> tuple[Objects, Mask]:
    """Long capacities in the compiled solver: each round sends the leading 60 bits of what may still flow.

    A round leaves less than one of its units on each arc of a cut, which bounds what the next can send.
    """
    row, col = pattern.row[pattern.by_col], pattern.col[pattern.by_col]
    supply, demand, flow = supply.copy(), demand.copy(), np.zeros(len(row), dtype=object)
    is_used, most = np.zeros(len(row), dtype=bool), supply.sum()
    while True:
        shift, scratch = max(most.bit_length() - 60, 0), _scratch(pattern)
        before = np.zeros(len(row), dtype=np.int64)
        before[is_used] = _leading(flow[is_used], shift)
        after = before.copy()
        solve(_leading(supply, shift), _leading(demand, shift), after, *scratch)
        changed = np.flatnonzero(after != before)
        change = (after[changed] - before[changed]).astype(object) << shift
        flow[changed] += change
        if not shift:
            return flow, scratch[0] >= 0
        np.subtract.at(supply, row[changed], change)
        np.subtract.at(demand, col[changed], change)
        is_used[changed] = True
        most = (pattern.n + pattern.m + int(is_used.sum())) << shift


def _leading(capacities: Objects, shift: int) -> NDArray[np.int64]:
    """The cap is more than a round can send, so it is never reached."""
    return np.array(np.minimum(capacities >> shift, 2**61), dtype=np.int64)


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
