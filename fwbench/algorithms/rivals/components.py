"""The component method, after Zugan, Pozar and Brodnik (2025), Algorithms 18(12):766.

Tree closes each strongly connected component. Components are then joined from the sinks backwards:
an edge u -> v that leaves one carries its vertices to all that v reaches, by v's finished row.

The authors pass over an edge if u already has a shorter route to v. Here each vertex of the
component makes that test for itself, which passes over all those edges and more, and finishes one
row of the result at a time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Matrix, Vertices
from fwbench.algorithms.rivals import tree
from fwbench.algorithms.rivals.tree import initial_paths, pivot_slice
from fwbench.algorithms.routines.adjacency import Adjacency, adjacency_algorithm, counting_sort
from fwbench.algorithms.routines.connectivity import strong_components
from fwbench.algorithms.routines.numbers import infinity, is_infinite
from fwbench.runtime.compiled import borrowing, inlined, kernel
from fwbench.runtime.progress import STEPS_PER_SLICE, report, slices

# A component up to this size is solved without returning to Python.
_SMALL = 128

# Where more than one vertex in this many is reached, a vectorised pass over the row beats a list.
_LISTED_SHARE = 8


class _Components(NamedTuple):
    """The strong components (SCCs), sinks first. c has ``members[first[c] : first[c + 1]]``."""

    of: NDArray[np.int32]
    first: NDArray[np.int64]
    members: Vertices
    # The edges that leave each component, those into the highest-numbered component first.
    first_exit: NDArray[np.int64]
    exit_tails: Vertices
    exit_heads: Vertices
    exit_weights: Floats
    # What each component reaches, itself included. A list that is cut short has a count of N.
    first_reached: NDArray[np.int64]
    reached_count: NDArray[np.int64]
    reached: Vertices


@kernel
def _sorted_by(keys: NDArray[np.int32], count: int) -> tuple[NDArray[np.int64], Vertices]:
    """Where each key's run starts, and the places of the keys in sorted order."""
    places = np.arange(len(keys)).astype(np.uint32)
    first, order, _ = counting_sort(count, keys.view(np.uint32), places, np.empty(len(keys)))
    return first, order


@kernel
def _split(edges: Adjacency) -> _Components:
    """The strong components and their exits, with empty lists of what they reach."""
    first, ends, weights = edges
    of = strong_components(edges)
    n, count = len(of), of.max() + 1
    first_member, members = _sorted_by(of, count)
    exits, tails, found = np.empty(len(ends), np.int64), np.empty(len(ends), np.uint32), 0
    for u in range(n):
        for edge in range(first[u], first[u + 1]):
            exits[found], tails[found] = edge, u
            found += of[u] != of[ends[edge]]
    # A nearer component's edges go first, since they may make a farther one's needless.
    keys = np.empty(found, np.int32)
    for at in range(found):
        keys[at] = count - 1 - of[ends[exits[at]]]
    _, by_head = _sorted_by(keys, count)
    for at in range(found):
        keys[at] = of[tails[by_head[at]]]
    first_exit, by_tail = _sorted_by(keys, count)
    exit_tails, exit_heads = np.empty(found, np.uint32), np.empty(found, np.uint32)
    exit_weights = np.empty(found, weights.dtype)
    for at in range(found):
        edge, exit_tails[at] = exits[by_head[by_tail[at]]], tails[by_head[by_tail[at]]]
        exit_heads[at], exit_weights[at] = ends[edge], weights[edge]
    # Untouched, the lists' room costs no memory.
    reached = np.empty(count * (n // _LISTED_SHARE) + n, np.uint32)
    first_reached, reached_count = np.zeros(count + 1, np.int64), np.zeros(count, np.int64)
    return _Components(
        of,
        first_member,
        members,
        first_exit,
        exit_tails,
        exit_heads,
        exit_weights,
        first_reached,
        reached_count,
        reached,
    )


@borrowing
def _weights_within(
    edges: Adjacency, sccs: _Components, c: int, place: Vertices, block: Matrix
) -> None:
    """Fill `block` with the weight matrix of component c."""
    first, ends, weights = edges
    members = sccs.members[sccs.first[c] : sccs.first[c + 1]]
    for at in range(len(members)):
        place[members[at]] = at
    for at in range(len(members)):
        block[at][:] = infinity(block.dtype)
        block[at, at] = 0
        for edge in range(first[members[at]], first[members[at] + 1]):
            if sccs.of[ends[edge]] == c:
                block[at, place[ends[edge]]] = weights[edge]


@inlined
def _join(D: Matrix, x: int, sccs: _Components, c: int, found: Vertices, count: int) -> int:
    """Extend x's row through the exits. Adds each vertex that is new to the `count` in `found`."""
    N = len(D)
    for edge in range(sccs.first_exit[c], sccs.first_exit[c + 1]):
        v, to_v = sccs.exit_heads[edge], D[x, sccs.exit_tails[edge]] + sccs.exit_weights[edge]
        if not to_v < D[x, v]:
            continue
        start, length = sccs.first_reached[sccs.of[v]], sccs.reached_count[sccs.of[v]]
        if length == N:
            row, from_v, count = D[x], D[v], N
            for y in range(N):
                row[y] = min(row[y], D.dtype.type(to_v + from_v[y]))
            continue
        for y in sccs.reached[start : start + length]:
            if count < N and is_infinite(D[x, y]):
                found[count] = y
                count += 1
            D[x, y] = min(D[x, y], to_v + D[v, y])
    return count


@borrowing
def _write_rows(D: Matrix, sccs: _Components, c: int, block: Matrix, start: int, stop: int) -> None:
    """The final rows of some of a component's members, given the distances within it."""
    N = len(D)
    members = sccs.members[sccs.first[c] : sccs.first[c + 1]]
    found = sccs.reached[sccs.first_reached[c] :]
    for at in range(start, stop):
        x = members[at]
        D[x][:] = infinity(D.dtype)
        for other in range(len(members)):
            D[x, members[other]] = block[at, other]
        # Every member reaches the same vertices, so only the first lists them.
        count = _join(D, x, sccs, c, found, len(members) if at == 0 else N)
        if at == 0:
            for other in range(len(members)):
                found[other] = members[other]
            listed = count <= N // _LISTED_SHARE
            sccs.reached_count[c] = count if listed else N
            sccs.first_reached[c + 1] = sccs.first_reached[c] + (count if listed else 0)


@kernel
def _solve_small(D: Matrix, edges: Adjacency, sccs: _Components, c: int, place: Vertices) -> int:
    """Components from c on, up to a large one or for one slice of time. Returns the next."""
    room, work = np.empty(_SMALL**2, D.dtype), 0
    while c < len(sccs.reached_count) and work < STEPS_PER_SLICE:
        size = sccs.first[c + 1] - sccs.first[c]
        if size > _SMALL:
            break
        block = room[: size * size].reshape(size, size)
        _weights_within(edges, sccs, c, place, block)
        if size > 1:
            paths, step = initial_paths(block, np.zeros((size, size), np.uint16)), np.int64(0)
            while step < size:
                step = pivot_slice(block, paths, np.bool_(False), step, size, None)
        _write_rows(D, sccs, c, block, np.int64(0), size)
        work += size**3 + size * len(D) * (1 + sccs.first_exit[c + 1] - sccs.first_exit[c])
        c += 1
    return c


def _solve(edges: Adjacency) -> Matrix:
    """Close each component and write its rows, from the sinks backwards."""
    D = np.empty((edges.n, edges.n), edges.weights.dtype)
    sccs, place, c = _split(edges), np.empty(edges.n, np.uint32), 0
    while c < len(sccs.reached_count):
        report("components", sccs.first[c] / edges.n)
        size = int(sccs.first[c + 1] - sccs.first[c])
        if size <= _SMALL:
            c = _solve_small(D, edges, sccs, c, place)
            continue
        block = D if size == edges.n else np.empty((size, size), D.dtype)
        _weights_within(edges, sccs, c, place, block)
        tree.run_pivots(block, size, None)
        if block is not D:
            exits = int(sccs.first_exit[c + 1] - sccs.first_exit[c])
            for start, stop in slices("joining components", size, edges.n * (1 + exits)):
                _write_rows(D, sccs, c, block, start, stop)
        c += 1
    return D


COMPONENTS = adjacency_algorithm(_solve)
