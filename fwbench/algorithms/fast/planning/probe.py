"""Quick searches that tell the planner what kind of graph it faces."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Vertices
from fwbench.algorithms.fast.dijkstra import VERTEX_STEPS, explore_until_wanted, new_search
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import borrowing


class Probe(NamedTuple):
    """What a source reaches, how far away, and in how many hops."""

    distance: Floats
    # In order of distance.
    reached: Vertices
    edges: int
    farthest: float
    hops: int

    def spread(self, edges: Adjacency) -> float:
        """How far apart an edge's ends are in `reached`, as a share of it.

        It is about 0.3 on a random graph, and small where a few vertices separate the rest.
        """
        place = np.empty(edges.n, np.int64)
        return float(_mean_gap(edges, self.reached, place)) / max(len(self.reached), 1)


def probe_from(edges: Adjacency, sources: NDArray[np.intp]) -> Probe:
    """One search from the nearest of `sources`."""
    search = new_search(edges.n)
    count, steps = explore_until_wanted(edges, search, sources.astype(np.uint32))
    reached, scanned = search.settled[:count], steps - VERTEX_STEPS * count
    farthest, hops = search.distance[reached[-1]], search.hops[reached[-1 - count // 8 :]].max()
    return Probe(search.distance, reached, scanned, float(farthest), int(hops))


def probe(edges: Adjacency) -> Probe:
    """The widest of up to three searches, each from the tail of an arbitrary edge."""
    m = len(edges.ends)
    widest = Probe(np.full(edges.n, np.inf), np.empty(0, np.uint32), 0, 0.0, 0)
    for edge in (m // 2, m // 5, m * 4 // 5):
        if 2 * widest.edges < m:
            tail = edges.tails_of(np.array([edge]))
            widest = max(widest, probe_from(edges, tail), key=lambda found: found.edges)
    return widest


@borrowing
def _mean_gap(edges: Adjacency, reached: Vertices, place: NDArray[np.int64]) -> float:
    """How many places apart in `reached` an edge's ends are, on a sample of the edges."""
    first, ends, _ = edges
    for at in range(len(reached)):
        place[reached[at]] = at
    total = count = 0
    for at in range(0, len(reached), 1 + len(reached) // 128):
        start, stop = np.int64(first[reached[at]]), np.int64(first[reached[at] + 1])
        for edge in range(start, stop, 1 + (stop - start) // 64):
            total, count = total + abs(at - place[ends[edge]]), count + 1
    return total / count if count else 0.0
