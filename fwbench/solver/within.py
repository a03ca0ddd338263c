"""Answering a query sparsely: only the distances within its cutoff, row by row."""

import threading
from collections import defaultdict
from collections.abc import Callable
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Vertices
from fwbench.algorithms.fast.dijkstra import VERTEX_STEPS
from fwbench.algorithms.fast.direct.regions import LANES
from fwbench.algorithms.fast.direct.within import Rows, Searcher, columns_for
from fwbench.algorithms.fast.patches import places_in_patches
from fwbench.algorithms.fast.planning.costs import search_step
from fwbench.algorithms.routines.adjacency import Adjacency, out_edges
from fwbench.algorithms.routines.negative import guard
from fwbench.errors import InputError
from fwbench.runtime.team import Team
from fwbench.solver.answer import BLOCK_BYTES, answer_in_blocks
from fwbench.solver.query import Query
from fwbench.solver.through import searchable

_SAMPLES, _SAMPLE_EVERY, _STEPS_PER_TASK = 64, 32, 10**6

# However long its rows turn out, a task holds no more than this many batches of them.
_MOST_AHEAD = 16

# The nanoseconds for finding an entry of a dense block, and for picking out those within a cutoff.
_DENSE_ENTRY = 4.0

# Strips are tried if the searches take as many steps as this many searches of the whole graph.
_WORTH_PATCHES = 30

# Strips must save this share of the steps, since their rows have to be put in order afterwards.
_STRIPS_SAVE = 0.25


class Within:
    """A query that has been checked, and sampled to see how much its answer holds."""

    def __init__(self, query: Query) -> None:
        graph, self._query = query.graph, query
        if graph.weights.min(initial=0) < 0:
            at = int(graph.weights.argmin())
            tail, head = graph.labels[graph.sources[at]], graph.labels[graph.indices[at]]
            raise InputError(
                f"a sparse answer cannot take negative weights, and the edge {tail!r} -> {head!r} "
                f"has weight {graph.weights[at]:g}",
                advice="ask for the matrix instead: use solve, or leave out --long",
            )
        split, starts = searchable(query)
        edges = out_edges(guard(split).graph)
        self._searches = _Searches(query, edges, starts, query.vertices[1], by_strips=False)
        self.expected_entries = self._searches.expected_entries

    def pass_rows(self, take: Callable[[Rows], None]) -> None:
        """Give `take` all rows, in order, some at a time. It may be called from another thread."""
        if self._are_blocks_quicker(self._searches.steps):
            self._from_blocks(take)
        else:
            self._searches.pass_rows(take)

    def pass_rows_in_any_order(self, take: Callable[[Rows], None]) -> NDArray[np.intp] | None:
        """As `pass_rows`, but by strips if they pay. Then it returns the order that it took."""
        single = self._searches
        edges, starts = single.edges, single.starts
        whole_graph = len(edges.ends) + VERTEX_STEPS * edges.n
        if single.steps * len(starts) > _WORTH_PATCHES * whole_graph:
            # With neighbours numbered alike, a region lies in few lines of the cache.
            place = places_in_patches(edges, starts[:, 0], LANES)
            order, targets = np.argsort(place[starts[:, 0]]), place[self._query.vertices[1]]
            renumbered = edges.renumbered(place), place[starts[order]], targets
            strips = _Searches(self._query, *renumbered, by_strips=True)
            is_quicker = strips.steps < (1 - _STRIPS_SAVE) * single.steps
            if is_quicker and not self._are_blocks_quicker(strips.steps):
                strips.pass_rows(take)
                return order
        self.pass_rows(take)
        return None

    def _are_blocks_quicker(self, steps: float) -> bool:
        """They are where searches reach much of the graph, or pass many vertices for few targets.

        Their plan pays only for many sources.
        """
        height, width = self._query.shape
        return height > 1000 and steps * search_step(steps) > _DENSE_ENTRY * width

    def _from_blocks(self, take: Callable[[Rows], None]) -> None:
        for _, block in answer_in_blocks(self._query, BLOCK_BYTES // 8):
            kept = block < np.inf
            columns = np.broadcast_to(np.arange(kept.shape[1], dtype=np.int32), kept.shape)
            take(Rows(np.count_nonzero(kept, axis=1), columns[kept], block[kept]))


class _Searches:
    """Searches from each source or from each strip, and the `steps` for a row of a sample."""

    def __init__(
        self, query: Query, edges: Adjacency, starts: Vertices, targets: Vertices, by_strips: bool
    ) -> None:
        self.edges, self.starts = edges, starts
        self._threads, self._together = query.threads, LANES if by_strips else 1
        fixed = edges, columns_for(edges.n, targets), query.part.cutoff, by_strips
        self._searchers = defaultdict[int, Searcher](lambda: Searcher(*fixed))
        # An odd stride does not fall in step with a numbering that alternates two kinds of vertex.
        stride = max(_SAMPLE_EVERY, len(starts) // self._together // _SAMPLES) | 1
        sample = starts[np.arange(len(starts)) // self._together % stride == 0]
        found = sum(len(rows.columns) for rows in self._searchers[0].rows(sample))
        self.steps = self._searchers[0].steps / max(1, len(sample))
        self.expected_entries = found * len(starts) // max(1, len(sample))

    def pass_rows(self, take: Callable[[Rows], None]) -> None:
        """Each task searches ahead, and then waits for its turn to pass its rows on."""
        size = self._together * (1 + int(_STEPS_PER_TASK / self._together / (1 + self.steps)))
        turn, due = threading.Condition(), 0

        def search(task: slice, member: int) -> None:
            nonlocal due
            found = self._searchers[member].rows(self.starts[task])
            ahead = list(islice(found, _MOST_AHEAD))
            with turn:
                while due != task.start and not team.stopped:
                    turn.wait(0.05)
                for rows in chain(ahead, found):
                    if team.stopped:
                        return
                    take(rows)
                due += size
                turn.notify_all()

        with Team(self._threads) as team:
            team.run_slices("sources", len(self.starts), size, search)
