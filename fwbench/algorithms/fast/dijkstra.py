"""Dijkstra's algorithm that can stop early, and costs only what it reaches.

It serves the planner's probes, the order of the sweeps, and the route by plain searches. With
negative weights it still lists all that is reachable, but its distances are only estimates.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Vertices
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.algorithms.routines.heap import Heap, empty_heap, extract_min, sift_up
from fwbench.runtime.compiled import borrowing, inlined

# Settling a vertex counts as this many steps; following an edge is one.
VERTEX_STEPS = 12


class Search(NamedTuple):
    """Working memory, for one search after another."""

    distance: Floats  # finite for the settled vertices only
    settled: Vertices  # in order of distance
    hops: NDArray[np.uint32]
    heap: Heap
    wanted: NDArray[np.bool_]  # the vertices that `explore` counts towards `missing`


def new_search(n: int) -> Search:
    settled, hops = np.empty((2, n), np.uint32)
    return Search(np.full(n, np.inf), settled, hops, empty_heap(n), np.zeros(n, np.bool_))


@inlined
def explore(
    edges: Adjacency, search: Search, sources: Vertices, cutoff: float, missing: int, most: float
) -> tuple[int, int]:
    """Settle vertices from the nearest of `sources`. Returns their number, and the steps taken.

    It stops beyond `cutoff`, once `missing` wanted vertices are settled, or after `most` steps.
    """
    first, ends, weights = edges
    distance, settled, hops, heap, wanted = search
    size = count = steps = 0
    for source in sources:
        if distance[source] != 0:
            size, distance[source], hops[source] = size + 1, 0.0, 0
            sift_up(heap, size, source, 0.0)
    while size > 0 and missing > 0 and steps < most and heap.key_at[1] <= cutoff:
        u = settled[count] = extract_min(heap, size)
        size, count, missing = size - 1, count + 1, missing - wanted[u]
        steps += VERTEX_STEPS + int(np.int64(first[u + 1] - first[u]))
        to_u, further = distance[u], hops[u] + 1
        for edge in range(first[u], first[u + 1]):
            v, through_u = ends[edge], to_u + weights[edge]
            if through_u < distance[v] and through_u <= cutoff:
                place = heap.place_of[v]
                if distance[v] == np.inf:
                    size += 1
                    place = size
                if place > 0:
                    distance[v], hops[v] = through_u, further
                    sift_up(heap, place, v, through_u)
    for place in range(1, size + 1):
        v = heap.vertex_at[place]
        distance[v], heap.place_of[v] = np.inf, 0
    return count, steps


@inlined
def forget(search: Search, count: int) -> None:
    """Make `search` ready for another, after one that settled `count` vertices."""
    for at in range(count):
        search.distance[search.settled[at]] = np.inf


@borrowing
def explore_until_wanted(edges: Adjacency, search: Search, sources: Vertices) -> tuple[int, int]:
    """`explore` up to the first wanted vertex, if any, whatever `search` was used for before."""
    search.distance[:] = np.inf
    return explore(edges, search, sources, np.inf, 1, np.inf)
