"""Distances that are the same both ways, to the last bit, as plain Floyd-Warshall's are."""

import numpy as np
from numpy.typing import NDArray

from fwbench.graphs.graph import Graph, is_symmetric

# Two tiles of this side stay in the cache.
_SIDE = 128


def keep_symmetry(graph: Graph, distances: NDArray[np.float64]) -> None:
    """On a symmetric graph, give each pair the smaller of its two sums. Integers need no help."""
    if (graph.weights == np.floor(graph.weights)).all():
        return
    # One row mostly shows a directed graph, and costs far less than the whole test.
    if graph.directed and not (np.allclose(distances[0], distances[:, 0]) and is_symmetric(graph)):
        return
    for top in range(0, graph.n, _SIDE):
        for left in range(top, graph.n, _SIDE):
            rows, columns = slice(top, top + _SIDE), slice(left, left + _SIDE)
            least = np.minimum(distances[rows, columns], distances[columns, rows].T)
            distances[rows, columns], distances[columns, rows] = least, least.T
