"""Passes over a hierarchy for many sources at once, after PHAST (Delling et al., 2011).

``strip[v, lane]`` is the distance from that lane's source to v. ``changed[v]`` is the time at which
v's row last fell. While that is zero the row counts as infinite, and outside the core it is not
even written.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Vertices
from fwbench.algorithms.fast.vectors.rows import Strip, any_less, infinite_row, load, relax, store
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import borrowing, inlined, kernel

Times = NDArray[np.int64]


@inlined
def _row(strip: Strip, changed: Times, v: int) -> Any:
    """v's row, which is infinite if nothing has been written to it."""
    return load(strip, v) if changed[v] else infinite_row(strip)


@borrowing
def climb(
    strip: Strip, changed: Times, sources: Vertices, up: Adjacency, core: int, top: int
) -> None:
    """Start at the sources and follow `up` edges, except those to numbers below `top`."""
    first, ends, weights = up
    changed[:] = 0
    for v in range(max(top, 0), core):
        store(strip, v, infinite_row(strip))
    for lane, source in enumerate(sources):
        store(strip, source, _row(strip, changed, source))
        strip[source, lane], changed[source] = 0, 1
    for u in range(len(strip) - 1, core - 1, -1):
        if changed[u]:
            row = load(strip, u)
            for edge in range(first[u], first[u + 1]):
                v = ends[edge]
                if v >= top:
                    store(strip, v, relax(_row(strip, changed, v), row, weights[edge]))
                    changed[v] = 1


@borrowing
def descend(strip: Strip, changed: Times, edges: Adjacency, core: int) -> None:
    """Finish each eliminated vertex's row from those of lower numbers: back-substitution."""
    first, ends, weights = edges
    for v in range(max(core, 0), len(first) - 1):
        best = _row(strip, changed, v)
        for edge in range(first[v], first[v + 1]):
            best = relax(best, load(strip, ends[edge]), weights[edge])
        store(strip, v, best)


@kernel
def sweep(
    strip: Strip, changed: Times, read: Times, into: Adjacency, order: Vertices, now: int, most: int
) -> tuple[bool, int]:
    """Up to `most` Bellman-Ford sweeps over the rows in `order`.

    ``read[v]`` is when v last read the rows that lead to it. Returns whether the rows have
    settled, and the time.
    """
    first, ends, weights = into
    fresh, fallen = np.empty(len(strip), np.uint64), 0
    for _ in range(most):
        # While most rows change, picking out the changed ones costs more than it saves.
        read_all, fallen = 2 * fallen > len(order), 0
        for v in order:
            now += 1
            since, read[v] = read[v], now
            if read_all:
                best = load(strip, v)
                for edge in range(first[v], first[v + 1]):
                    best = relax(best, load(strip, ends[edge]), weights[edge])
            else:
                count = np.uint64(0)
                for edge in range(first[v], first[v + 1]):
                    fresh[count] = edge
                    count += np.uint64(changed[ends[edge]] > since)
                if count == 0:
                    continue
                best = load(strip, v)
                for at in range(count):
                    best = relax(best, load(strip, ends[fresh[at]]), weights[fresh[at]])
            fell = any_less(best, load(strip, v))
            store(strip, v, best)
            # The product is zero unless the row fell, which saves a branch.
            changed[v] = max(changed[v], now * fell)
            fallen += fell
        if fallen == 0:
            return True, now
    return False, now
