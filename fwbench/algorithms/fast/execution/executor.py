"""Carrying out a plan: strips of sources, each solved on its own and written to the result."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Matrix, Vertices
from fwbench.algorithms.fast.execution.neighbourhoods import neighbourhoods
from fwbench.algorithms.fast.execution.output import Output
from fwbench.algorithms.fast.execution.strips import RowWriter, row_writer
from fwbench.algorithms.fast.planning.hierarchy import Hierarchy
from fwbench.algorithms.fast.planning.planner import Plan
from fwbench.algorithms.fast.vectors.number_types import FLOAT64, NUMBER_TYPES
from fwbench.runtime.team import Team

# Below this many entries and row operations, starting a thread costs more than it saves.
_LEAST_FOR_THREADS = 1_500_000
_USUAL_SWEEPS = 4

# A task solves this many entries, if there are plenty: threads that share a huge page wait for it.
_ENTRIES_PER_TASK = 2**20


class Executor:
    """A plan at work. What one block of sources has set up serves the next."""

    def __init__(self, plan: Plan, threads: int) -> None:
        self._plan, self._threads = plan, threads
        self._number = plan.number
        self._writer: RowWriter | None = None

    def fill(self, distances: Matrix, sources: Vertices, targets: Vertices) -> None:
        """Write every row, in wider number types for those that overflow."""
        graph = self._plan.graph
        edges = len(graph.into.ends) if isinstance(graph, Hierarchy) else graph.n**2
        if not self._plan.dense:
            edges *= _USUAL_SWEEPS
        work = len(sources) * (len(targets) + 4 * edges // self._number.lanes)
        columns = graph.rank[targets] if isinstance(graph, Hierarchy) else targets
        pending = np.arange(len(sources), dtype=np.uint32)
        with Team(1 if work < _LEAST_FOR_THREADS else self._threads) as team:
            while len(left := self._write(distances, pending, sources, columns, team)) > 0:
                self._number = NUMBER_TYPES[NUMBER_TYPES.index(self._number) + 1]
                self._writer = None
                # Without a hierarchy, strips are fixed runs of sources, so all are done again.
                if isinstance(graph, Hierarchy):
                    pending = left

    def _in_strip_order(self, rows: NDArray[Any], sources: Vertices) -> NDArray[Any]:
        """The result's rows in the order in which they go into strips."""
        plan = self._plan
        if plan.source_keys is not None:
            rows = rows[np.argsort(plan.source_keys[sources[rows]])]
        if plan.local_edges is not None and len(rows) > self._number.lanes:
            rows = rows[neighbourhoods(plan.local_edges, sources[rows], self._number.lanes)]
        return rows

    def _write(
        self,
        distances: Matrix,
        rows: NDArray[Any],
        sources: Vertices,
        columns: Vertices,
        team: Team,
    ) -> NDArray[Any]:
        """Write `rows` until one overflows the number type. Returns those left to do."""
        plan, number, rows = self._plan, self._number, self._in_strip_order(rows, sources)
        if self._writer is None:
            self._writer = row_writer(plan, number, team)
        write_rows, starts = self._writer, sources[rows]
        heaviest = plan.heaviest if plan.longest >= number.cap else 0.0
        output = Output(
            distances, columns, number.infinity, None if number is FLOAT64 else heaviest
        )
        height = plan.graph.size if isinstance(plan.graph, Hierarchy) else plan.graph.n
        strips = min(_ENTRIES_PER_TASK // (number.lanes * height), len(rows) // number.lanes // 16)
        done, too_narrow = np.zeros(len(rows), np.bool_), False

        def write(task: slice, member: int) -> None:
            nonlocal too_narrow
            if not too_narrow:
                written = write_rows(output, starts[task], rows[task], member, team)
                done[task][:written] = True
                if written < len(rows[task]):
                    too_narrow = True

        team.run_slices("sources", len(rows), max(1, strips) * number.lanes, write)
        return rows[~done]
