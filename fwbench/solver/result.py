"""Distances, with the vertices' names and paths on demand."""

from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Matrix
from fwbench.errors import InputError
from fwbench.graphs.graph import Graph
from fwbench.graphs.labels import LabelIndex
from fwbench.resources import require_memory
from fwbench.solver.query import Query
from fwbench.solver.trees import Trees, rows_to_every_vertex

if TYPE_CHECKING:
    import pandas as pd

# One source's predecessors, and which vertices it has a path to.
_Tree = tuple[NDArray[np.int32], NDArray[np.bool_]]


class Result:
    """What `fwbench.solve` returns.

    Attributes
    ----------
    distances : ndarray
        ``distances[i, j]`` is from ``sources[i]`` to ``targets[j]``.
    no_path : float or int
        The entry where there is no path: ``inf``, or an integer type's largest value.
    sources : list
        The labels of the rows.
    targets : list
        The labels of the columns.
    labels : list
        The labels of all vertices, in the graph's order.
    graph : Graph
        The graph as it was understood; its ``notes`` say what was merged or assumed.
    method : str
    """

    def __init__(
        self, graph: Graph, distances: NDArray[Any], method: str, _query: Query | None = None
    ) -> None:
        self.graph, self.distances, self.method = graph, distances, method
        self._query = _query or Query(graph, method)
        # For "sources" and "targets": where each vertex stands among them, once that is needed.
        self._places: dict[str, dict[int, int]] = {}
        # The source of the last path, and its whole tree once it has been asked for twice.
        self._last_tree: tuple[int, _Tree | None] = -1, None

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_trees"}

    def __repr__(self) -> str:
        height, width = self._query.shape
        return f"<Result: {height:,} x {width:,} distances by {self.method}>"

    @property
    def no_path(self) -> float:
        return self._query.no_path

    @cached_property
    def labels(self) -> list[Hashable]:
        return list(self.graph.labels)

    @cached_property
    def sources(self) -> list[Hashable]:
        return self._query.labels_of(0)

    @cached_property
    def targets(self) -> list[Hashable]:
        return self._query.labels_of(1)

    def distance(self, u: Hashable, v: Hashable) -> float:
        """The distance from a source to a target, by their labels, or ``inf``."""
        row = self._place(u, "sources")
        column = self._place(v, "targets")
        entry = self.distances[row, column]
        return np.inf if entry == self.no_path else float(entry)

    def path(self, u: Hashable, v: Hashable) -> list[Hashable]:
        """The labels along a shortest path from a source to any vertex, both ends included.

        Raises `InputError`, a ValueError, if a label is unknown or there is no path.
        """
        row, steps = self._place(u, "sources"), [self._index.row(v)]
        # Another thread may replace the attribute, so this call keeps its own reference.
        last_row, whole = self._last_tree
        whole = (whole or self._tree(row, None)) if last_row == row else None
        self._last_tree = row, whole
        before, reached = whole or self._tree(row, steps[0])
        if not reached[steps[0]]:
            cutoff = self._query.part.cutoff
            within = f" within the cutoff of {cutoff:g}" if cutoff < np.inf else ""
            raise InputError(f"there is no path from {u!r} to {v!r}{within}")
        while (vertex := int(before[steps[-1]])) >= 0:
            steps.append(vertex)
        return [self.graph.labels[vertex] for vertex in reversed(steps)]

    def predecessors(self) -> NDArray[np.int32]:
        """A new array with a row for each source and a column for each vertex, as scipy's.

        ``[i, j]`` is the place in `labels` of the vertex before ``labels[j]`` on a shortest path
        from ``sources[i]``, or -9999 for none. Beyond the cutoff it is -9999 too, unless
        negative weights bring a path through that vertex back within it.
        """
        (sources, _), n = self._query.vertices, self.graph.n
        require_memory(4 * len(sources) * n, f"a table of {len(sources):,} x {n:,} predecessors")
        before = np.empty((len(sources), n), np.int32)
        for start, distances in rows_to_every_vertex(self._query, self._query.part.sources):
            rows = slice(start, start + len(distances))
            reached = self._reached(rows, distances)
            self._trees.fill(sources[rows], distances, reached, before[rows])
        return before

    def to_frame(self) -> "pd.DataFrame":
        """The distances, not copied, with the sources as index and the targets as columns."""
        import pandas as pd

        index, columns = (pd.Index(n, tupleize_cols=False) for n in (self.sources, self.targets))
        return pd.DataFrame(self.distances, index=index, columns=columns, copy=False)

    @cached_property
    def _index(self) -> LabelIndex:
        return LabelIndex(self.graph.labels)

    def _place(self, label: Hashable, role: str) -> int:
        """A label's row among the "sources", or its column among the "targets"."""
        vertex, chosen = self._index.row(label), getattr(self._query.part, role)
        if chosen is None:
            return vertex
        if role not in self._places:
            self._places[role] = {v: place for place, v in enumerate(chosen.tolist())}
        if vertex not in self._places[role]:
            raise InputError(f"{label!r} is not among this result's {role}")
        return self._places[role][vertex]

    @cached_property
    def _trees(self) -> Trees:
        return Trees(self._query)

    def _tree(self, row: int, target: int | None) -> _Tree:
        """With a target, it may end there."""
        source, distances = self._trees.row(row, target)
        before = np.empty(distances.shape, np.int32)
        reached = self._reached(slice(row, row + 1), distances)
        self._trees.fill(source, distances, reached, before)
        return before[0], reached[0]

    def _reached(self, rows: slice, distances: Matrix) -> NDArray[np.bool_]:
        """Which of these rows' distances to every vertex count as paths."""
        if (cutoff := self._query.part.cutoff) == np.inf:
            return distances < np.inf
        reached, (_, targets) = distances <= cutoff, self._query.vertices
        # A sum taken in another order may fall on the cutoff's other side. The result decides.
        margin = 1e-12 * abs(cutoff)
        near = (distances >= cutoff - margin) & (distances <= cutoff + margin)
        row, column = np.nonzero(near[:, targets])
        reached[row, targets[column]] = self.distances[rows][row, column] != self.no_path
        return reached
