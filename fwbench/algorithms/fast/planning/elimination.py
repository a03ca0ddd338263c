"""Sparse elimination: the paper's pivot rule, relaxing only among vertices not yet used.

Eliminating k adds or shortens an edge i -> j for each remaining pair i -> k -> j, which keeps all
distances among the remaining vertices. A pivot's own edges are then final, and are only ever
appended, so the first pivots of a longer run are a valid elimination on their own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Vertices
from fwbench.algorithms.fast.planning.hierarchy import EdgeList
from fwbench.algorithms.fast.planning.neighbour_lists import (
    IN,
    OUT,
    Lists,
    compacted,
    edges_in,
    lists_of,
    make_room,
    room_lacking,
    tidy,
)
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.algorithms.routines.heap import Heap, empty_heap, extract_min, sift_down, sift_up
from fwbench.runtime.compiled import borrowing, inlined
from fwbench.runtime.progress import STEPS_PER_SLICE, report

_BOTH = 2
_ABSENT = np.uint64(2**63)

# From this in x out, a pivot's needless edges are worth looking for.
_PRUNE_FROM = 100.0


class _Queue(NamedTuple):
    remaining: Heap  # by in x out, then by index
    pivots: Vertices


class _Star(NamedTuple):
    """The pivot's neighbours, at places from 1, and then the pivot itself."""

    place: NDArray[np.uint32]  # by vertex, and zero for all others
    vertex: Vertices
    length: Floats  # (place, side): the pivot's edges
    sides: NDArray[np.uint32]  # the places that it has edges out to, in from, and either
    on_side: NDArray[np.int64]  # how many of each
    entry: NDArray[np.uint64]  # where each place is in the list at hand


class Snapshot(NamedTuple):
    """How far an elimination had come, and the core that it had left."""

    steps: int
    final_edges: int
    core: EdgeList


class Elimination:
    """An elimination in progress. `advance` may be called again with a looser rule.

    Unless `greedy`, pivots go round in the order 1..N, skipping those that cost too much. With
    `pruning`, a pivot's needless edges are dropped before they give rise to shortcuts.
    """

    def __init__(self, edges: Adjacency, greedy: bool = True, pruning: bool = True) -> None:
        self.n, self.steps, self.attempts, self.final_edges = edges.n, 0, 0, 0
        self._greedy, self._lists = greedy, lists_of(edges)
        self._prune_from = _PRUNE_FROM if pruning else np.inf
        self._final = _edge_list(len(edges.ends) + 8 * self.n)
        self._queue = _Queue(empty_heap(self.n), np.zeros(self.n, np.uint32))
        self._star = _Star(
            np.zeros(self.n, np.uint32),
            np.empty(self.n + 1, np.uint32),
            np.empty((self.n + 1, 2)),
            np.empty((3, self.n), np.uint32),
            np.zeros(3, np.int64),
            np.empty(self.n + 1, np.uint64),
        )
        _enqueue(self._queue.remaining, self._lists.degree)

    @property
    def next_cost(self) -> int:
        """The attempts that the cheapest pivot would take: its in x out."""
        return int(self._queue.remaining.key_at[1]) if self.steps < self.n else 0

    def snapshot(self) -> Snapshot:
        return Snapshot(self.steps, self.final_edges, edges_in(self._lists))

    def outcome(self, snapshot: Snapshot) -> tuple[Vertices, EdgeList]:
        """The pivots and all edges, shortcuts included, as of `snapshot`. No step may follow."""
        count = snapshot.final_edges + len(snapshot.core[0])
        self._reserve(count)
        (tails, heads, weights), rest = self._final, slice(snapshot.final_edges, count)
        tails[rest], heads[rest], weights[rest] = snapshot.core
        return self._queue.pivots[: snapshot.steps], (tails[:count], heads[:count], weights[:count])

    def advance(self, most_attempts: float, most_steps: int) -> None:
        """Take up to `most_steps` pivots, while none needs more than `most_attempts`."""
        last = min(self.n, self.steps + most_steps)
        while self.steps < last and self.next_cost <= most_attempts:
            report("elimination", self.steps / self.n)
            self._reserve(self.final_edges + 2 * self.n)
            self.steps, self.final_edges, attempts, lacking = _eliminate(
                self._lists,
                self._queue,
                self._star,
                self._final,
                self.final_edges,
                self.steps,
                last,
                float(most_attempts),
                self._greedy,
                self._prune_from,
            )
            self.attempts += attempts
            if lacking:
                self._lists = compacted(self._lists, lacking)

    def _reserve(self, edges: int) -> None:
        """Make the list of final edges hold at least this many."""
        if edges > len(self._final[0]):
            (tails, heads, weights), used = self._final, slice(self.final_edges)
            new = _edge_list(2 * edges)
            new[0][used], new[1][used], new[2][used] = tails[used], heads[used], weights[used]
            self._final = new


def _edge_list(capacity: int) -> EdgeList:
    return np.empty(capacity, np.uint32), np.empty(capacity, np.uint32), np.empty(capacity)


@inlined
def _priority(degree: NDArray[np.int64], v: int) -> float:
    """In x out, plus a fraction that breaks ties in favour of the lower index."""
    return degree[v, IN] * degree[v, OUT] + v / (2 * len(degree))


@borrowing
def _enqueue(heap: Heap, degree: NDArray[np.int64]) -> None:
    for v in range(len(degree)):
        sift_up(heap, v + 1, v, _priority(degree, v))


@borrowing
def _eliminate(
    lists: Lists,
    queue: _Queue,
    star: _Star,
    final: EdgeList,
    count: int,
    step: int,
    last: int,
    most_attempts: float,
    greedy: bool,
    prune_from: float,
) -> tuple[int, int, int, int]:
    """One slice of pivots. Also returns the room that the lists lack, if that ended it."""
    degree, (heap, pivots), (tails, heads, lengths) = lists.degree, queue, final
    n, attempts = len(pivots), 0
    while step < last and attempts < STEPS_PER_SLICE // 8 and count + 2 * n <= len(tails):
        if int(heap.key_at[1]) > most_attempts:
            break
        k = heap.vertex_at[1] if greedy else pivots[max(step - 1, 0)]
        while not greedy and (
            lists.eliminated[k] or degree[k, IN] * degree[k, OUT] > most_attempts
        ):
            k = np.uint32((k + 1) % n)
        lacking = room_lacking(lists, k)
        if lacking:
            return step, count, attempts, lacking
        sift_up(heap, heap.place_of[k], k, -1.0)
        pivots[step] = extract_min(heap, n - step)
        step += 1

        worth_pruning = degree[k, IN] * degree[k, OUT] >= prune_from
        found = _take_out(lists, k, star)
        if worth_pruning:
            _drop_needless(lists, star, found)
        _sort_into_sides(star, found)
        attempts += star.on_side[IN] * star.on_side[OUT] + 1
        for a in range(1, found + 1):
            i = star.vertex[a]
            for side in range(2):
                if star.length[a, side] < np.inf:
                    tails[count], heads[count] = (k, i) if side == OUT else (i, k)
                    lengths[count] = star.length[a, side]
                    count += 1
            _add_shortcuts(lists, star, a, found + 1)
            spot, key = heap.place_of[i], _priority(degree, i)
            if key < heap.key_at[spot]:
                sift_up(heap, spot, i, key)
            elif key > heap.key_at[spot]:
                sift_down(heap, n - step, spot, i, key)
        for a in range(1, found + 2):
            star.place[star.vertex[a]] = 0
    return step, count, attempts, 0


@inlined
def _take_out(lists: Lists, k: int, star: _Star) -> int:
    """Move k's edges from the lists into `star`. Returns the number of its neighbours."""
    if lists.untidy[k]:
        tidy(lists, k)
    found = 0
    for at in range(lists.start[k], lists.start[k] + lists.size[k]):
        v = lists.neighbours[at]
        found += 1
        star.vertex[found], star.place[v] = v, found
        for side in range(2):
            star.length[found, side] = lists.weights[at, side]
            lists.degree[v, 1 - side] -= lists.weights[at, side] < np.inf
    star.place[k], star.vertex[found + 1] = found + 1, k
    lists.size[k] = lists.degree[k, OUT] = lists.degree[k, IN] = 0
    lists.eliminated[k] = True
    return found


@inlined
def _drop_needless(lists: Lists, star: _Star, found: int) -> None:
    """Drop each edge of the pivot that is no shorter than two edges through another neighbour.

    A dropped edge is NaN here, so that it justifies no further drop.
    """
    length = star.length
    for side in range(2):
        length[0, side] = length[found + 1, side] = np.nan
    for a in range(1, found + 1):
        i, from_k, to_k = star.vertex[a], length[a, OUT], length[a, IN]
        if (from_k < np.inf or to_k < np.inf) and lists.size[i] <= 16 * found:
            for at in range(lists.start[i], lists.start[i] + lists.size[i]):
                b = star.place[lists.neighbours[at]]
                if from_k + lists.weights[at, OUT] <= length[b, OUT]:
                    length[b, OUT] = np.nan
                if lists.weights[at, IN] + to_k <= length[b, IN]:
                    length[b, IN] = np.nan


@inlined
def _sort_into_sides(star: _Star, found: int) -> None:
    """List the neighbours that still have an edge from the pivot, to it, or either."""
    for side in range(3):
        star.on_side[side] = 0
    for a in range(1, found + 1):
        either = False
        for side in range(2):
            present = star.length[a, side] < np.inf
            star.length[a, side] = star.length[a, side] if present else np.inf
            star.sides[side, star.on_side[side]] = a
            star.on_side[side] += present
            either |= present
        star.sides[_BOTH, star.on_side[_BOTH]] = a
        star.on_side[_BOTH] += either


@inlined
def _add_shortcuts(lists: Lists, star: _Star, a: int, pivot: int) -> None:
    """Relax through the pivot between the neighbour at place `a` and the others."""
    neighbours, weights, entry = lists.neighbours, lists.weights, star.entry
    i, to_k, from_k = star.vertex[a], star.length[a, IN], star.length[a, OUT]
    side = np.uint32(OUT if from_k == np.inf else IN if to_k == np.inf else _BOTH)
    others = star.on_side[side] if min(to_k, from_k) < np.inf else 0
    # Reading a hub's entire list for each small pivot would take quadratic time.
    unread = lists.size[i] > 16 * others + 64
    make_room(lists, i, others, unread)
    first, end = lists.start[i], np.uint64(lists.start[i] + lists.size[i])
    entry[pivot] = _ABSENT
    for other in range(others):
        entry[star.sides[side, other]] = _ABSENT
    for at in range(first, first if unread else end):
        entry[star.place[neighbours[at]]] = at

    outs = ins = 0
    for other in range(others):
        b = star.sides[side, other]
        if b == a:
            continue
        out, back, known = to_k + star.length[b, OUT], star.length[b, IN] + from_k, entry[b]
        if known == _ABSENT:
            neighbours[end], weights[end, OUT], weights[end, IN] = star.vertex[b], out, back
            end += np.uint64(1)
            outs, ins = outs + (out < np.inf), ins + (back < np.inf)
        else:
            old_out, old_back = weights[known, OUT], weights[known, IN]
            weights[known, OUT], weights[known, IN] = min(out, old_out), min(back, old_back)
            if old_out + old_back == np.inf:
                outs += (old_out == np.inf) & (out < np.inf)
                ins += (old_back == np.inf) & (back < np.inf)
    hole = entry[pivot]
    if hole != _ABSENT:
        end -= np.uint64(1)
        neighbours[hole] = neighbours[end]
        weights[hole, OUT], weights[hole, IN] = weights[end, OUT], weights[end, IN]
    lists.size[i], lists.untidy[i] = end - first, unread
    lists.degree[i, OUT] += outs
    lists.degree[i, IN] += ins
