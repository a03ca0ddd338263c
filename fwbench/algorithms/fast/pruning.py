"""Dropping edges that are on no shortest path, as most edges of a dense weighted graph are.

An edge u -> v is dropped only if it is strictly longer than a real path from u to v through one
hub, so no distance changes. The paths come from two searches over the lightest edges.
"""

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.adjacency import Adjacency, adjacency
from fwbench.algorithms.compiled import kernel
from fwbench.algorithms.fast.probe import search

# Below this mean degree, too few edges are longer than a detour through a hub.
_WORTH_TRYING = 12
_LIGHT_DEGREE = 6
_SAMPLE = 2000


def pruned(edges: Adjacency, lengths: NDArray[np.float64]) -> Adjacency:
    """The edges that may matter, judged by `lengths`: their weights, reweighted if negative."""
    n, m = edges.n, len(edges.ends)
    if m < _WORTH_TRYING * n:
        return edges
    sample = np.sort(lengths[:: m // _SAMPLE + 1])
    light_limit = sample[len(sample) * _LIGHT_DEGREE * n // m]
    if sample[-1] <= 2 * sample[0]:
        return edges
    judged = edges.with_weights(lengths)
    light = adjacency(*_no_longer_than(judged, judged.weights, np.full(n, light_limit), np.zeros(n)))
    backwards = light.reversed()
    hub = int((np.diff(light.first) * np.diff(backwards.first)).argmax())
    to_hub, from_hub = search(backwards, hub)[0], search(light, hub)[0]
    return adjacency(*_no_longer_than(edges, judged.weights, to_hub, from_hub))


@kernel
def _no_longer_than(
    edges: Adjacency,
    lengths: NDArray[np.float64],
    at_tail: NDArray[np.float64],
    at_head: NDArray[np.float64],
) -> tuple[NDArray, ...]:
    first, ends, weights = edges
    kept_first = np.zeros(len(first), np.uint64)
    kept_ends, kept_weights = np.empty(len(ends), np.uint32), np.empty(len(ends), np.float64)
    kept = np.uint64(0)
    for u in range(len(at_tail)):
        allowance = at_tail[u]
        for edge in range(first[u], first[u + 1]):
            # Writing first and counting after needs no branch.
            kept_ends[kept], kept_weights[kept] = ends[edge], weights[edge]
            kept += np.uint64(lengths[edge] <= allowance + at_head[ends[edge]])
        kept_first[u + 1] = kept
    return kept_first, kept_ends[:kept], kept_weights[:kept]
