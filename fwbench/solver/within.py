"""Answering a query sparsely: only the distances within its cutoff, row by row."""

import threading
from collections import defaultdict
from collections.abc import Callable
from itertools import chain, islice

import numpy as np

from fwbench.algorithms.fast.direct.within import Rows, Searcher, columns_for
from fwbench.algorithms.fast.planning.costs import search_step
from fwbench.algorithms.routines.adjacency import out_edges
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
        split, self._starts = searchable(query)
        edges, height = out_edges(guard(split).graph), len(self._starts)
        columns = columns_for(split.n, query.vertices[1])
        self._searchers = defaultdict[int, Searcher](
            lambda: Searcher(edges, columns, query.part.cutoff)
        )
        # An odd stride does not fall in step with a numbering that alternates two kinds of vertex.
        sample = self._starts[:: max(_SAMPLE_EVERY, height // _SAMPLES) | 1].copy()
        found = sum(len(rows.columns) for rows in self._searchers[0].rows(sample))
        self._steps = self._searchers[0].steps / max(1, len(sample))
        self.expected_entries = found * height // max(1, len(sample))

    def pass_rows(self, take: Callable[[Rows], None]) -> None:
        """Give `take` all rows, in order, some at a time. It may be called from another thread."""
        height, width = self._query.shape
        # Where searches reach much of the graph, or pass many vertices for few targets, the solver
        # of whole blocks is quicker. Its plan pays only for many sources.
        if height > 1000 and self._steps * search_step(self._steps) > _DENSE_ENTRY * width:
            self._from_blocks(take)
        else:
            self._by_searches(take)

    def _from_blocks(self, take: Callable[[Rows], None]) -> None:
        for _, block in answer_in_blocks(self._query, BLOCK_BYTES // 8):
            kept = block < np.inf
            columns = np.broadcast_to(np.arange(kept.shape[1], dtype=np.int32), kept.shape)
            take(Rows(np.count_nonzero(kept, axis=1), columns[kept], block[kept]))

    def _by_searches(self, take: Callable[[Rows], None]) -> None:
        """Each task searches ahead, and then waits for its turn to pass its rows on."""
        size, turn, due = 1 + int(_STEPS_PER_TASK / (1 + self._steps)), threading.Condition(), 0

        def search(task: slice, member: int) -> None:
            nonlocal due
            found = self._searchers[member].rows(self._starts[task])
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

        with Team(self._query.threads) as team:
            team.run_slices("sources", len(self._starts), size, search)
