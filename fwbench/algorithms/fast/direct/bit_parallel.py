"""The route for unit weights: breadth-first search towards 512 targets at once, at a bit each.

After level k, a vertex's set holds the targets that it reaches within k edges. That is the union of
its own and its out-neighbours' sets after level k - 1, and the new members are at distance k. With
the targets as bits, each row of the result comes out in order, and nothing is transposed.
"""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Matrix, Vertices
from fwbench.algorithms.fast.vectors.number_types import UINT8
from fwbench.algorithms.fast.vectors.rows import SET_WORDS, any_less, load, mark_new, store, union
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import borrowing
from fwbench.runtime.team import Team

TARGETS_AT_ONCE = 64 * SET_WORDS

# Levels are bytes, and this one stands for no path.
UNREACHED = 255


def fill(edges: Adjacency, threads: int, distances: Matrix, targets: Vertices) -> bool:
    """A row for every vertex, in order. Returns False, unfinished, if a path is too long."""
    n = edges.n
    memory: dict[int, Any] = defaultdict(
        lambda: (UINT8.empty(2 * n + 1, 8 * SET_WORDS), UINT8.empty(n, TARGETS_AT_ONCE))
    )

    def search(columns: slice, member: int) -> None:
        sets, levels = memory[member]
        words = sets.view(np.int64)
        if not _search(edges, targets[columns], words, levels, distances, columns.start):
            team.stopped = True

    with Team(threads) as team:
        team.run_slices("targets", len(targets), TARGETS_AT_ONCE, search)
        return not team.stopped


def depth_and_reach(edges: Adjacency) -> tuple[int, int]:
    """The most levels and vertices in up to three searches, each from an arbitrary edge's tail."""
    queue, level = np.empty((2, edges.n), np.uint32)
    return _depth_and_reach(edges, queue, level)


@borrowing
def _depth_and_reach(edges: Adjacency, queue: Vertices, level: Vertices) -> tuple[int, int]:
    """Search breadth first from one source after another, until one reaches half the graph."""
    first, ends, _ = edges
    depth = reach = 0
    for fifth in (2, 1, 4):
        # The source is the tail of the edge that lies this many fifths into the list.
        source = 0
        for v in range(len(level)):
            level[v] = 0
            source += first[v + 1] <= len(ends) * fifth // 5
        queue[0], level[source], done, count = source, 1, 0, 1
        while done < count < len(queue):
            u = queue[done]
            done += 1
            for edge in range(first[u], first[u + 1]):
                if level[ends[edge]] == 0:
                    level[ends[edge]], queue[count] = level[u] + 1, ends[edge]
                    count += 1
        depth, reach = max(depth, int(level[queue[count - 1]])), max(reach, count)
        if 2 * reach > len(queue):
            break
    return depth, reach


@borrowing
def _search(
    edges: Adjacency,
    targets: Vertices,
    sets: NDArray[np.int64],
    levels: NDArray[np.uint8],
    distances: Matrix,
    start: int,
) -> bool:
    """Fill the columns of `targets`, which begin at `start`, unless a path is too long.

    `sets` has a row for each vertex at even levels, then at odd levels, and last all targets.
    """
    first, ends, _ = edges
    n, width = len(levels), len(targets)
    for v in range(2 * n + 1):
        for word in range(SET_WORDS):
            sets[v, word] = 0
    for v in range(n):
        for column in range(TARGETS_AT_ONCE):
            levels[v, column] = UNREACHED
    for column in range(width):
        sets[targets[column], column >> 6] |= 1 << (column & 63)
        sets[2 * n, column >> 6] |= 1 << (column & 63)
        levels[targets[column], column] = 0

    # Taking bits out of a word makes it smaller. So for a part `a` of the set `b`,
    # ``any_less(a, b)`` says whether `b` has more members.
    everything, level, grew = load(sets, 2 * n), 0, True
    while grew:
        old, new, level, grew = n * (level % 2), n * (1 - level % 2), level + 1, False
        if level == UNREACHED:
            return False
        for v in range(n):
            before = reached = load(sets, old + v)
            for edge in range(first[v], first[v + 1]):
                # Asking whether the set is full takes time too, so only every eighth edge does.
                if (edge - first[v]) & 7 == 0 and not any_less(reached, everything):
                    break
                reached = union(reached, load(sets, old + ends[edge]))
            store(sets, new + v, reached)
            if any_less(before, reached):
                mark_new(levels, v, before, reached, level)
                grew = True

    for v in range(n):
        found, row = levels[v], distances[v, start : start + width]
        for column in range(width):
            row[column] = np.inf if found[column] == UNREACHED else np.int32(found[column])
    return True
