"""Random graph structures: directed, without self-loops, with exactly the edges asked for.

networkx's generators are not used: they cannot hit an exact edge count, and take seconds per
graph at the dense end of the grid.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Vertices = NDArray[np.int64]
Ends = tuple[Vertices, Vertices]

_COMPONENTS = 16
_REWIRED_SHARE = 0.1
_DEGREE_EXPONENT = 2.5


@dataclass(frozen=True)
class Family:
    """``draw(n, m, rng)`` gives m distinct edges, for any m up to ``capacity(n)``."""

    draw: Callable[[int, int, Generator], Ends]
    capacity: Callable[[int], int] = lambda n: n * (n - 1)


def _pairs(codes: Vertices, n: int) -> Ends:
    """Decode numbers below n(n - 1) into ordered pairs of distinct vertices."""
    tails, rest = np.divmod(codes, max(n - 1, 1))
    return tails, rest + (rest >= tails)


def _sample(count: int, m: int, rng: Generator) -> Vertices:
    return rng.choice(count, m, replace=False, shuffle=False)


def _both_ways(one: Vertices, other: Vertices, m: int) -> Ends:
    """The first m arcs of two-way links."""
    return np.column_stack([one, other]).ravel()[:m], np.column_stack([other, one]).ravel()[:m]


def _top_up(codes: Vertices, m: int, more: Callable[[int], Vertices]) -> Vertices:
    """The first m distinct codes, drawing more while there are too few."""
    batch = m
    while True:
        codes = codes[np.sort(np.unique(codes, return_index=True)[1])]
        if len(codes) >= m:
            return codes[:m]
        codes = np.append(codes, more(batch))
        batch = min(2 * batch, 8 * m)


def _random(n: int, m: int, rng: Generator) -> Ends:
    return _pairs(_sample(n * (n - 1), m, rng), n)


def _streets(n: int) -> Ends:
    width = math.isqrt(n - 1) + 1
    vertices = np.arange(n)
    has_right = vertices[(vertices % width < width - 1) & (vertices + 1 < n)]
    has_below = vertices[vertices + width < n]
    return np.append(has_right, has_below), np.append(has_right + 1, has_below + width)


def _grid(n: int, m: int, rng: Generator) -> Ends:
    """Two-way streets of a square lattice, a random subset of them below full capacity."""
    one, other = _streets(n)
    order = rng.permutation(len(one))
    return _both_ways(one[order], other[order], m)


def _geometric(n: int, m: int, rng: Generator) -> Ends:
    """Random points in the unit square, with two-way links between the closest pairs."""
    from scipy.spatial import KDTree

    points = rng.random((n, 2))
    tree, radius = KDTree(points), math.sqrt((m + 1) / math.pi) / n
    while 2 * len(pairs := tree.query_pairs(radius, output_type="ndarray")) < m:
        radius *= 1.2
    lengths = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)
    one, other = pairs[np.argsort(lengths)].T
    return _both_ways(one, other, m)


def _scale_free(n: int, m: int, rng: Generator) -> Ends:
    """The static model of Goh, Kahng and Kim (2001): both ends follow a power law."""
    fitness = rng.permutation(np.arange(1, n + 1) ** (-1 / (_DEGREE_EXPONENT - 1)))

    def more(count: int) -> Vertices:
        tails, heads = rng.choice(n, (2, count), p=fitness / fitness.sum())
        return (tails * n + heads)[tails != heads]

    return np.divmod(_top_up(np.empty(0, np.int64), m, more), n)


def _small_world(n: int, m: int, rng: Generator) -> Ends:
    """After Watts and Strogatz (1998): a ring of near neighbours, with a tenth rewired."""
    ring, tails = np.divmod(np.arange(m), n)
    heads = (tails + (ring // 2 + 1) * np.where(ring % 2, -1, 1)) % n
    kept = (tails * (n - 1) + heads - (heads > tails))[rng.random(m) >= _REWIRED_SHARE]
    return _pairs(_top_up(kept, m, lambda count: rng.integers(n * (n - 1), size=count)), n)


def _dag(n: int, m: int, rng: Generator) -> Ends:
    """Random edges that all run forwards in a hidden random order."""
    codes = _sample(n * (n - 1) // 2, m, rng)
    before = np.arange(n) * (np.arange(n) - 1) // 2
    later = np.searchsorted(before, codes, side="right") - 1
    order = rng.permutation(n)
    return order[codes - before[later]], order[later]


def _component_shape(n: int) -> tuple[int, int]:
    count = min(_COMPONENTS, n // 2)
    return count, n // count


def _components_capacity(n: int) -> int:
    count, size = _component_shape(n)
    return count * size * (size - 1)


def _components(n: int, m: int, rng: Generator) -> Ends:
    """Random edges within equal groups of shuffled vertices, and none between groups."""
    _, size = _component_shape(n)
    group, codes = np.divmod(_sample(_components_capacity(n), m, rng), size * (size - 1))
    tails, heads = _pairs(codes, size)
    order = rng.permutation(n)
    return order[group * size + tails], order[group * size + heads]


FAMILIES = {
    "random": Family(_random),
    "grid": Family(_grid, lambda n: 2 * len(_streets(n)[0])),
    "geometric": Family(_geometric),
    "scale-free": Family(_scale_free),
    "small-world": Family(_small_world),
    "dag": Family(_dag, lambda n: n * (n - 1) // 2),
    "components": Family(_components, _components_capacity),
}
