"""networkit's parallel APSP: Dijkstra, or breadth-first search where every weight is 1."""

from typing import Any

import networkit
import numpy as np

from fwbench.algorithms.algorithm import Algorithm, Call, Matrix
from fwbench.graphs.graph import Graph


def _prepare(graph: Graph, threads: int) -> Call:
    networkit.setNumberOfThreads(threads)
    converted = networkit.Graph(graph.n, weighted=bool((graph.weights != 1).any()), directed=True)
    ends = (graph.sources.astype(np.uint64), graph.indices.astype(np.uint64))
    converted.addEdges((graph.weights.copy(), ends))
    return lambda: networkit.distance.APSP(converted).run()


def _to_matrix(finished: Any) -> Matrix:
    distances: Matrix = np.array(finished.getDistances(asarray=True))
    # It reports an unreachable vertex as the largest double.
    distances[distances == np.finfo(np.float64).max] = np.inf
    return distances


DIJKSTRA = Algorithm(_prepare, _to_matrix)
