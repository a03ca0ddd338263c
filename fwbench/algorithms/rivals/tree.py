"""Tree, after Brodnik, Grgurovic and Pozar (2022), doi 10.26493/1855-3974.2467.497.

Beside each distance it keeps the path's last hop, so the paths from a pivot k form a tree. If going
through k does not shorten i's path to j, it shortens none to a vertex below j, and that subtree is
skipped. The ordered form takes its pivots by Algorithm 3 of Toroslu (2021).

Which pairs are finite is kept in bits, so that a sparse graph pays for no scan of a row or column.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import PIVOT, Floats, Matrix, Tally, Vertices
from fwbench.algorithms.rivals.bit_sets import BitSets, add, empty_sets, listed
from fwbench.algorithms.routines.fw_family import (
    ATTEMPTS_PER_SLICE,
    add_counts,
    cheapest_pivot,
    fw_variant,
    with_attempt,
)
from fwbench.algorithms.routines.numbers import is_infinite
from fwbench.runtime.compiled import borrowing, inlined, kernel
from fwbench.runtime.progress import report


class Paths(NamedTuple):
    """What is known of the paths besides their lengths."""

    # One more than the vertex before j on the path from i, or 0 where the path is a single edge.
    last_hop: NDArray[Any]
    in_: BitSets
    out: BitSets
    all_k: NDArray[np.bool_]


class _Walk(NamedTuple):
    """A pivot's tree without its root, in preorder."""

    vertex: Vertices
    from_k: Floats
    last_hop: Vertices
    # The first place after the vertex's subtree.
    skip_to: Vertices


@kernel
def initial_paths(A: Matrix, zeros: NDArray[Any]) -> Paths:
    """The single edges of `A`. `zeros` is an N x N array that becomes the last hops."""
    N = len(A)
    in_, out = empty_sets(N), empty_sets(N)
    for i in range(N):
        for j in range(N):
            if not is_infinite(A[i, j]) and i != j:
                add(out, i, j)
                add(in_, j, i)
    return Paths(zeros, in_, out, np.ones(N, np.bool_))


@borrowing
def _list_tree(
    from_k: Floats,
    hops: NDArray[Any],
    k: int,
    reached: Vertices,
    walk: _Walk,
    scratch: NDArray[np.uint32],
) -> int:
    """Fill `walk`. It starts with the root's childless children, whose number is returned."""
    # Vertex v is node v + 1 here, as in `hops`. Node 0 is the root, and also stands for "none".
    child, sibling, place = scratch[0], scratch[1], scratch[2]
    child[0] = 0
    for j in reached:
        child[j + 1], place[j + 1] = 0, len(from_k)
    for j in reached[::-1]:
        sibling[j + 1], child[hops[j]] = child[hops[j]], j + 1

    front = 0
    for j in reached:
        if hops[j] == 0 and child[j + 1] == 0:
            place[j + 1] = front
            front += 1
    leaves, node = front, child[0]
    while node:
        if place[node] == len(from_k):
            place[node] = front
            front += 1
            if child[node]:
                node = child[node]
                continue
        walk.skip_to[place[node]] = front
        node = sibling[node] if sibling[node] else np.uint32(hops[node - 1])

    for j in reached:
        at, hop = place[j + 1], hops[j]
        if at == len(from_k):
            # Rounding, or a negative cycle, can tie last hops in a loop. Those are always tried.
            at, hop = front, 0
            front += 1
            walk.skip_to[at] = front
        walk.vertex[at], walk.from_k[at], walk.last_hop[at] = j, from_k[j], hop if hop else k + 1
    return leaves


@inlined
def _attempt(
    A: Matrix,
    i: int,
    to_k: float,
    at: int,
    walk: _Walk,
    paths: Paths,
    step: int,
    tally: Tally | None,
) -> bool:
    """Relax from i through the pivot to the walk's vertex `at`. Returns whether that helped."""
    j, through_k = walk.vertex[at], to_k + walk.from_k[at]
    if tally is not None:
        add_counts(tally, step, with_attempt((0, 0, 0), A[i, j], to_k, walk.from_k[at]))
    if not A[i, j] > through_k:
        return False
    if is_infinite(A[i, j]):
        add(paths.out, i, j)
        add(paths.in_, j, i)
    A[i, j], paths.last_hop[i, j] = through_k, walk.last_hop[at]
    return True


@kernel
def pivot_slice(
    A: Matrix, paths: Paths, ordered: bool, step: int, steps: int, tally: Tally | None
) -> int:
    """Take pivots for one slice of time. Returns the next step."""
    N = len(A)
    last_hop, in_, out, all_k = paths
    walk = _Walk(
        np.empty(N, np.uint32), np.empty(N, A.dtype), np.empty(N, np.uint32), np.empty(N, np.uint32)
    )
    room, scratch = np.empty(N, np.uint32), np.empty((3, N + 1), np.uint32)
    work = 0
    while step < steps and work < ATTEMPTS_PER_SLICE:
        k = np.uint32(cheapest_pivot(in_.size, out.size, all_k) if ordered else step)
        all_k[k] = False
        if tally is not None:
            tally[step, PIVOT] = k
        if in_.size[k] and out.size[k]:
            end = np.uint32(out.size[k])
            leaves = np.uint32(
                _list_tree(A[k], last_hop[k], k, listed(out, k, room), walk, scratch)
            )
            for i in listed(in_, k, room):
                to_k = A[i, k]
                # With nothing to skip, no attempt has to wait for the one before it.
                for leaf in range(leaves):
                    _attempt(A, i, to_k, leaf, walk, paths, step, tally)
                at = leaves
                while at < end:
                    shorter = _attempt(A, i, to_k, at, walk, paths, step, tally)
                    at = np.uint32(at + 1) if shorter else walk.skip_to[at]
        work += in_.size[k] * out.size[k] // 4 + N
        step += 1
    return step


def run_pivots(matrix: Matrix, steps: int, tally: Tally | None, *, ordered: bool = False) -> None:
    """Take `steps` pivots in place: by Algorithm 3 if `ordered`, and else by index."""
    zeros = np.zeros(matrix.shape, np.uint16 if len(matrix) < 2**16 else np.uint32)
    paths, step = initial_paths(matrix, zeros), 0
    while step < steps:
        report("pivots", step / steps)
        step = pivot_slice(matrix, paths, ordered, step, steps, tally)


TREE = fw_variant(run_pivots)
ORDERED = fw_variant(partial(run_pivots, ordered=True))
