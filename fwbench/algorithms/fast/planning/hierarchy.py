"""A graph after elimination, renumbered so that the core comes first and the first pivot last."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Vertices
from fwbench.algorithms.fast.vectors.number_types import NumberType
from fwbench.algorithms.routines.adjacency import Adjacency, adjacency
from fwbench.runtime.compiled import borrowing, kernel

# Tails, heads and weights.
EdgeList = tuple[Vertices, Vertices, Floats]


@dataclass(frozen=True)
class Hierarchy:
    """Some shortest path between any two vertices climbs `up`, crosses the core, then descends."""

    core: int
    # Each vertex's new number.
    rank: Vertices
    # By tail: the edges from an eliminated vertex to a lower number.
    up: Adjacency
    # By head: all other edges, so those within the core and those that descend.
    into: Adjacency
    # The core's numbers at which a component starts, and then the core's size.
    borders: NDArray[np.intp]

    @property
    def size(self) -> int:
        return self.up.n

    def narrowed(self, number: NumberType) -> "Hierarchy":
        """The same hierarchy with weights of another number type."""
        up, into = (e.with_weights(number.narrow(e.weights)) for e in (self.up, self.into))
        return replace(self, up=up, into=into)

    def restricted(self, sources: Vertices, targets: Vertices) -> "Hierarchy":
        """Only what the sources climb to, and what descends to a target, as in RPHAST."""
        climbed, descended = np.zeros((2, self.size), np.bool_)
        for marked, chosen, edges in ((climbed, sources, self.up), (descended, targets, self.into)):
            marked[self.rank[chosen]] = marked[: self.core] = True
            _mark_reached(marked, edges, self.core)
        kept = climbed | descended
        # Those that go get a number beyond the rest.
        renumbered = np.where(kept, np.cumsum(kept) - 1, self.size).astype(np.uint32)
        up = adjacency(*_select(self.up, climbed, kept, renumbered))
        into = adjacency(*_select(self.into, descended, kept, renumbered))
        return replace(self, rank=renumbered[self.rank], up=up, into=into)


def build_hierarchy(
    order: NDArray[np.intp], component: NDArray[np.int64], pivots: Vertices, edges: EdgeList
) -> Hierarchy:
    """The core keeps the sequence that it has in `order`, which is sorted by `component`."""
    n, core, m = len(order), len(order) - len(pivots), len(edges[0])
    rank = np.zeros(n, np.uint32)
    rank[pivots] = np.arange(n - 1, core - 1, -1)
    is_core = np.ones(n, np.bool_)
    is_core[pivots] = False
    in_core = order[is_core[order]]
    rank[in_core] = np.arange(core)
    first, ends, lengths = np.zeros(2 * n + 2, np.int64), np.empty(m, np.uint32), np.empty(m)
    _sort_edges(rank, core, *edges, np.empty((m, 2), np.uint32), first, ends, lengths)
    up, into = (adjacency(first[at : at + n + 1], ends, lengths) for at in (n, 0))
    borders = np.flatnonzero(np.diff(component[in_core], prepend=-1, append=-1))
    return Hierarchy(core, rank, up, into, borders)


@borrowing
def _sort_edges(
    rank: Vertices,
    core: int,
    tails: Vertices,
    heads: Vertices,
    weights: Floats,
    pairs: NDArray[np.uint32],
    first: NDArray[np.int64],
    ends: Vertices,
    lengths: Floats,
) -> None:
    """One counting sort: lists 0 to n - 1 are `into`, and lists n to 2n - 1 are `up`."""
    n = len(rank)
    for edge in range(len(tails)):
        u, v = rank[tails[edge]], rank[heads[edge]]
        climbs = (u >= core) & (u > v)
        pairs[edge, 0], pairs[edge, 1] = (n + u if climbs else v), (v if climbs else u)
        first[pairs[edge, 0] + 2] += 1
    for owner in range(2 * n):
        first[owner + 2] += first[owner + 1]
    for edge in range(len(tails)):
        place = first[pairs[edge, 0] + 1]
        first[pairs[edge, 0] + 1] += 1
        ends[place], lengths[place] = pairs[edge, 1], weights[edge]


@kernel
def _mark_reached(marked: NDArray[np.bool_], edges: Adjacency, core: int) -> None:
    """Mark all that the marked vertices outside the core lead to along `edges`."""
    first, ends, _ = edges
    for v in range(len(marked) - 1, core - 1, -1):
        if marked[v]:
            for edge in range(first[v], first[v + 1]):
                marked[ends[edge]] = True


@kernel
def _select(
    edges: Adjacency, owners: NDArray[np.bool_], kept: NDArray[np.bool_], renumbered: Vertices
) -> tuple:
    """The edges of `owners`, among the `kept` vertices."""
    first, ends, weights = edges
    new_first = np.zeros(len(first), np.uint64)
    new_ends, new_weights = np.empty(len(ends), np.uint32), np.empty(len(ends))
    vertices = count = 0
    for v in range(len(kept)):
        if owners[v]:
            for edge in range(first[v], first[v + 1]):
                new_ends[count], new_weights[count] = renumbered[ends[edge]], weights[edge]
                count += 1
        vertices += kept[v]
        new_first[vertices] = count
    return new_first[: vertices + 1], new_ends[:count], new_weights[:count]
