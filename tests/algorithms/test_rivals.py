"""Tree and the component method: their counts, and the graphs that are hard for them."""

import numpy as np
import pytest
from hypothesis import given
from scipy.sparse.csgraph import connected_components, floyd_warshall

import fwbench
from fwbench import Graph
from fwbench.algorithms.rivals import tree
from fwbench.algorithms.routines.adjacency import out_edges
from fwbench.algorithms.routines.connectivity import strong_components
from fwbench.graphs.generate import generate
from fwbench.graphs.graph import amended
from fwbench.runtime import progress
from tests.support import INF, edge_lists, oracle

RIVALS = ["tree", "tree-ordered", "components"]


def counted_by_recursion(matrix, pivots):
    """Tree as its description reads: each pivot's attempts and successes."""
    n = len(matrix)
    last_hop = [[i] * n for i in range(n)]

    def visit(i, k, parent):
        for j in range(n):
            if j != k and matrix[k, j] < INF and last_hop[k][j] == parent:
                yield (shorter := matrix[i, k] + matrix[k, j] < matrix[i, j])
                if shorter:
                    matrix[i, j], last_hop[i][j] = matrix[i, k] + matrix[k, j], parent
                    yield from visit(i, k, j)

    for k in pivots:
        rows = [i for i in range(n) if i != k and matrix[i, k] < INF]
        outcomes = [shorter for i in rows for shorter in visit(i, k, k)]
        yield len(outcomes), sum(outcomes)


@pytest.mark.parametrize(
    ("method", "without_skips"),
    [("tree", "improved-fw-unordered"), ("tree-ordered", "improved-fw")],
)
@given(case=edge_lists(negative=True, integral=True, most=14))
def test_tree_makes_the_described_attempts_and_loses_no_success(method, without_skips, case):
    graph = Graph.from_edges(*case)
    trace, every_pair = fwbench.trace(graph, method), fwbench.trace(graph, without_skips)
    expected = list(counted_by_recursion(graph.to_dense(), trace.pivots))
    assert list(zip(trace.attempts, trace.successes, strict=True)) == expected
    assert trace.pivots == every_pair.pivots
    assert trace.successes.tolist() == every_pair.successes.tolist()
    assert not trace.useless.any()


def test_last_hops_in_a_loop_lose_no_vertex():
    edges = [(3, 0, 1), (0, 1, 1), (0, 2, 1)]
    matrix = Graph.from_edges(4, edges).to_dense()
    paths = tree.initial_paths(matrix, np.zeros((4, 4), np.uint16))
    paths.last_hop[0, 1:3] = 3, 2
    tree.pivot_slice(matrix, paths, False, 0, 4, None)
    assert matrix.tolist() == oracle(4, edges).tolist()


@pytest.mark.parametrize("method", RIVALS)
@pytest.mark.parametrize("family", ["random", "dag", "grid", "linked-components", "scale-free"])
def test_ties_zero_cycles_and_negative_weights_on_larger_graphs(method, family, monkeypatch):
    monkeypatch.setattr(progress, "STEPS_PER_SLICE", 200_000)
    rng = np.random.default_rng(0)
    for density in ("N", "1.5N", "2.5N", "lgN.N"):
        graph = generate(family, 330, density, "unit", 0, 0)
        height = rng.integers(50, size=graph.n)
        lengths = rng.integers(3, size=len(graph.weights)).astype(float)
        graph = amended(graph, weights=lengths + height[graph.sources] - height[graph.indices])
        assert (fwbench.solve(graph, method).distances == floyd_warshall(graph.to_sparse())).all()


@given(case=edge_lists(most=25))
def test_strong_components_come_sinks_first(case):
    graph = Graph.from_edges(*case)
    found = strong_components(out_edges(graph))
    _, expected = connected_components(graph.to_sparse(), connection="strong")
    assert ((found[:, None] == found) == (expected[:, None] == expected)).all()
    assert (found[graph.sources] >= found[graph.indices]).all()
