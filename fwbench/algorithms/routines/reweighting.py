"""Johnson's reweighting: vertex potentials h make every weight non-negative and keep all paths.

It is exact if the weights are integers, and neither a weight nor a distance exceeds
``2**53 + h.min()``. Otherwise every distance gets an error relative to ``h.min()``.
"""

import numpy as np

from fwbench.algorithms.algorithm import Floats, Matrix, Vertices
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import kernel
from fwbench.runtime.team import Team

_ENTRIES_PER_TASK = 2**19


@kernel
def reduced_weights(edges: Adjacency, h: Floats) -> Floats:
    """``w + h[u] - h[v]`` for each edge, with what rounding left below zero set to zero."""
    first, ends, weights = edges
    reduced = np.empty(len(weights), h.dtype)
    for u in range(len(h)):
        for edge in range(first[u], first[u + 1]):
            reduced[edge] = max(weights[edge] + (h[u] - h[ends[edge]]), 0)
    return reduced


@kernel
def _restore(block: Matrix, at_sources: Floats, at_targets: Floats) -> None:
    for i in range(len(at_sources)):
        row, at_source = block[i], at_sources[i]
        for j in range(len(at_targets)):
            row[j] += at_targets[j] - at_source


def restored(
    block: Matrix,
    h: Floats,
    sources: Vertices | None = None,
    targets: Vertices | None = None,
    threads: int = 1,
) -> Matrix:
    """`block`, turned in place from reduced distances into true ones. None is every vertex."""
    at_sources, at_targets = (h if chosen is None else h[chosen] for chosen in (sources, targets))

    def restore(rows: slice, _: int) -> None:
        _restore(block[rows], at_sources[rows], at_targets)

    with Team(threads) as team:
        rows_per_task = 1 + _ENTRIES_PER_TASK // (1 + len(at_targets))
        team.run_slices("restoring weights", len(block), rows_per_task, restore)
    return block
