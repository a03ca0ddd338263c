"""The asv suite. Each benchmark compiles and checks its answer in `setup`, outside the clock.

It has to run on old commits, so it imports only the public interface, `algorithms.registry` and
`graphs.generate`. asv does not rerun `setup` between the calls of one sample, so a kernel that
works in place needs `number = 1` and `warmup_time = 0`.
"""

import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra

import fwbench
from fwbench.algorithms.registry import METHODS
from fwbench.graphs.generate import generate


def _graph(n: int, density: str, weights: str = "integer") -> fwbench.Graph:
    return generate("random", n, density, weights, seed=0, index=0)


def _check(graph: fwbench.Graph, distances: np.ndarray) -> None:
    sources = np.arange(0, graph.n, max(1, graph.n // 16))
    np.testing.assert_allclose(distances[sources], dijkstra(graph.to_sparse(), indices=sources))


class Kernels:
    params = (
        ("fw", "improved-fw", "improved-fw-unordered", "dijkstra", "johnson"),
        ("N", "4N", "(N/2).N"),
    )
    param_names = ("algorithm", "density")
    # A call uses up its input, and `setup` reruns only between samples: so one call a sample.
    number = 1
    warmup_time = 0

    def setup(self, algorithm: str, density: str) -> None:
        graph, loaded = _graph(384, density), METHODS[algorithm].load()
        _check(graph, loaded.distances(graph))
        self.call = loaded.prepare(graph, 1)

    def time_all_pairs(self, algorithm: str, density: str) -> None:
        self.call()


class Tuned:
    params = (("fast", "blocked-fw"), ("2N", "lgN.N", "(N/2).N"), ("integer", "float"))
    param_names = ("method", "density", "weights")
    timeout = 180

    def setup(self, method: str, density: str, weights: str) -> None:
        self.graph = _graph(1024, density, weights)
        _check(self.graph, fwbench.solve(self.graph, method, threads=1).distances)

    def time_solve(self, method: str, density: str, weights: str) -> None:
        fwbench.solve(self.graph, method, threads=1)


class SmallSolve:
    """A whole call as users make it, where conversion and set-up are most of the time."""

    params = ((10, 100), ("array", "sparse", "networkx"))
    param_names = ("vertices", "input")
    timeout = 180

    def setup(self, vertices: int, kind: str) -> None:
        graph = _graph(vertices, "4N")
        network = nx.from_scipy_sparse_array(graph.to_sparse(), create_using=nx.DiGraph)
        inputs = {"array": graph.to_dense(), "sparse": graph.to_sparse(), "networkx": network}
        self.given = inputs[kind]
        _check(graph, fwbench.solve(self.given).distances)

    def time_solve(self, vertices: int, kind: str) -> None:
        fwbench.solve(self.given)


# A file's first line, and its line for an edge.
_FILES = {
    "csv": ("source,target,weight", "{},{},{:g}"),
    "gr": ("p sp {n} {m}", "a {} {} {:g}"),
    "mtx": ("%%MatrixMarket matrix coordinate real general\n{n} {n} {m}", "{} {} {:g}"),
}


class Reading:
    params = tuple(_FILES)
    param_names = ("format",)

    def setup(self, suffix: str) -> None:
        graph, (first, line) = _graph(4096, "100000"), _FILES[suffix]
        edges = (line.format(u + 1, v + 1, weight) for u, v, weight in graph.stored_edges())
        self.folder = tempfile.TemporaryDirectory()
        self.path = Path(self.folder.name, f"graph.{suffix}")
        self.path.write_text("\n".join([first.format(n=graph.n, m=graph.edge_count), *edges, ""]))
        read = fwbench.read_graph(self.path)
        np.testing.assert_array_equal(np.sort(read.weights), np.sort(graph.weights))

    def teardown(self, suffix: str) -> None:
        self.folder.cleanup()

    def time_read_graph(self, suffix: str) -> None:
        fwbench.read_graph(self.path)


class LargeCsv:
    """A million edges among 20,000 vertices, in random order."""

    params = ("numbered", "no header", "named")
    param_names = ("form",)
    timeout = 180

    def setup(self, form: str) -> None:
        n, rng = 20_000, np.random.default_rng(0)
        tails, steps = np.divmod(rng.choice(n * (n - 1), 10**6, replace=False), n - 1)
        edges = pd.DataFrame({"source": tails, "target": (tails + steps + 1) % n})
        if form == "named":
            edges = "v" + edges.astype(str)
        edges["weight"] = rng.integers(1, 10**4, len(edges)) / 100
        self.folder = tempfile.TemporaryDirectory()
        self.path = Path(self.folder.name, "edges.csv")
        edges.to_csv(self.path, index=False, header=form != "no header")
        read = fwbench.read_graph(self.path)
        np.testing.assert_array_equal(np.sort(read.weights), np.sort(edges["weight"]))

    def teardown(self, form: str) -> None:
        self.folder.cleanup()

    def time_read_graph(self, form: str) -> None:
        fwbench.read_graph(self.path)


class Memory:
    params = ("improved-fw", "dijkstra", "fast")
    param_names = ("method",)
    timeout = 180

    def setup_cache(self) -> None:
        # In a process of its own, since the compiler's memory would count towards the peak.
        graph = _graph(4096, "1.25N")
        for method in self.params:
            _check(graph, fwbench.solve(graph, method).distances)

    def peakmem_solve(self, method: str) -> None:
        fwbench.solve(_graph(4096, "1.25N"), method)


class Relaxations:
    """Counts have no noise, so any change in them is a change in the algorithm."""

    params = (
        ("fw", "fw-skip", "improved-fw", "improved-fw-unordered", "tree", "tree-ordered"),
        ("N", "4N", "lgN.N"),
    )
    param_names = ("algorithm", "density")
    unit = "relaxations"

    def setup(self, algorithm: str, density: str) -> None:
        self.trace = fwbench.trace(_graph(384, density), algorithm)

    def track_attempts(self, algorithm: str, density: str) -> int:
        return int(self.trace.attempts.sum())

    def track_successes(self, algorithm: str, density: str) -> int:
        return int(self.trace.successes.sum())

    def track_useless(self, algorithm: str, density: str) -> int:
        return int(self.trace.useless.sum())
