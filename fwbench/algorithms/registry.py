"""The built-in methods by name. Listing them imports none of their code."""

from dataclasses import dataclass, replace
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np

from fwbench.algorithms.algorithm import INT32_LONGEST, Algorithm
from fwbench.errors import InputError, unknown_name
from fwbench.graphs.graph import Graph
from fwbench.runtime.signals import signals_held


class Look(NamedTuple):
    """How figures draw a method. Most colours are from Okabe and Ito's palette, or Paul Tol's."""

    color: str
    marker: str
    # The number of a pattern of dashes.
    pattern: int = 0


@dataclass(frozen=True)
class Method:
    """A name, what it stands for, and where its `Algorithm` lives."""

    name: str
    summary: str
    location: str
    look: Look | None = None
    negative_weights: bool = True
    threaded: bool = False
    # Whether it is our own tuned code, and not plain code from the literature.
    tuned: bool = False
    # Whether its time and memory follow the part that is asked for.
    solves_parts: bool = False
    # The optional package that it needs.
    requires: str | None = None
    # Worst-case peak memory, in float64 n x n matrices, the result included.
    matrices: float = 1.0
    # Whether it counts hops, and so takes no weight but 1.
    unit_weights_only: bool = False
    # The number type that it computes in. Only a scalar method can have another.
    dtype: str = "float64"

    @property
    def is_scalar(self) -> bool:
        """Whether it is one of our plain kernels, which take their number type from their input."""
        return self.location.split(":")[0].rpartition(".")[0] in ("paper", "rivals")

    @property
    def library(self) -> str | None:
        """The other project whose code it runs, if any."""
        package, _, module = self.location.split(":")[0].partition(".")
        return self.requires or (module if package == "peers" else None)

    def missing(self) -> str | None:
        """Why this method cannot run here, or None if it can."""
        if self.requires and find_spec(self.requires) is None:
            return f"{self.requires} is not installed; it comes with fwbench's 'peers' extra"
        return None

    @property
    def weights_refused(self) -> str:
        """The kind of weight that `refusal` objects to, for a message."""
        return "weights other than 1" if self.unit_weights_only else "negative weights"

    def refusal(self, graph: Graph) -> str | None:
        """Why this method cannot take `graph`, or None if it can."""
        if self.negative_weights:
            return None
        refused = graph.weights != 1 if self.unit_weights_only else graph.weights < 0
        if not refused.any():
            return None
        at, kind = int(refused.argmax()), self.weights_refused
        tail, head = graph.labels[graph.sources[at]], graph.labels[graph.indices[at]]
        return (
            f"{self.name} cannot take {kind}, and the edge {tail!r} -> {head!r} has "
            f"weight {graph.weights[at]:g}; use fast or johnson"
        )

    def in_type(self, dtype: str) -> "Method":
        """An int32 result is converted to float64 beside itself, which takes memory too."""
        if dtype == self.dtype:
            return self
        return replace(self, dtype=dtype, matrices=max(self.matrices, 1.7))

    def overflow(self, graph: Graph) -> str | None:
        """Why the number type cannot hold the distances of `graph`, or None if it can."""
        if self.dtype == "float64":
            return None
        if (graph.weights != np.floor(graph.weights)).any():
            return "int32 cannot hold weights that are not integers"
        # A path leaves each vertex at most once.
        heaviest = np.zeros(graph.n)
        np.maximum.at(heaviest, graph.sources, abs(graph.weights))
        if (longest := heaviest.sum()) > INT32_LONGEST:
            return f"int32 could overflow: a path may weigh {longest:.3g}, over {INT32_LONGEST:,}"
        return None

    def memory(self, n: int) -> int:
        """The bytes that a solve of `n` vertices may need."""
        return int(self.matrices * 8 * n * n)

    @cache  # noqa: B019 (the methods are constants)
    def load(self) -> Algorithm:
        """Import the method's code, or raise `InputError` if it cannot run here."""
        module, attribute = self.location.split(":")
        with signals_held():
            reason = self.missing()
            if module.startswith("fast.") and import_module("numba").config.DISABLE_JIT:
                reason = (
                    "its vector code must be compiled; unset NUMBA_DISABLE_JIT, or use scipy-fw"
                )
            if reason:
                raise InputError(f"{self.name} cannot run: {reason}")
            algorithm: Algorithm = getattr(import_module(f"fwbench.algorithms.{module}"), attribute)
        if self.dtype == "float64":
            return algorithm
        return replace(algorithm, prepare=partial(algorithm.prepare, dtype=self.dtype))


_ALL = (
    Method("fw", "Algorithm 1 as printed: the 100% baseline", "paper.fw:FW", Look("#000000", "s")),
    Method(
        "improved-fw",
        "Algorithm 2 in Algorithm 3's pivot order: the paper's method",
        "paper.improved_fw:ORDERED",
        Look("#D55E00", "o"),
        matrices=4,
    ),
    Method(
        "improved-fw-unordered",
        "Algorithm 2 in the order 1..N",
        "paper.improved_fw:UNORDERED",
        Look("#E69F00", "h"),
        matrices=4,
    ),
    Method(
        "dijkstra",
        "Dijkstra from each source, with every vertex in a binary heap",
        "paper.dijkstra:TEXTBOOK",
        Look("#0072B2", "^"),
        negative_weights=False,
    ),
    Method(
        "johnson",
        "Every pass of Bellman-Ford, reweighting, then dijkstra",
        "paper.johnson:TEXTBOOK",
        Look("#009E73", "D"),
    ),
    Method(
        "fw-skip",
        "Floyd-Warshall with a row skip and a vectorised loop",
        "rivals.fw_skip:FW_SKIP",
        Look("#CC79A7", "P"),
    ),
    Method(
        "tree",
        "Floyd-Warshall that skips subtrees of the pivot's shortest paths",
        "rivals.tree:TREE",
        Look("#CCBB44", "<", 1),
        matrices=1.55,
    ),
    Method(
        "tree-ordered",
        "tree in Algorithm 3's pivot order",
        "rivals.tree:ORDERED",
        Look("#225555", ">", 1),
        matrices=1.55,
    ),
    Method(
        "components",
        "tree within each strongly connected component, which are then joined",
        "rivals.components:COMPONENTS",
        Look("#7B52D1", "X", 1),
        matrices=2.6,
    ),
    Method(
        "dijkstra-lazy",
        "Dijkstra that pushes a vertex when it is first reached",
        "paper.dijkstra:LAZY",
        Look("#56B4E9", "v"),
        negative_weights=False,
    ),
    Method(
        "johnson-lazy",
        "Bellman-Ford with early exit, then dijkstra-lazy",
        "paper.johnson:LAZY",
        Look("#999933", "d"),
    ),
    Method(
        "hidden-paths",
        "All pairs in one heap, extended only by edges that are shortest paths",
        "rivals.hidden_paths:HIDDEN_PATHS",
        Look("#A6761D", "^", 2),
        negative_weights=False,
        matrices=4.2,
    ),
    Method(
        "uniform-paths",
        "All pairs in one heap, joined only where all subpaths are shortest",
        "rivals.uniform_paths:UNIFORM_PATHS",
        Look("#882255", "D", 2),
        negative_weights=False,
        matrices=6.5,
    ),
    Method(
        "blocked-fw",
        "Cache-blocked, register-tiled Floyd-Warshall",
        "fast.solver:BLOCKED_FW",
        Look("#AA4499", "p"),
        tuned=True,
        threaded=True,
        matrices=2.2,
    ),
    Method(
        "fast",
        "Elimination in the paper's pivot order, with vector kernels",
        "fast.solver:FAST",
        Look("#332288", "*"),
        tuned=True,
        threaded=True,
        solves_parts=True,
        matrices=1.05,
    ),
    Method(
        "scipy-fw",
        "scipy.sparse.csgraph.floyd_warshall",
        "peers.scipy:FW",
        Look("#888888", "X"),
        matrices=1.3,
    ),
    Method(
        "scipy-dijkstra",
        "scipy.sparse.csgraph.dijkstra",
        "peers.scipy:DIJKSTRA",
        Look("#6699CC", "<"),
        negative_weights=False,
    ),
    Method(
        "scipy-johnson", "scipy.sparse.csgraph.johnson", "peers.scipy:JOHNSON", Look("#117733", ">")
    ),
    Method(
        "networkx-fw",
        "networkx.floyd_warshall_numpy",
        "peers.networkx:FW",
        Look("#661100", "1"),
        matrices=3,
    ),
    Method(
        "networkx-dijkstra",
        "networkx.all_pairs_dijkstra_path_length",
        "peers.networkx:DIJKSTRA",
        Look("#997700", "2"),
        negative_weights=False,
        matrices=10,
    ),
    Method(
        "rustworkx-fw",
        "rustworkx.floyd_warshall_numpy",
        "peers.rustworkx:FW",
        Look("#882255", "x"),
        threaded=True,
        requires="rustworkx",
    ),
    Method(
        "rustworkx-bfs",
        "rustworkx.distance_matrix",
        "peers.rustworkx:BFS",
        Look("#44AA99", "3"),
        negative_weights=False,
        threaded=True,
        requires="rustworkx",
        unit_weights_only=True,
    ),
    Method(
        "igraph-dijkstra",
        "igraph.Graph.distances",
        "peers.igraph:DIJKSTRA",
        Look("#A6761D", "+"),
        negative_weights=False,
        requires="igraph",
        matrices=6,
    ),
    Method(
        "networkit-dijkstra",
        "networkit.distance.APSP",
        "peers.networkit:DIJKSTRA",
        Look("#EE6677", "8"),
        negative_weights=False,
        threaded=True,
        requires="networkit",
        matrices=3,
    ),
    Method(
        "navis-dijkstra",
        "navis_fastcore.geodesic_matrix_graph",
        "peers.navis:DIJKSTRA",
        Look("#DDAA33", "4"),
        negative_weights=False,
        threaded=True,
        requires="navis_fastcore",
        matrices=2.2,
    ),
)

METHODS = {method.name: method for method in _ALL}


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise unknown_name("algorithm", name, METHODS)
    return METHODS[name]
