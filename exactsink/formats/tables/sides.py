"""Which end of each edge is the row, in a list where some names stand in both columns."""

from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from exactsink.arithmetic.rationals import Indices, Mask
from exactsink.errors import InputError
from exactsink.formats.options import Options
from exactsink.wording import counted, quoted

_AS_WRITTEN = "--long to take the first name of each line as the row"


class Ends(Enum):
    """What the file shows about the two ends of its lines."""

    DISTINCT = "they mean different things, like origin and destination, or are numbered apart"
    UNKNOWN = "nothing"
    NODES = "they are nodes of one graph"
    DIRECTED = "they are nodes of one directed graph"


@dataclass(frozen=True)
class Sides:
    rows: list[str]
    cols: list[str]
    # Whether every name is a row and a column, as in an adjacency matrix.
    is_square: bool = False
    assumptions: tuple[str, ...] = ()


def settle_sides(first: list[str], second: list[str], ends: Ends, options: Options) -> Sides:
    shared = set(first) & set(second)
    as_written = Sides(first, second, is_square=options.mirror)
    if not shared or options.mirror:
        return as_written
    pairs = set(zip(first, second, strict=True))
    is_one_way = not any((b, a) in pairs for a, b in pairs if a != b)
    is_simple = is_one_way and not any(a == b for a, b in pairs)
    is_told = options.long or bool(options.columns)
    if options.undirected or (is_simple and ends in (Ends.UNKNOWN, Ends.NODES)):
        colouring = _colour(first, second)
        if colouring is None and (options.undirected or (ends is Ends.NODES and not is_told)):
            raise InputError(
                f"the graph is not bipartite. Use --mirror for its symmetric adjacency matrix, or {_AS_WRITTEN}."
            )
        if colouring is not None:
            return _of_bipartite_graph(as_written, *colouring, ends, options, is_told)
    notes = []
    is_square = ends is Ends.DIRECTED or (ends is Ends.NODES and not is_told)
    if is_square:
        notes.append("Names stand in both columns, so the graph was read as directed: each node is a row and a column.")
    if is_one_way and ends is not Ends.DIRECTED and _may_be_triangle(pairs, shared):
        notes.append("No pair is listed both ways. If this is one triangle of a symmetric matrix, use --mirror.")
    return Sides(first, second, is_square, tuple(notes))


def _of_bipartite_graph(sides: Sides, turned: Mask, parts: int, ends: Ends, options: Options, is_told: bool) -> Sides:
    """A bipartite graph whose edges are not all written from the same side."""
    if not options.undirected:
        undirected = "--undirected to find the two sides from the edges"
        if is_told:
            note = f"Some names were read as both a row and a column, though the graph is bipartite. Use {undirected}."
            return replace(sides, assumptions=(note,))
        if ends is Ends.UNKNOWN or parts > 1:
            raise InputError(
                "some names stand in both columns, so the sides of the graph are ambiguous. It can be read\n"
                f"  as an undirected bipartite graph: use {undirected}\n  as it is written: use {_AS_WRITTEN}"
            )
    edges = [(b, a) if turn else (a, b) for a, b, turn in zip(sides.rows, sides.cols, turned.tolist(), strict=True)]
    others = ", and in each unconnected part that of its first node" if parts > 1 else ""
    note = (
        f"The graph was read as undirected, with {counted(int(turned.sum()), 'edge')} turned round. "
        f"The rows are the side of {quoted(sides.rows[0])}{others}. Use {_AS_WRITTEN}."
    )
    return Sides([a for a, _ in edges], [b for _, b in edges], assumptions=(note,))


def _colour(first: list[str], second: list[str]) -> tuple[Mask, int] | None:
    """Which edges run against the first edge of their part, and the number of parts; None if there is an odd cycle.

    Give each node an even and an odd copy, and let edges change the parity. An odd cycle joins the two copies.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    number = {name: index for index, name in enumerate(dict.fromkeys([*first, *second]))}
    n = len(number)
    u: Indices = np.array([number[name] for name in first])
    v: Indices = np.array([number[name] for name in second])
    cover = coo_array((np.ones(2 * len(u)), (np.append(u, u + n), np.append(v + n, v))), shape=(2 * n, 2 * n))
    component = connected_components(cover, directed=False)[1]
    even, odd = component[u], component[u + n]
    if np.any(even == odd):
        return None
    _, first_edge, part = np.unique(np.minimum(even, odd), return_index=True, return_inverse=True)
    return even != even[first_edge][part], len(first_edge)


def _may_be_triangle(pairs: set[tuple[str, str]], shared: set[str]) -> bool:
    apart = [(a, b) for a, b in pairs if a != b]
    if all(a.isdecimal() and b.isdecimal() for a, b in apart):
        return len({(len(a), a) < (len(b), b) for a, b in apart}) == 1
    return len(apart) > 1 and 2 * len(shared) >= len({a for a, _ in pairs})
