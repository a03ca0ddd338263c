"""The route for a modest graph whose strongly connected components are all small.

Floyd-Warshall closes each component. In reverse topological order, the rest of a vertex's row is
then a minimum over finished rows. With no probe and no plan, this has next to no fixed cost.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Matrix, Vertices
from fwbench.algorithms.fast.direct.small import closed
from fwbench.algorithms.fast.planning.costs import ROW_ENTRY
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.algorithms.routines.connectivity import strong_components
from fwbench.runtime.compiled import inlined, kernel

Numbers = NDArray[np.int32]

# A component stays in the cache, and Floyd-Warshall skips much of it. So this many of its
# relaxations count as one in the result.
_CACHED, _LARGEST = 6, 400

# A list is kept while it holds at most one vertex in so many, as its entries take so much longer.
_LISTED = 8

# More nanoseconds than these would keep Ctrl-C waiting.
_LONGEST = 1e8


class _Rows(NamedTuple):
    """The result, and a list of what each component reaches. A list that is full is of no use."""

    whole: Matrix
    columns: NDArray[np.uint16]
    counts: NDArray[np.uint64]


def route(edges: Adjacency, to_beat: float) -> Callable[[Matrix], None] | None:
    """What fills the matrix, of up to 65,536 vertices, unless that may cost over `to_beat`."""
    component, most = strong_components(edges), min(to_beat, _LONGEST) / ROW_ENTRY
    sizes = np.bincount(component)
    largest = int(sizes.max(initial=0))
    if largest > _LARGEST or largest**3 > _CACHED * most:
        return None
    # Pivots with few edges go first, as few vertices then reach them.
    degrees = np.diff(edges.first).astype(np.uint16)
    order = np.lexsort((degrees, component.astype(np.uint16))).astype(np.uint32)
    if not _is_quick(edges, component, sizes, order, most):
        return None
    return partial(_fill, edges, component, sizes, order)


@kernel
def _is_quick(
    edges: Adjacency, component: Numbers, sizes: NDArray[np.intp], order: Vertices, most: float
) -> bool:
    first, ends, _ = edges
    n, total = len(order), 0
    # An upper bound on the vertices that each component reaches.
    reach = sizes.copy()
    for u in order:
        c = component[u]
        total += sizes[c] ** 2 // _CACHED
        for edge in range(first[u], first[u + 1]):
            if component[ends[edge]] != c:
                onward = reach[component[ends[edge]]]
                reach[c] = min(reach[c] + onward, n)
                total += sizes[c] * min(_LISTED * onward, n)
        if total > most:
            return False
    return True


@kernel
def _fill(
    edges: Adjacency, component: Numbers, sizes: NDArray[np.intp], order: Vertices, whole: Matrix
) -> None:
    first, ends, weights = edges
    n, count, start = len(order), len(sizes), 0
    rows = _Rows(whole, np.empty((count, n // _LISTED + 1), np.uint16), np.zeros(count, np.uint64))
    place, alone = np.empty(n, np.uint32), np.zeros((1, 1))
    # The edges that leave the current component, and their tails' places in it.
    exits, tails = np.empty(len(ends), np.uint64), np.empty(len(ends), np.uint32)
    for c, size in enumerate(sizes):
        members, leaving, start = order[start : start + size], 0, start + size
        for i, u in enumerate(members):
            place[u] = i
            for edge in range(first[u], first[u + 1]):
                exits[leaving], tails[leaving] = edge, i
                leaving += component[ends[edge]] != c
        block = _within(edges, component, members, place) if size > 1 else alone
        _list_members(rows, c, members)
        for i, u in enumerate(members):
            row = whole[u]
            for column in range(n):
                row[column] = np.inf
            for j, v in enumerate(members):
                row[v] = block[i, j]
            for at in range(leaving):
                v, length = ends[exits[at]], block[i, tails[at]] + weights[exits[at]]
                if length < row[v]:
                    # All members reach the same vertices, so only the first lists them.
                    _relax(rows, row, length, v, component[v], c if i == 0 else -1)


@kernel
def _within(edges: Adjacency, component: Numbers, members: Vertices, place: Vertices) -> Matrix:
    """The distances among a component's members, each of which has its `place` in them."""
    first, ends, weights = edges
    block = np.full((len(members), len(members)), np.inf)
    for i, u in enumerate(members):
        for edge in range(first[u], first[u + 1]):
            if component[ends[edge]] == component[u]:
                block[i, place[ends[edge]]] = weights[edge]
        block[i, i] = 0.0
    return closed(block)


@inlined
def _list_members(rows: _Rows, c: int, members: Vertices) -> None:
    rows.counts[c] = len(members)
    for at in range(min(len(members), rows.columns.shape[1])):
        rows.columns[c, at] = members[at]


@inlined
def _relax(rows: _Rows, row: Floats, length: float, v: int, of_v: int, lister: int) -> None:
    """Lower `row` by the paths that go this far to v. New columns join the list of `lister`."""
    whole, columns, counts = rows
    onward, room = whole[v], np.uint64(columns.shape[1])
    if counts[of_v] >= room:
        for column in range(len(row)):
            through, old = length + onward[column], row[column]
            row[column] = through if through < old else old
        if lister >= 0:
            counts[lister] = room
        return
    for at in range(counts[of_v]):
        column = columns[of_v, at]
        through, old = length + onward[column], row[column]
        row[column] = through if through < old else old
        if lister >= 0:
            # Writing first and counting after needs no branch.
            columns[lister, min(counts[lister], room - np.uint64(1))] = column
            counts[lister] += np.uint64(old == np.inf)
