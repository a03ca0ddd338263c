"""Seeded graphs. Each depends only on the seed, its cell and its index."""

import hashlib
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from fwbench.graphs.densities import requested_edges
from fwbench.graphs.families import FAMILIES, Vertices
from fwbench.graphs.graph import Graph

_HEAVIEST = 100


def _integers(count: int, rng: Generator) -> NDArray[np.float64]:
    return rng.integers(1, _HEAVIEST + 1, count).astype(np.float64)


def _negative(n: int, tails: Vertices, heads: Vertices, rng: Generator) -> NDArray[np.float64]:
    """Integer weights shifted by vertex potentials, which leaves every cycle positive."""
    weights, potential = _integers(len(tails), rng), _integers(n, rng)
    return weights + potential[tails] - potential[heads]


WEIGHTS: dict[str, Callable[[int, Vertices, Vertices, Generator], NDArray[np.float64]]] = {
    "unit": lambda n, tails, heads, rng: np.ones(len(tails)),
    "integer": lambda n, tails, heads, rng: _integers(len(tails), rng),
    "float": lambda n, tails, heads, rng: 1 - rng.random(len(tails)),
    "negative": _negative,
}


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
    tails, heads = FAMILIES[family].draw(n, edge_count(family, n, density), rng)
    return Graph.from_arrays(n, tails, heads, WEIGHTS[weights](n, tails, heads, rng))
