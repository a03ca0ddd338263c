"""The asv suite. Each benchmark compiles and checks its answer in `setup`, outside the clock."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

import fwbench
from fwbench.algorithms.registry import METHODS
from fwbench.graphs.generate import generate


def _graph(n: int, density: str, weights: str = "integer") -> fwbench.Graph:
    return generate("random", n, density, weights, seed=0, index=0)


def _check(graph: fwbench.Graph, distances: np.ndarray) -> None:
    sources = np.arange(0, graph.n, graph.n // 16)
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

    params = (("improved-fw", "improved-fw-unordered"), ("N", "4N", "lgN.N"))
    param_names = ("algorithm", "density")
    unit = "relaxations"

    def setup(self, algorithm: str, density: str) -> None:
        self.trace = fwbench.trace(_graph(384, density), algorithm)

    def track_attempts(self, algorithm: str, density: str) -> int:
        return int(self.trace.attempts.sum())

    def track_successes(self, algorithm: str, density: str) -> int:
        return int(self.trace.successes.sum())
