"""The graph that elimination edits: a growing list of neighbours for each vertex, in one pool.

An entry holds the edges to and from its neighbour, with infinity for one that is missing, so a
pivot updates a neighbour in one sequential read. An untidy list may name a neighbour twice, or
one that has been eliminated.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Vertices
from fwbench.algorithms.fast.planning.hierarchy import EdgeList
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import borrowing, inlined

OUT, IN = 0, 1


class Lists(NamedTuple):
    neighbours: Vertices
    weights: Floats  # (entry, side)
    start: NDArray[np.uint64]  # and last, the pool's first free entry
    size: NDArray[np.uint32]
    room: NDArray[np.uint32]
    degree: NDArray[np.int64]  # (vertex, side): an upper bound while the list is untidy
    eliminated: NDArray[np.bool_]
    untidy: NDArray[np.bool_]
    scratch: NDArray[np.uint32]  # zero, but within `tidy`


def lists_of(edges: Adjacency) -> Lists:
    """A graph's lists before any elimination. All start untidy."""
    n = edges.n
    neighbours, weights = _pool(4 * len(edges.ends) + 8 * n)
    size, room, scratch = np.zeros((3, n), np.uint32)
    start, degree = np.zeros(n + 1, np.uint64), np.zeros((n, 2), np.int64)
    eliminated, untidy = np.zeros(n, np.bool_), np.ones(n, np.bool_)
    lists = Lists(neighbours, weights, start, size, room, degree, eliminated, untidy, scratch)
    _load(edges, lists)
    return lists


def compacted(lists: Lists, lacking: int) -> Lists:
    """The same lists in a new pool, with room to spare."""
    neighbours, weights = _pool(4 * (int(lists.size.sum()) + lacking))
    moved = lists._replace(neighbours=neighbours, weights=weights)
    _move_all(lists.neighbours, lists.weights, moved)
    return moved


def edges_in(lists: Lists) -> EdgeList:
    """The edges among the vertices that have not been eliminated."""
    most = int(lists.size.sum()) + 1
    (tails, heads), weights = np.empty((2, most), np.uint32), np.empty(most)
    count = _list_edges(lists, tails, heads, weights)
    return tails[:count], heads[:count], weights[:count]


def _pool(entries: int) -> tuple[NDArray[np.uint32], Floats]:
    """Empty `neighbours` and `weights` for this many entries."""
    return np.empty(entries, np.uint32), np.empty((entries, 2))


@inlined
def _append(lists: Lists, v: int, neighbour: int, out: float, back: float) -> None:
    at = lists.start[v] + lists.size[v]
    lists.neighbours[at], lists.weights[at, OUT], lists.weights[at, IN] = neighbour, out, back
    lists.size[v] += 1
    lists.degree[v, OUT] += out < np.inf
    lists.degree[v, IN] += back < np.inf


@inlined
def _move(neighbours: Vertices, weights: Floats, lists: Lists, v: int, room: int) -> None:
    """Copy v's list from the given pool to the free end of `lists`, with `room` entries."""
    old, new = lists.start[v], lists.start[-1]
    for at in range(np.uint64(lists.size[v])):
        lists.neighbours[new + at] = neighbours[old + at]
        for side in (OUT, IN):
            lists.weights[new + at, side] = weights[old + at, side]
    lists.start[v], lists.start[-1], lists.room[v] = new, new + np.uint64(room), room


@inlined
def room_lacking(lists: Lists, k: int) -> int:
    """The entries that the pool must have free to eliminate k, or zero if it has them."""
    needed, own = 0, np.int64(lists.size[k])
    for at in range(lists.start[k], lists.start[k] + lists.size[k]):
        needed += 2 * (lists.size[lists.neighbours[at]] + own)
    return needed if np.int64(lists.start[-1]) + needed > len(lists.neighbours) else 0


@inlined
def make_room(lists: Lists, v: int, extra: int, may_stay_untidy: bool) -> None:
    """Make room for `extra` more entries in v's list, and tidy it."""
    full = lists.size[v] + extra > lists.room[v]
    if lists.untidy[v] and (full or not may_stay_untidy):
        tidy(lists, v)
    if full and 4 * (lists.size[v] + extra) > 3 * lists.room[v]:
        _move(lists.neighbours, lists.weights, lists, v, 2 * (lists.size[v] + extra))


@inlined
def tidy(lists: Lists, v: int) -> None:
    """Leave each remaining neighbour once, with its lightest edges."""
    neighbours, weights = lists.neighbours, lists.weights
    first, place = lists.start[v], lists.scratch
    kept = np.uint64(0)
    for at in range(first, first + lists.size[v]):
        other, out, back = neighbours[at], weights[at, OUT], weights[at, IN]
        if lists.eliminated[other]:
            continue
        if place[other] == 0:
            to = first + kept
            kept += np.uint64(1)
            neighbours[to], place[other] = other, kept
        else:
            to = first + place[other] - np.uint64(1)
            out, back = min(out, weights[to, OUT]), min(back, weights[to, IN])
        weights[to, OUT], weights[to, IN] = out, back
    outs = ins = 0
    for at in range(first, first + kept):
        place[neighbours[at]] = 0
        outs, ins = outs + (weights[at, OUT] < np.inf), ins + (weights[at, IN] < np.inf)
    lists.size[v], lists.degree[v, OUT], lists.degree[v, IN] = kept, outs, ins
    lists.untidy[v] = False


@borrowing
def _load(edges: Adjacency, lists: Lists) -> None:
    """Lay out empty lists, and enter each edge in those of both its ends."""
    first, heads, weights = edges
    for v in heads:
        lists.room[v] += 1
    for u in range(len(first) - 1):
        lists.room[u] += np.uint32(first[u + 1] - first[u]) + 2
        lists.start[u + 1] = lists.start[u] + lists.room[u]
    for u in range(len(first) - 1):
        for edge in range(first[u], first[u + 1]):
            # A loop that gets here is not negative, so it is on no shortest path.
            if heads[edge] != u:
                _append(lists, u, heads[edge], weights[edge], np.inf)
                _append(lists, heads[edge], u, np.inf, weights[edge])


@borrowing
def _move_all(neighbours: Vertices, weights: Floats, lists: Lists) -> None:
    lists.start[-1] = 0
    for v in range(len(lists.size)):
        _move(neighbours, weights, lists, v, 2 * lists.size[v])


@borrowing
def _list_edges(lists: Lists, tails: Vertices, heads: Vertices, weights: Floats) -> int:
    """Write each remaining edge once. Returns their number."""
    count = np.uint64(0)
    for u in range(len(lists.size)):
        if lists.untidy[u]:
            tidy(lists, u)
        for at in range(lists.start[u], lists.start[u] + lists.size[u]):
            v, weight = lists.neighbours[at], lists.weights[at, OUT]
            tails[count], heads[count], weights[count] = u, v, weight
            count += np.uint64(weight < np.inf)
    return int(count)
