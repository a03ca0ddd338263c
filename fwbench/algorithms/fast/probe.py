"""One-source searches that tell the planner what kind of graph it faces."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.adjacency import Adjacency
from fwbench.algorithms.compiled import kernel
from fwbench.algorithms.heap import empty_heap, extract_min, sift_up


class Probe(NamedTuple):
    """What a typical source reaches, how far away, and in how many hops."""

    vertices: int
    edges: int
    farthest: float
    hops: int


@kernel
def search(edges: Adjacency, source: int) -> tuple[NDArray[np.float64], Probe]:
    """Dijkstra. With negative weights it gives the lengths of real paths, if not the shortest."""
    first, ends, weights = edges
    n = len(first) - 1
    distance, hops = np.full(n, np.inf), np.zeros(n, np.int64)
    heap, size = empty_heap(n), 1
    distance[source] = 0.0
    sift_up(heap, size, source, 0.0)
    vertices, scanned, farthest, deepest = 0, 0, 0.0, 0
    while size > 0:
        u = extract_min(heap, size)
        size -= 1
        vertices, scanned = vertices + 1, scanned + np.int64(first[u + 1] - first[u])
        to_u, deepest = distance[u], max(deepest, hops[u])
        farthest = max(farthest, to_u)
        for edge in range(first[u], first[u + 1]):
            v, through_u = ends[edge], to_u + weights[edge]
            if through_u < distance[v]:
                place = heap.place_of[v]
                if distance[v] == np.inf:
                    size += 1
                    place = size
                if place > 0:
                    distance[v], hops[v] = through_u, hops[u] + 1
                    sift_up(heap, place, v, through_u)
    return distance, Probe(vertices, scanned, farthest, deepest)


def probe(edges: Adjacency, size: int) -> Probe:
    """The widest of up to three searches from among the vertices below `size`."""
    widest = Probe(0, 0, 0.0, 0)
    for source in (size // 2, size // 5, size * 4 // 5):
        if 2 * widest.vertices < size:
            widest = max(widest, search(edges, source)[1])
    return widest


@kernel
def weak_components(n: int, tails: NDArray[np.uint32], heads: NDArray[np.uint32]) -> NDArray:
    """For each vertex, the lowest vertex that it is connected to, ignoring direction."""
    root = np.arange(n)
    for edge in range(len(tails)):
        u, v = np.int64(tails[edge]), np.int64(heads[edge])
        # Rem's union-find, with splicing.
        while root[u] != root[v]:
            if root[u] < root[v]:
                u, v = v, u
            above = root[u]
            root[u] = root[v]
            u = above
    for v in range(n):
        root[v] = root[root[v]]
    return root
