"""The distances from a strip of sources, within the region that they reach before a cutoff.

One search from all of them finds the region. Its edges are copied, so that they stay in the cache,
and Bellman-Ford sweeps over them find the distances, with a lane for each source.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Vertices
from fwbench.algorithms.fast.dijkstra import VERTEX_STEPS, Search, explore, forget
from fwbench.algorithms.fast.vectors.number_types import FLOAT64
from fwbench.algorithms.fast.vectors.rows import Strip, any_less, load, relax, store
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import inlined

LANES = FLOAT64.lanes

# A region whose search takes this many steps is too large. This bounds its memory and its time.
_MOST_STEPS = 2**18


class Region(NamedTuple):
    """Working memory, for one region after another. Its rows are in order of distance."""

    row_of: Vertices
    edges: Adjacency
    strip: Strip
    # Whether a row has fallen since its edges were last followed.
    fell: NDArray[np.bool_]
    # The first number after the cutoff. It stands for infinity, so no longer sum is ever stored.
    beyond: float


def new_region(edges: Adjacency, cutoff: float) -> Region:
    rows, room = min(edges.n, _MOST_STEPS // VERTEX_STEPS), min(len(edges.ends), _MOST_STEPS)
    return Region(
        np.zeros(edges.n, np.uint32),
        Adjacency(np.zeros(rows + 1, np.uint64), np.empty(room, np.uint32), np.empty(room)),
        FLOAT64.empty(rows, LANES),
        np.empty(rows, np.bool_),
        math.nextafter(cutoff, math.inf),
    )


@inlined
def solve_region(
    edges: Adjacency, cutoff: float, search: Search, region: Region, starts: Vertices
) -> tuple[int, int]:
    """Returns the steps, and how many of `search.settled` are solved: none if it gave up."""
    count, steps = explore(edges, search, starts.flat, cutoff, len(edges.first), _MOST_STEPS)
    fits = count > 0 and steps < _MOST_STEPS
    if fits:
        _copy_out(edges, search, count, region)
    forget(search, count)
    if not fits:
        return steps, 0
    for lane in range(len(starts)):
        for v in starts[lane]:
            region.strip[region.row_of[v], lane], region.fell[region.row_of[v]] = 0.0, True
    # Beyond this, a search from each source would have been quicker.
    most = steps * LANES
    while steps < most:
        followed = _sweep(region, count)
        if followed == 0:
            return steps, count
        steps += followed + count // 8
    return steps, 0


@inlined
def _copy_out(edges: Adjacency, search: Search, count: int, region: Region) -> None:
    """Clear a row for each settled vertex, and copy the edges that end within the cutoff."""
    first, ends, weights = region.edges
    for row in range(np.uint64(count)):
        region.row_of[search.settled[row]], region.fell[row] = row, False
        for lane in range(LANES):
            region.strip[row, lane] = region.beyond
    kept = np.uint64(0)
    for row in range(np.uint64(count)):
        u = search.settled[row]
        to_u = search.distance[u]
        for edge in range(edges.first[u], edges.first[u + 1]):
            ends[kept], weights[kept] = region.row_of[edges.ends[edge]], edges.weights[edge]
            # A sum that overflows settles nothing, even within an infinite cutoff.
            kept += np.uint64(to_u + edges.weights[edge] < region.beyond)
        first[row + np.uint64(1)] = kept


@inlined
def _sweep(region: Region, count: int) -> int:
    """Follow the edges of each row that has fallen. Returns their number."""
    _, (first, ends, weights), strip, fell, _ = region
    followed = 0
    for row in range(np.uint64(count)):
        if fell[row]:
            fell[row], through = False, load(strip, row)
            for edge in range(first[row], first[row + np.uint64(1)]):
                old = load(strip, ends[edge])
                new = relax(old, through, weights[edge])
                store(strip, ends[edge], new)
                fell[ends[edge]] |= any_less(new, old)
                followed += 1
    return followed
