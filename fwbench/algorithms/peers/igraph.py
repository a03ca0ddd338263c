"""igraph's distances: Dijkstra, or breadth-first search where every weight is 1."""

from functools import partial

import igraph
import numpy as np

from fwbench.algorithms.algorithm import Algorithm, Call
from fwbench.graphs.graph import Graph


def _prepare(graph: Graph, threads: int) -> Call:
    pairs = np.column_stack([graph.sources, graph.indices])
    converted = igraph.Graph(n=graph.n, edges=pairs, directed=True)
    if (graph.weights == 1).all():
        return partial(converted.distances, mode="out")
    weights = graph.weights.tolist()
    return partial(converted.distances, weights=weights, mode="out", algorithm="dijkstra")


DIJKSTRA = Algorithm(_prepare, partial(np.array, dtype=np.float64))
