"""Strips of sources that lie together.

Their shortest paths mostly run the same way, so sweeps in order of distance from them settle soon.
"""

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Vertices
from fwbench.algorithms.fast.dijkstra import explore_until_wanted, new_search
from fwbench.algorithms.fast.patches import places_in_patches
from fwbench.algorithms.routines.adjacency import Adjacency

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


def neighbourhoods(edges: Adjacency, sources: Vertices, lanes: int) -> NDArray[np.intp]:
    """Positions in `sources`, in strips that lie together, one group after another."""
    return np.argsort(places_in_patches(edges, sources, max(lanes, _GROUP))[sources])
