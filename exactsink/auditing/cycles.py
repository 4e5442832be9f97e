"""A witness that no x and y put x_i y_j between given bounds on every entry."""

import math

import gmpy2
import numpy as np

from exactsink.arithmetic.rationals import ONE, Indices, Objects
from exactsink.problem.entries import Entries

_MOST_ROUNDS = 300


def inconsistent_cycle(entries: Entries, low: Objects, high: Objects) -> Indices | None:
    """Entries around a cycle on which the product of every other `high` is below that of the other `low`s.

    Around a cycle the x_i y_j of odd and even entries have equal products. Bellman-Ford in doubles
    proposes the cycle, and exact arithmetic confirms it.
    """
    n, nodes = entries.shape[0], sum(entries.shape)
    bounded = np.flatnonzero(low > 0)
    entry = np.concatenate([np.arange(len(high)), bounded])
    tail = np.concatenate([entries.col + n, entries.row[bounded]])
    head = np.concatenate([entries.row, entries.col[bounded] + n])
    factors = np.concatenate([high, ONE / low[bounded]])
    weights = np.array([float(gmpy2.log(factor)) for factor in factors])
    distance, entered_by = np.zeros(nodes), np.full(nodes, -1)
    for _ in range(min(2 * nodes + 2, _MOST_ROUNDS)):
        offers, shorter = distance[tail] + weights, distance.copy()
        np.minimum.at(shorter, head, offers)
        taken = np.flatnonzero((offers == shorter[head]) & (offers < distance[head]))
        if not len(taken):
            return None
        distance, entered_by[head[taken]] = shorter, taken
        arcs = _cycle_behind(int(head[taken[0]]), entered_by, tail)
        if arcs and math.prod(factors[arcs]) < 1:
            return entry[arcs]
    return None


def _cycle_behind(node: int, entered_by: Indices, tail: Indices) -> list[int]:
    arcs: list[int] = []
    seen: dict[int, int] = {}
    while node not in seen:
        if entered_by[node] < 0:
            return []
        seen[node] = len(arcs)
        arcs.append(int(entered_by[node]))
        node = int(tail[arcs[-1]])
    return arcs[seen[node] :]
