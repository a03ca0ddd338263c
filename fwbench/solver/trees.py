"""Shortest-path trees, from rows of distances.

An edge's slack is how much it overshoots the distance to its head. A breadth-first search along
the edges without slack gives a tree even where cycles weigh nothing, in one pass over the edges.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Matrix, Part, Vertices
from fwbench.algorithms.fast.dijkstra import explore_until_wanted, new_search
from fwbench.algorithms.routines.adjacency import Adjacency, out_edges
from fwbench.runtime.compiled import kernel
from fwbench.runtime.progress import STEPS_PER_SLICE
from fwbench.runtime.team import Team
from fwbench.solver.answer import answer_in_blocks
from fwbench.solver.query import FLOAT64, Query
from fwbench.solver.through import searchable

# As in scipy.
NO_PREDECESSOR = -9999
# The slack that adding in another order leaves, relative to the sum.
_ROUNDING = 4e-15


def rows_to_every_vertex(query: Query, sources: Vertices | None) -> Iterator[tuple[int, Matrix]]:
    """What trees need. A result's own entries may be a part, rounded, cut off, or edited."""
    return answer_in_blocks(query._replace(method="fast", part=Part(sources), dtype=FLOAT64))


class Trees:
    """What all the trees of one query share."""

    def __init__(self, query: Query) -> None:
        graph, self._query = query.graph, query
        self._edges = out_edges(graph)
        self._rounding = 0.0 if (graph.weights == np.floor(graph.weights)).all() else _ROUNDING
        self._barred = np.zeros(graph.n, np.bool_)
        if query.no_through is not None:
            self._barred[query.no_through] = True
        split, self._starts = searchable(query)
        self._searched = out_edges(split) if graph.weights.min(initial=0) >= 0 else None

    def row(self, row: int, target: int | None) -> tuple[Vertices, Matrix]:
        """A source and its distances. Those beyond the target's may be left infinite."""
        source = self._starts[row, :1]
        if self._searched is None:
            return source, next(rows_to_every_vertex(self._query, source))[1]
        search = new_search(self._searched.n)
        if target is not None:
            search.wanted[target] = True
        explore_until_wanted(self._searched, search, self._starts[row])
        return source, search.distance[None, : self._edges.n]

    def fill(
        self,
        sources: Vertices,
        distances: Matrix,
        wanted: NDArray[np.bool_],
        out: NDArray[np.int32],
    ) -> None:
        """Each source's predecessors, on the paths to the `wanted` vertices of its row."""
        shared = self._edges, self._barred, self._rounding
        step = 1 + STEPS_PER_SLICE // (100 * (self._edges.n + len(self._edges.ends)))

        def work(rows: slice, _: int) -> None:
            for row in range(len(sources))[rows]:
                _tree(*shared, int(sources[row]), distances[row], wanted[row], out[row])

        with Team(self._query.threads if len(sources) > 1 else 1) as team:
            team.run_slices("paths", len(sources), step, work)


@kernel
def _tree(
    edges: Adjacency,
    barred: NDArray[np.bool_],
    rounding: float,
    source: int,
    distance: Floats,
    wanted: NDArray[np.bool_],
    before: NDArray[np.int32],
) -> None:
    """Fill `before` from one source's row of distances."""
    first, ends, weights = edges
    n, reachable = len(before), 0
    for v in range(n):
        before[v] = NO_PREDECESSOR
        reachable += distance[v] < np.inf
    queue, count = np.empty(n, np.uint32), 1
    queue[0] = before[source] = source
    allowance = 0.0
    # Where larger errors leave vertices out, search again and allow twice the least slack seen.
    while count < reachable and allowance < np.inf:
        done, least = 0, np.inf
        while done < count:
            u = queue[done]
            done += 1
            if barred[u] and u != source:
                continue
            for edge in range(first[u], first[u + 1]):
                v = ends[edge]
                slack = distance[u] + weights[edge] - distance[v]
                if slack > allowance + rounding * abs(distance[v]):
                    least = min(least, slack if before[v] < 0 else np.inf)
                elif before[v] < 0 and distance[v] < np.inf:
                    before[v], queue[count] = u, v
                    count += 1
        allowance = 2 * least
    needed = wanted.copy()
    for place in range(count - 1, 0, -1):
        v = queue[place]
        if needed[v]:
            needed[before[v]] = True
        else:
            before[v] = NO_PREDECESSOR
    before[source] = NO_PREDECESSOR
