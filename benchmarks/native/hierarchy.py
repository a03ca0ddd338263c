"""RoutingKit's customizable contraction hierarchy, from the package pyroutingkit."""

import numpy as np
from pyroutingkit import CCH, INF_WEIGHT
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra


def solve(matrix: csr_array) -> np.ndarray:
    """For integer weights. Building the hierarchy is on the clock, as our planning is."""
    edges, vertices = matrix.tocoo(), np.arange(matrix.shape[0])
    hierarchy = CCH()
    hierarchy.build_topology(edges.row, edges.col, *_coordinates(matrix), len(vertices))
    hierarchy.customize_weights(edges.data)
    found = hierarchy.distances_many_to_many(vertices, vertices).reshape(matrix.shape)
    # Widening its answer to float64 would be our work, and not its own.
    return found if found.max() < INF_WEIGHT else np.where(found < INF_WEIGHT, found, np.inf)


def _coordinates(matrix: csr_array) -> list[np.ndarray]:
    """It orders vertices by their places. Distances from far-apart vertices stand in for those."""

    def distances_from(source: np.intp | int) -> np.ndarray:
        return np.nan_to_num(dijkstra(matrix, directed=False, indices=source), posinf=0)

    west = distances_from(distances_from(0).argmax())
    east = distances_from(west.argmax())
    north = distances_from(np.minimum(west, east).argmax())
    axes = north - distances_from(north.argmax()), west - east
    return [axis / abs(axis).max() for axis in axes]
