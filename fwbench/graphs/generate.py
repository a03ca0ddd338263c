"""Seeded graphs. Each depends only on the seed, its cell and its index."""

import hashlib
import re
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from fwbench.errors import InputError, unknown_name
from fwbench.graphs.densities import requested_edges
from fwbench.graphs.families import FAMILIES
from fwbench.graphs.graph import Graph
from fwbench.graphs.structure import Structure

_RANGE = re.compile(r"(-?[0-9]{1,15}(?:\.[0-9]+)?)\.\.(-?[0-9]{1,15}(?:\.[0-9]+)?)")

# The weights that a user's generator gives itself.
OWN_WEIGHTS = "own"

DrawWeights = Callable[[int, Structure, Generator], NDArray[np.float64]]


def _integers(count: int, rng: Generator, least: int = 1, most: int = 100) -> NDArray[np.float64]:
    return rng.integers(least, most + 1, count).astype(np.float64)


def _negative(n: int, edges: Structure, rng: Generator) -> NDArray[np.float64]:
    """Integer weights shifted by vertex potentials, which leaves every cycle positive."""
    weights, potential = _integers(len(edges.tails), rng), _integers(n, rng)
    return weights + potential[edges.tails] - potential[edges.heads]


def _euclidean(n: int, edges: Structure, rng: Generator) -> NDArray[np.float64]:
    """Lengths between the family's own points, or else between random ones in the unit square."""
    points = rng.random((n, 2)) if edges.points is None else edges.points
    return np.sqrt(sum((axis[edges.tails] - axis[edges.heads]) ** 2 for axis in points.T))


def _near_euclidean(n: int, edges: Structure, rng: Generator) -> NDArray[np.float64]:
    """Up to a tenth longer than the straight line, so that some detours are shorter."""
    return _euclidean(n, edges, rng) * rng.uniform(1, 1.1, len(edges.tails))


WEIGHTS: dict[str, DrawWeights] = {
    "unit": lambda n, edges, rng: np.ones(len(edges.tails)),
    "integer": lambda n, edges, rng: _integers(len(edges.tails), rng),
    "float": lambda n, edges, rng: 1 - rng.random(len(edges.tails)),
    "negative": _negative,
    "euclidean": _euclidean,
    "near-euclidean": _near_euclidean,
    "decades": lambda n, edges, rng: 10 ** rng.uniform(-6, 6, len(edges.tails)),
}


def weights_named(name: str) -> DrawWeights:
    """One of `WEIGHTS`, or a range: of integers as in "1..1000", or of fractions as in "1..2.5"."""
    if name in WEIGHTS:
        return WEIGHTS[name]
    if not (ends := _RANGE.fullmatch(name)):
        raise unknown_name("weights", name, [*WEIGHTS, OWN_WEIGHTS, "a range such as 1..1000"])
    low, high = map(float, ends.groups())
    if "-" in name:
        raise InputError(f"the weights {name} would close negative cycles", advice='use "negative"')
    if low > high:
        raise InputError(f"the range of weights {name} is empty", advice="put the least first")
    if any("." in end for end in ends.groups()):
        return lambda n, edges, rng: rng.uniform(low, high, len(edges.tails))
    return lambda n, edges, rng: _integers(len(edges.tails), rng, int(low), int(high))


def seeded(*key: object) -> Generator:
    """A random stream that depends on `key` alone."""
    digest = hashlib.sha256("|".join(map(str, key)).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))


def edge_count(family: str, n: int, density: str) -> int:
    """The edges that a graph gets: those requested, capped at what its family can hold."""
    return min(requested_edges(density, n), FAMILIES[family].capacity(n))


def generate(family: str, n: int, density: str, weights: str, seed: int, index: int) -> Graph:
    """One graph of a cell. Cells that differ only in their weights share their structures."""
    rng = seeded(seed, family, n, density, index)
    edges = FAMILIES[family].draw(n, edge_count(family, n, density), rng)
    return weighted(n, edges, weights, rng)


def weighted(n: int, edges: Structure, weights: str, rng: Generator) -> Graph:
    return Graph.from_arrays(n, edges.tails, edges.heads, weights_named(weights)(n, edges, rng))
