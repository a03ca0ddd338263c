"""Passes over a hierarchy for many sources at once, after PHAST (Delling et al., 2011).

``strip[v, lane]`` is the distance from that lane's source to v. ``changed[v]`` is the number of
the last sweep in which v's row fell, or zero while the whole row is infinite.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.adjacency import Adjacency
from fwbench.algorithms.compiled import kernel
from fwbench.algorithms.fast.rows import Strip, any_less, infinite_row, load, relax, store

Stamps = NDArray[np.uint32]


@kernel
def climb(
    strip: Strip, changed: Stamps, sources: NDArray[np.uint32], up: Adjacency, core: int, top: int
) -> None:
    """Start at the sources and follow `up` edges, from vertices down to `core`, ends to `top`."""
    first, ends, weights = up
    for v in range(len(strip)):
        store(strip, v, infinite_row(strip))
        changed[v] = 0
    for lane in range(strip.shape[1]):
        # Spare lanes repeat the last source, so that they cannot look like an overflow.
        source = sources[min(lane, len(sources) - 1)]
        strip[source, lane], changed[source] = 0, 1
    for u in range(len(strip) - 1, core - 1, -1):
        if changed[u]:
            row = load(strip, u)
            for edge in range(first[u], first[u + 1]):
                v = ends[edge]
                if v >= top:
                    store(strip, v, relax(load(strip, v), row, weights[edge]))
                    changed[v] = 1


@kernel
def descend(strip: Strip, edges: Adjacency, core: int) -> None:
    """Finish each eliminated vertex's row from those of lower numbers: back-substitution."""
    first, ends, weights = edges
    for v in range(max(core, 0), len(first) - 1):
        best = load(strip, v)
        for edge in range(first[v], first[v + 1]):
            best = relax(best, load(strip, ends[edge]), weights[edge])
        store(strip, v, best)


@kernel
def sweep(strip: Strip, changed: Stamps, into: Adjacency, core: int, start: int, stop: int) -> bool:
    """Bellman-Ford sweeps `start` to `stop` over the core. Returns whether it has settled."""
    first, ends, weights = into
    fresh = np.empty(core + 1, np.uint64)
    for number in range(start, stop):
        settled = True
        for v in range(core):
            # Rows before v were last read in the previous sweep after their turn, the rest before.
            count = np.uint64(0)
            for edge in range(first[v], first[v + 1]):
                fresh[count] = edge
                count += np.uint64(changed[ends[edge]] + (ends[edge] > v) >= number)
            if count:
                best = load(strip, v)
                for at in range(count):
                    best = relax(best, load(strip, ends[fresh[at]]), weights[fresh[at]])
                fell = any_less(best, load(strip, v))
                store(strip, v, best)
                changed[v] = number if fell else changed[v]
                settled &= not fell
        if settled:
            return True
    return False


@kernel
def overflowed(values: NDArray[Any], cap: Any, heaviest: float) -> bool:
    """Whether a cap among `values`, whole rows of distances, might stand for a finite distance.

    A shortest path that reaches the cap passes a vertex within one edge of it, whose distance is
    exact. If there is no such vertex, each cap is a true infinity.
    """
    zero = values.dtype.type(0)
    largest = largest_below_cap = zero
    for i in range(len(values)):
        largest = max(largest, values[i])
        largest_below_cap = max(largest_below_cap, zero if values[i] == cap else values[i])
    return largest == cap and largest_below_cap + heaviest >= cap
