"""The route for a small graph whose strongly connected components are all small.

Floyd-Warshall closes each component. In reverse topological order, the rest of a vertex's row is
then a minimum over finished rows. With no probe and no plan, this has next to no fixed cost.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Matrix, Vertices
from fwbench.algorithms.fast.direct.small import closed
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.algorithms.routines.connectivity import strong_components
from fwbench.runtime.compiled import inlined, kernel

Numbers = NDArray[np.int32]

# A component stays in the cache, so this many of its relaxations count as one in the result.
_CACHED = 3

# A row is listed while at most one entry in so many is finite.
_LISTED = 8


class _Rows(NamedTuple):
    """The result, and each row's finite columns. A list that is full is of no use."""

    whole: Matrix
    columns: NDArray[np.uint16]
    counts: NDArray[np.uint64]


def solve(edges: Adjacency, most: float) -> Matrix | None:
    """All distances among up to 65,536 vertices, unless that could take over `most` relaxations."""
    component = strong_components(edges)
    largest = int(np.bincount(component).max(initial=0))
    if largest**3 > _CACHED * most or not _is_quick(edges, component, most):
        return None
    whole = np.empty((edges.n, edges.n))
    _fill(edges, component, whole)
    return whole


@kernel
def _is_quick(edges: Adjacency, component: Numbers, most: float) -> bool:
    first, ends, _ = edges
    n = len(component)
    size, total = np.zeros(n, np.int64), 0
    for number in component:
        size[number] += 1
    for u in range(n):
        members, leaving = size[component[u]], 0
        for edge in range(first[u], first[u + 1]):
            leaving += component[ends[edge]] != component[u]
        total += members**2 // _CACHED + n * (leaving + members - 1 if leaving else 0)
        if total > most:
            return False
    return True


@kernel
def _fill(edges: Adjacency, component: Numbers, whole: Matrix) -> None:
    n = len(component)
    rows = _Rows(whole, np.empty((n, n // _LISTED + 1), np.uint16), np.zeros(n, np.uint64))
    # Each component's vertices, as a linked list.
    head, following = np.full(n, -1, np.int32), np.empty(n, np.int32)
    for vertex in range(n):
        following[vertex], head[component[vertex]] = head[component[vertex]], vertex
    listed, place = np.empty(n, np.uint32), np.empty(n, np.uint32)
    leaves, alone = np.empty(n, np.bool_), np.zeros((1, 1))
    for v in head:
        size = 0
        while v >= 0:
            listed[size], place[v] = v, size
            size, v = size + 1, following[v]
        members = listed[:size]
        block = _within(edges, component, members, place) if size > 1 else alone
        for i, u in enumerate(members):
            leaves[i] = _start_row(edges, component, u, members, block[i], rows)
        for j, last in enumerate(members):
            if leaves[j]:
                for i, u in enumerate(members):
                    if i != j:
                        _relax(rows, u, block[i, j], last)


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
def _start_row(
    edges: Adjacency, component: Numbers, u: int, members: Vertices, to_members: Floats, rows: _Rows
) -> bool:
    """The paths that stay in u's component or leave it at once. Returns whether any leave."""
    first, ends, weights = edges
    row, leaves = rows.whole[u], False
    for column in range(len(row)):
        row[column] = np.inf
    for at, v in enumerate(members):
        _lower(rows, u, v, to_members[at])
    for edge in range(first[u], first[u + 1]):
        if component[ends[edge]] != component[u]:
            _relax(rows, u, weights[edge], ends[edge])
            leaves = True
    return leaves


@inlined
def _relax(rows: _Rows, u: int, length: float, v: int) -> None:
    """Lower the row of u by the paths that go this far to v, and on from there."""
    whole, columns, counts = rows
    if counts[v] < columns.shape[1]:
        for at in range(counts[v]):
            _lower(rows, u, columns[v, at], length + whole[v, columns[v, at]])
        return
    row, onward, counts[u] = whole[u], whole[v], counts[v]
    for column in range(len(row)):
        through, old = length + onward[column], row[column]
        row[column] = through if through < old else old


@inlined
def _lower(rows: _Rows, u: int, column: int, length: float) -> None:
    whole, columns, counts = rows
    old = whole[u, column]
    # Writing first and counting after needs no branch.
    columns[u, min(counts[u], np.uint64(columns.shape[1] - 1))] = column
    counts[u] += np.uint64(old == np.inf)
    whole[u, column] = length if length < old else old
