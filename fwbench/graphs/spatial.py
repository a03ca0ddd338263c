"""Graph structures that lie in space: lattices, nearest neighbours and planar networks."""

import math

import numpy as np
from numpy.random import Generator

from fwbench.graphs.structure import Integers, Structure, both_ways

Links = tuple[Integers, Integers]

# How far a point may stray from its place in the lattice. Cells stay convex below a quarter.
_JITTER = 0.24


def _width(n: int, dimensions: int) -> int:
    """The side of the smallest lattice that holds n vertices."""
    width = max(1, round(n ** (1 / dimensions)))
    return width if width**dimensions >= n else width + 1


def _lattice_links(n: int, dimensions: int) -> Links:
    """Each pair of neighbours among a lattice's first n vertices, once."""
    width, vertices = _width(n, dimensions), np.arange(n)
    steps = [width**axis for axis in range(dimensions)]
    starts = [vertices[(vertices // by % width < width - 1) & (vertices + by < n)] for by in steps]
    ends = [start + by for start, by in zip(starts, steps, strict=True)]
    return np.concatenate(starts), np.concatenate(ends)


def grid_capacity(n: int, dimensions: int) -> int:
    return 2 * len(_lattice_links(n, dimensions)[0])


def grid(n: int, m: int, rng: Generator, dimensions: int) -> Structure:
    """Two-way streets of a lattice, a random subset of them below full capacity."""
    one, other = _lattice_links(n, dimensions)
    order = rng.permutation(len(one))
    return both_ways(one[order], other[order], m)


def geometric(n: int, m: int, rng: Generator) -> Structure:
    """Random points in the unit square, with two-way links between the closest pairs."""
    from scipy.spatial import KDTree

    points = rng.random((n, 2))
    tree, radius = KDTree(points), math.sqrt((m + 1) / math.pi) / n
    while 2 * len(pairs := tree.query_pairs(radius, output_type="ndarray")) < m:
        radius *= 1.2
    lengths = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)
    one, other = pairs[np.argsort(lengths)].T
    return both_ways(one, other, m, points)


def nearest(n: int, m: int, rng: Generator) -> Structure:
    """Random points on a rolled-up sheet, each with edges to its m / n nearest neighbours."""
    from scipy.spatial import KDTree

    # The root spreads the points evenly along the spiral.
    angle = 1.5 * np.pi * np.sqrt(rng.uniform(1, 9, n))
    points = np.column_stack([angle * np.cos(angle), angle * np.sin(angle), rng.uniform(0, 21, n)])
    # The nearest of all is the point itself.
    _, neighbours = KDTree(points).query(points, range(1, 2 + math.ceil(m / n)))
    return Structure(np.arange(m) % n, neighbours.T[1:].ravel()[:m], points)


def _cell_corners(n: int) -> Integers:
    """The first corner of each complete cell of the square lattice."""
    width = _width(n, 2)
    corners = np.arange(n - width - 1)
    return corners[corners % width < width - 1]


def planar_capacity(n: int) -> int:
    return grid_capacity(n, 2) + 2 * len(_cell_corners(n))


def planar(n: int, m: int, rng: Generator) -> Structure:
    """Two-way links of a triangle mesh: its shortest spanning tree, then the rest, shortest first.

    At about 3N it is like a road network. The mesh is a shaken lattice with a diagonal in each
    cell: unlike a Delaunay triangulation's, its edge count is known beforehand.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    width, corners = _width(n, 2), _cell_corners(n)
    places = np.column_stack(np.divmod(np.arange(n), width))
    places = places + rng.uniform(-_JITTER, _JITTER, (n, 2))
    one, other = _lattice_links(n, 2)
    rising = rng.integers(2, size=len(corners))
    one, other = np.append(one, corners + rising), np.append(other, corners + width + 1 - rising)
    by_length = np.argsort(np.linalg.norm(places[one] - places[other], axis=1))
    one, other = one[by_length].astype(np.int32), other[by_length].astype(np.int32)
    ranks = coo_array((np.arange(1.0, len(one) + 1), (one, other)), shape=(n, n))
    spare = np.ones(len(one), np.bool_)
    spare[minimum_spanning_tree(ranks).data.astype(np.int64) - 1] = False
    order = np.argsort(spare, kind="stable")
    # Numbered along the lattice, the graph would be kinder to caches than real ones are.
    number = rng.permutation(n)
    return both_ways(number[one[order]], number[other[order]], m, places[np.argsort(number)])
