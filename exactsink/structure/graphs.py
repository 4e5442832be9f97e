"""Small graph routines on a pattern. Rows are nodes 0 to n-1, and columns follow them."""

from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_array

from exactsink.arithmetic.rationals import Indices, Mask, Objects
from exactsink.problem.core import Pattern


def group_sums(values: Objects, group: Indices, groups: int) -> Objects:
    sums = np.zeros(groups, dtype=values.dtype)
    np.add.at(sums, group, values)
    return sums


def members(group: Indices, groups: int) -> list[Indices]:
    """The positions in each group, in rising order."""
    order = np.argsort(group, kind="stable")
    ends = np.cumsum(np.bincount(group, minlength=groups)).tolist()
    return [order[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def residual_arcs(pattern: Pattern, flow: Objects, kept: Mask) -> tuple[Indices, Indices]:
    """Tails and heads: row to column along every kept entry, and back where it carries flow."""
    row, col = pattern.row[kept], pattern.col[kept] + pattern.n
    carries = np.flatnonzero(flow[kept])
    return np.concatenate([row, col[carries]]), np.concatenate([col, row[carries]])


def strong_components(tail: Indices, head: Indices, nodes: int) -> tuple[int, Indices]:
    if not nodes:
        return 0, np.zeros(0, dtype=np.intp)
    count, component = csgraph.connected_components(_graph(tail, head, nodes), connection="strong")
    return int(count), component.astype(np.intp)


def reaches_all(tail: Indices, head: Indices, nodes: int, roots: Indices) -> bool:
    return len(_search(tail, head, nodes, roots)[0]) == nodes + 1


def search_tree(tail: Indices, head: Indices, nodes: int, roots: Indices) -> list[tuple[int, int]]:
    """Each node reached from the roots, nearest first, with the arc by which it was reached."""
    order, parent = _search(tail, head, nodes, roots)
    arc = {ends: at for at, ends in enumerate(zip(tail.tolist(), head.tolist(), strict=True))}
    return [(node, arc[parent[node], node]) for node in order[1:].tolist() if parent[node] != nodes]


def _search(tail: Indices, head: Indices, nodes: int, roots: Indices) -> Any:
    """Breadth first, from one more node that leads to all the roots."""
    start = np.full(len(roots), nodes)
    return csgraph.breadth_first_order(
        _graph(np.concatenate([tail, start]), np.concatenate([head, roots]), nodes + 1), nodes
    )


def maximum_matching(pattern: Pattern) -> Indices:
    """Each row's column in a maximum matching, or -1. SciPy finds it, apart from our own flows."""
    graph = _graph(pattern.row, pattern.col, max(pattern.n, pattern.m))
    return csgraph.maximum_bipartite_matching(graph, perm_type="column")[: pattern.n].astype(np.intp)


def _graph(tail: Indices, head: Indices, nodes: int) -> Any:
    order = np.sort(tail * nodes + head)
    starts = np.zeros(nodes + 1, dtype=np.int32)
    np.cumsum(np.bincount(tail, minlength=nodes), out=starts[1:])
    return csr_array((np.ones(len(tail)), (order % nodes).astype(np.int32), starts), shape=(nodes, nodes))


def spanning_tree(pattern: Pattern) -> tuple[list[tuple[int, int, int]], Mask]:
    """For a connected pattern: (node, parent, entry) with parents first, and the entries on no cycle."""
    n = pattern.n
    arcs: list[list[tuple[int, int]]] = [[] for _ in range(n + pattern.m)]
    for entry, (i, j) in enumerate(zip(pattern.row.tolist(), pattern.col.tolist(), strict=True)):
        arcs[i].append((n + j, entry))
        arcs[n + j].append((i, entry))
    tree: list[tuple[int, int, int]] = []
    depth, highest = [-1] * len(arcs), [0] * len(arcs)
    is_bridge = np.zeros(len(pattern.row), dtype=bool)
    depth[0], stack = 0, [(0, -1, iter(arcs[0]))]
    while stack:
        node, entered_by, remaining = stack[-1]
        for other, entry in remaining:
            if depth[other] < 0:
                depth[other] = highest[other] = len(stack)
                tree.append((other, node, entry))
                stack.append((other, entry, iter(arcs[other])))
                break
            if entry != entered_by and depth[other] < highest[node]:
                highest[node] = depth[other]
        else:
            stack.pop()
            if stack:
                parent = stack[-1][0]
                is_bridge[entered_by] = highest[node] > depth[parent]
                highest[parent] = min(highest[parent], highest[node])
    return tree, is_bridge
