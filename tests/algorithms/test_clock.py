"""What a contender's timed call does, and what it does not."""

import tracemalloc

import networkx as nx
import pytest

from fwbench import Graph
from fwbench.algorithms.registry import METHODS


@pytest.mark.parametrize("method", ["fw", "improved-fw", "dijkstra", "johnson", "components"])
def test_a_prepared_call_holds_its_input_and_no_result(method):
    algorithm, n = METHODS[method].load(), 300
    algorithm.distances(Graph.from_edges(3, []))
    tracemalloc.start()
    try:
        call = algorithm.prepare(Graph.from_edges(n, []), 1)
        matrices = round(tracemalloc.get_traced_memory()[0] / (8 * n * n))
    finally:
        tracemalloc.stop()
    assert matrices == (1 if method.endswith("fw") else 0)
    assert algorithm.to_distances(call()).shape == (n, n)


@pytest.mark.skipif(nx.__version__[:4] in ("3.2.", "3.2", "3.3"), reason="needs networkx 3.4")
@pytest.mark.parametrize("method", ["networkx-fw", "networkx-dijkstra"])
def test_networkx_is_timed_without_its_backends(method, monkeypatch):
    seen = []

    def spy(*arguments, real=nx.DiGraph.is_multigraph):
        seen.append(list(nx.config.backend_priority.algos))
        return real(*arguments)

    algorithm = METHODS[method].load()
    monkeypatch.setattr(nx.DiGraph, "is_multigraph", spy)
    nx.config.backend_priority.algos.append("another")
    try:
        assert algorithm.distances(Graph.from_edges(2, [(0, 1, 3)]))[0, 1] == 3
        assert nx.config.backend_priority.algos[-1] == "another"
    finally:
        nx.config.backend_priority.algos.remove("another")
    assert seen
    assert not any(seen)
