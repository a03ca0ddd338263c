"""An order of the vertices in which each strip's worth of sources lies together, as a patch."""

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Vertices
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import inlined, kernel


def places_in_patches(edges: Adjacency, sources: Vertices, lanes: int) -> Vertices:
    """Each vertex's place in that order."""
    return _places(edges, np.bincount(sources, minlength=edges.n), lanes).view(np.uint32)


@kernel
def _places(edges: Adjacency, sources_at: NDArray[np.intp], lanes: int) -> NDArray[np.int32]:
    """A patch grows breadth first, and the next starts beside the oldest."""
    n = len(sources_at)
    place, order, unread = np.full(n, -1, np.int32), np.empty(n, np.uint32), edges.first.copy()
    in_patch = oldest = lowest = held = 0
    for placed in range(n):
        v, in_patch = _next_beside(edges, unread, place, order, in_patch, placed)
        if v < 0:
            v, oldest = _next_beside(edges, unread, place, order, oldest, placed)
        if v < 0:
            while place[lowest] >= 0:
                lowest += 1
            v = lowest
        order[placed], place[v] = v, placed
        held += sources_at[v]
        if held >= lanes:
            held, in_patch = held % lanes, placed + 1
    return place


@inlined
def _next_beside(
    edges: Adjacency,
    unread: NDArray[np.uint64],
    place: NDArray[np.int32],
    order: Vertices,
    start: int,
    stop: int,
) -> tuple[int, int]:
    """The first unplaced neighbour of ``order[start:stop]``, or -1, and where to go on looking."""
    for at in range(start, stop):
        u = order[at]
        for edge in range(unread[u], edges.first[u + 1]):
            unread[u] = edge
            if place[edges.ends[edge]] < 0:
                return int(np.int64(edges.ends[edge])), at
    return -1, stop
