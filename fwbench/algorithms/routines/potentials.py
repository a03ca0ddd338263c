"""Bellman-Ford from a source that reaches every vertex: potentials, or a negative cycle.

The verdict does not depend on rounding. It is reached in twice the precision of the weights, and
in Python's integers where they span too many decades for that.
"""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Vertices
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.algorithms.routines.connectivity import component_sizes, topological_order
from fwbench.runtime.compiled import inlined, kernel
from fwbench.runtime.progress import STEPS_PER_SLICE

_SETTLED, _UNFINISHED = -1, -2

# Two doubles resolve the last bits of a weight that is this many times smaller than their sum.
_RESOLVED = 2.0**48


def potentials_or_cycle(edges: Adjacency, slack: Floats) -> Floats | list[int]:
    """The potentials under ``weights + slack``, or the vertices of a negative cycle in order."""
    n = edges.n
    h, h_error = np.zeros(n), np.zeros(n)
    parent, pending = np.full(n, -1, np.int64), np.ones(n, np.bool_)
    # In topological order, as far as there is one, a single pass is enough.
    acyclic, outcome = topological_order(edges), _UNFINISHED
    order = np.append(acyclic, np.delete(np.arange(n, dtype=np.uint32), acyclic))
    while outcome == _UNFINISHED:
        outcome = _bellman_ford(edges, slack, order, h, h_error, parent, pending)
    if outcome != _SETTLED:
        cycle = _cycle_through(outcome, parent)
        along = edges_along(edges, cycle)
        if math.fsum([*edges.weights[along], *slack[along]]) < 0:
            return cycle
    elif len(acyclic) == n or _precise_enough(edges, slack, -h.min()):
        return h
    return _in_integers(edges, slack, order)


def edges_along(edges: Adjacency, cycle: list[int]) -> NDArray[np.bool_]:
    """Which edges join a vertex of `cycle` to the next."""
    following = np.full(edges.n, -1)
    following[cycle] = np.roll(cycle, -1)
    return following[edges.tails] == edges.ends


def _cycle_through(vertex: int, parent: NDArray[np.int64]) -> list[int]:
    """The cycle of parent pointers through `vertex`, in the direction of the edges."""
    cycle = [int(vertex)]
    while parent[cycle[-1]] != vertex:
        cycle.append(int(parent[cycle[-1]]))
    return cycle[::-1]


def _precise_enough(edges: Adjacency, slack: Floats, depth: float) -> bool:
    """Whether no negative cycle can hide in the rounding of potentials down to ``-depth``."""
    weights = edges.weights
    tiny = (weights < 0) & (weights > -depth / _RESOLVED)
    if not tiny.any():
        return True
    if depth < 2.0**100 and not slack.any() and (weights == np.floor(weights)).all():
        return True
    return not component_sizes(edges)[tiny].any()


def _in_integers(edges: Adjacency, slack: Floats, order: Vertices) -> Floats | list[int]:
    """`_bellman_ford` without rounding, and about a hundred times slower."""
    ratios = [x.as_integer_ratio() for x in np.append(edges.weights, slack).tolist()]
    unit = max(denominator for _, denominator in ratios)
    scaled = [numerator * (unit // denominator) for numerator, denominator in ratios]
    ends, spans = edges.ends.tolist(), list(pairwise(edges.first.tolist()))
    h, parent, pending = [0] * edges.n, np.full(edges.n, -1, np.int64), order.tolist()
    while pending:
        lowered = {}
        for u in pending:
            for edge in range(*spans[u]):
                v, through_u = ends[edge], h[u] + scaled[edge] + scaled[len(ends) + edge]
                if through_u < h[v]:
                    h[v], parent[v], lowered[v] = through_u, u, True
        if (on_cycle := _vertex_on_cycle(parent)) >= 0:
            return _cycle_through(on_cycle, parent)
        pending = list(lowered)
    return np.array([depth / unit for depth in h])


@inlined
def _two_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum, and what rounding dropped (Knuth)."""
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)


@kernel
def _bellman_ford(
    edges: Adjacency,
    slack: Floats,
    order: Vertices,
    h: Floats,
    h_error: Floats,
    parent: NDArray[np.int64],
    pending: NDArray[np.bool_],
) -> int:
    """One slice of passes. Returns a vertex on a negative cycle, `_SETTLED` or `_UNFINISHED`.

    Potentials are sums of two doubles, so that a small cycle far below a large negative weight
    is judged by its own weights and not by the rounding of theirs.
    """
    first, ends, weights = edges
    n = len(h)
    for sweep in range(2 + STEPS_PER_SLICE // (len(ends) + 4 * n + 1)):
        changed = False
        for step in range(n):
            # Alternating directions settle a chain in either order at once.
            u = order[n - 1 - step if sweep % 2 else step]
            if not pending[u]:
                continue
            pending[u] = False
            for edge in range(first[u], first[u + 1]):
                v, weight = ends[edge], weights[edge]
                if h[u] + weight + slack[edge] > h[v] - 1e-15 * (h[u] + h[v]):
                    continue
                total, error = _two_sum(h[u], weight)
                total, error = _two_sum(total, error + h_error[u] + slack[edge])
                if total < h[v] or (total == h[v] and error < h_error[v]):
                    h[v], h_error[v], parent[v] = total, error, u
                    pending[v] = changed = True
        if not changed:
            return _SETTLED
        on_cycle = _vertex_on_cycle(parent)
        if on_cycle >= 0:
            return on_cycle
    return _UNFINISHED


@kernel
def _vertex_on_cycle(parent: NDArray[np.int64]) -> int:
    """Any cycle among Bellman-Ford's parent pointers is negative (CLRS, lemma 24.16)."""
    walked_from = np.full(len(parent), -1, np.int64)
    for start in range(len(parent)):
        v = start
        while v >= 0 and walked_from[v] < 0:
            walked_from[v] = start
            v = parent[v]
        if v >= 0 and walked_from[v] == start:
            return v
    return -1
