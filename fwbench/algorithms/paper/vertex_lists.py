"""One growing list of vertices per vertex, all in a single pool.

Memory follows the lists' lengths, not N x N. Room is reserved once per pivot, so that an append
in the inner loop is a store and an increment.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Vertices
from fwbench.runtime.compiled import inlined, kernel


class VertexLists(NamedTuple):
    """List v is ``pool[start[v] : start[v] + size[v]]``. ``start[N]`` is the first free place."""

    pool: Vertices
    start: NDArray[np.int64]
    size: NDArray[np.int64]
    room: NDArray[np.int64]


@kernel
def empty_lists(room: NDArray[np.int64]) -> VertexLists:
    """Lists in which v's can grow to ``room[v]`` members before it has to move."""
    n = len(room)
    start = np.zeros(n + 1, np.int64)
    for v in range(n):
        start[v + 1] = start[v] + room[v]
    # The spare half takes the lists that outgrow their room. Untouched, it costs no memory.
    return VertexLists(np.empty(2 * start[n] + n, np.uint32), start, np.zeros(n, np.int64), room)


@inlined
def members(lists: VertexLists, v: int) -> NDArray[np.uint32]:
    return lists.pool[lists.start[v] : lists.start[v] + lists.size[v]]


@inlined
def append(lists: VertexLists, v: int, member: int) -> None:
    lists.pool[lists.start[v] + lists.size[v]] = member
    lists.size[v] += 1


@kernel
def reserve(lists: VertexLists, owners: Vertices, extra: int) -> VertexLists:
    """Make room for `extra` more members in each owner's list."""
    pool, start, size, room = lists
    n = len(size)
    full = False
    for v in owners:
        if room[v] < min(size[v] + extra, n - 1):
            room[v] = min(max(size[v] + extra, 2 * room[v]), n - 1)
            full = full or start[n] + room[v] > len(pool)
            if not full:
                _copy(pool, start[v], pool, start[n], size[v])
                start[v] = start[n]
                start[n] += room[v]
    if not full:
        return lists
    larger = empty_lists(room)
    for v in range(n):
        _copy(pool, start[v], larger.pool, larger.start[v], size[v])
        larger.size[v] = size[v]
    return larger


@inlined
def _copy(source: Vertices, begin: int, target: Vertices, to: int, count: int) -> None:
    for offset in range(count):
        target[np.uint64(to + offset)] = source[np.uint64(begin + offset)]
