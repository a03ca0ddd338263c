"""Distances, with the vertices' names and paths on demand."""

from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Matrix
from fwbench.errors import InputError
from fwbench.graphs.graph import Graph
from fwbench.graphs.labels import LabelIndex

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """What `fwbench.solve` returns.

    Attributes
    ----------
    distances : ndarray
        Shape (n, n), float64. ``distances[i, j]`` is from ``labels[i]`` to ``labels[j]``, and
        ``inf`` where there is no path.
    labels : list
        The vertices' own names, in row order.
    graph : Graph
        The graph as it was understood; its ``notes`` say what was merged or assumed.
    method : str
    """

    def __init__(self, graph: Graph, distances: Matrix, method: str) -> None:
        self.graph, self.distances, self.method = graph, distances, method
        self._last_tree: tuple[int, NDArray[np.int32]] | None = None

    def __repr__(self) -> str:
        return f"<Result: {self.graph.n:,} x {self.graph.n:,} distances by {self.method}>"

    @cached_property
    def labels(self) -> list[Hashable]:
        return list(self.graph.labels)

    def distance(self, u: Hashable, v: Hashable) -> float:
        """The distance between two labels, or ``inf``."""
        return float(self.distances[self._index.row(u), self._index.row(v)])

    def path(self, u: Hashable, v: Hashable) -> list[Hashable]:
        """The labels along a shortest path, both ends included.

        Raises `InputError`, a ValueError, if a label is unknown or there is no path.
        """
        source, rows = self._index.row(u), [self._index.row(v)]
        if self.distances[source, rows[0]] == np.inf:
            raise InputError(f"there is no path from {u!r} to {v!r}")
        before = self._tree(source)
        while rows[-1] != source:
            rows.append(int(before[rows[-1]]))
        return [self.graph.labels[row] for row in reversed(rows)]

    def to_frame(self) -> "pd.DataFrame":
        """The distances, not copied, with the labels as index (from) and columns (to)."""
        import pandas as pd

        names = pd.Index(self.labels, tupleize_cols=False)
        return pd.DataFrame(self.distances, index=names, columns=names.copy(), copy=False)

    @cached_property
    def _index(self) -> LabelIndex:
        return LabelIndex(self.graph.labels)

    def _tree(self, source: int) -> NDArray[np.int32]:
        """Each vertex's predecessor on a shortest path from `source`.

        An edge's slack is how much it overshoots the known distance to its head. The paths of
        least slack are the shortest ones. They need no tolerance, and end on zero-weight cycles.
        """
        from scipy.sparse.csgraph import dijkstra

        last = self._last_tree
        if last is None or last[0] != source:
            graph, row, slack = self.graph, self.distances[source], self.graph.to_sparse()
            known = np.where(np.isfinite(row), row, 0.0)
            slack.data = np.maximum(known[graph.sources] + graph.weights - known[graph.indices], 0)
            last = source, dijkstra(slack, indices=source, return_predecessors=True)[1]
            self._last_tree = last
        return last[1]
