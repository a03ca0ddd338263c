"""navis-fastcore's Dijkstra, which is threaded and written in Rust."""

from functools import partial

import numpy as np
from navis_fastcore import geodesic_matrix_graph

from fwbench.algorithms.algorithm import Algorithm, Call, Matrix
from fwbench.graphs.graph import Graph


def _prepare(graph: Graph, threads: int) -> Call:
    edges = np.column_stack([graph.sources, graph.indices]).astype(np.uint32)
    # Without weights it searches breadth first.
    weights = graph.weights.copy() if (graph.weights != 1).any() else None
    options = {"directed": True, "threads": threads, "dtype": np.float64}
    return partial(geodesic_matrix_graph, edges, graph.n, weights, **options)


def _to_matrix(distances: Matrix) -> Matrix:
    # It marks no path with -1.
    return np.where(distances < 0, np.inf, distances)


DIJKSTRA = Algorithm(_prepare, _to_matrix)
