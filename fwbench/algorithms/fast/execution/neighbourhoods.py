"""Strips of sources that lie together.

Their shortest paths mostly run the same way, so sweeps in order of distance from them settle soon.
"""

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Vertices
from fwbench.algorithms.fast.dijkstra import (
    Search,
    explore,
    explore_until_wanted,
    forget,
    new_search,
)
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import borrowing
from fwbench.runtime.progress import slices

# Narrower strips come in groups of this many sources, which can share one search.
_GROUP = 64


class SweepOrder:
    """The order in which one thread sweeps. A search serves later strips too, if they are near."""

    def __init__(self, n: int, lanes: int) -> None:
        self._search, self._count = new_search(n), 0
        self._nearest: set[int] = set()
        # This many of the nearest vertices settle first: all others depend on them.
        self.near = 4 * max(lanes, _GROUP)

    def around(self, edges: Adjacency, sources: Vertices) -> Vertices:
        """At least the vertices that the sources reach, roughly by distance from them."""
        settled = self._search.settled
        if not self._nearest.issuperset(sources.tolist()):
            self._count, _ = explore_until_wanted(edges, self._search, sources)
            self._nearest = set(settled[: min(self._count, self.near)].tolist())
        return settled[: self._count]


def neighbourhoods(edges: Adjacency, sources: Vertices, lanes: int) -> NDArray[np.int64]:
    """Positions in `sources`, in strips that lie together, one group after another."""
    order = _grouped(edges, sources, max(lanes, _GROUP))
    return order[_grouped(edges, sources[order], lanes)] if lanes < _GROUP else order


def _grouped(edges: Adjacency, sources: Vertices, lanes: int) -> NDArray[np.int64]:
    """Positions in `sources`, such that each run of `lanes` is the nearest left to its first."""
    search, position = new_search(edges.n), np.empty(edges.n, np.int64)
    search.wanted[sources] = True
    placed = 0
    for start, stop in slices("grouping sources", len(sources), len(edges.ends) // lanes):
        placed = _group_around(edges, search, sources[start:stop], lanes, position, placed)
    return np.argsort(position[sources])


@borrowing
def _group_around(
    edges: Adjacency,
    search: Search,
    seeds: Vertices,
    lanes: int,
    position: NDArray[np.int64],
    placed: int,
) -> int:
    """Fill a strip with the unplaced sources nearest each seed. Returns how many are placed."""
    for at in range(len(seeds)):
        if search.wanted[seeds[at]]:
            missing = lanes - placed % lanes
            count, _ = explore(edges, search, seeds[at : at + 1], np.inf, missing, np.inf)
            for v in search.settled[:count]:
                if search.wanted[v]:
                    search.wanted[v], position[v] = False, placed
                    placed += 1
            forget(search, count)
    return placed
