"""The paper's worked example and its Theorem 1."""

import numpy as np
import pytest
from hypothesis import given

import fwbench
from fwbench.algorithms.paper.improved_fw import final_lists
from fwbench.graphs.generate import generate
from tests.support import INF, ROOT, edge_lists

EXAMPLE = np.array(
    [
        [0, 6, INF, 5, INF],
        [2, 0, 3, -1, 2],
        [-2, INF, 0, 2, INF],
        [-1, 1, 2, 0, -1],
        [1, INF, INF, INF, 0],
    ]
)
MIDDLE = [
    [0, 6, INF, 5, INF],
    [1, 0, 3, -1, 2],
    [-2, 4, 0, 2, INF],
    [-1, 1, 2, 0, -1],
    [1, 7, INF, 6, 0],
]
FINAL = [[0, 6, 7, 5, 4], [-2, 0, 1, -1, -2], [-2, 3, 0, 2, 1], [-1, 1, 2, 0, -1], [1, 7, 8, 6, 0]]


def test_worked_example():
    graph = fwbench.read_graph(ROOT / "experiments" / "worked-example.txt")
    assert graph.to_dense().tolist() == EXAMPLE.tolist()
    trace = fwbench.trace(graph)
    assert trace.pivots == [5, 3, 1, 2, 4]
    assert trace.attempts.tolist() == [2, 4, 8, 16, 16]
    assert trace.successes.tolist() == [0, 1, 3, 4, 8]
    assert trace.distances.tolist() == FINAL
    assert fwbench.trace(graph, steps=3).distances.tolist() == MIDDLE


@pytest.mark.parametrize(
    ("method", "attempts"), [("fw", 125), ("improved-fw-unordered", 72), ("improved-fw", 46)]
)
def test_attempts_on_the_example(method, attempts):
    trace = fwbench.trace(EXAMPLE, method)
    assert trace.attempts.sum() == attempts
    assert trace.distances.tolist() == FINAL


@pytest.mark.parametrize("method", ["improved-fw", "improved-fw-unordered"])
@given(case=edge_lists(negative=True, integral=True))
def test_theorem_1_a_pivot_tries_exactly_the_finite_pairs(method, case):
    graph = fwbench.Graph.from_edges(*case)
    trace = fwbench.trace(graph, method)
    assert trace.useless.sum() == 0
    for step, k in enumerate(trace.pivots):
        finite = fwbench.trace(graph, method, steps=step).distances < INF
        pairs = (finite.sum(axis=0) - 1) * (finite.sum(axis=1) - 1)
        assert trace.attempts[step] == pairs[k]
        if method == "improved-fw":
            assert k == min(sorted(trace.pivots[step:]), key=pairs.__getitem__)


def test_the_counter_of_useless_attempts_counts():
    # With no edges, only the attempt i = k = j has two finite operands.
    assert fwbench.trace(fwbench.Graph.from_edges(4, []), "fw").useless.tolist() == [15] * 4


@pytest.mark.parametrize("density", ["N/2", "N", "2N", "(N/2).N"])
def test_the_lists_hold_each_reachable_pair_once(density):
    matrix = generate("random", 300, density, "unit", 0, 0).to_dense()
    lists = final_lists(matrix, 300, None, True)
    pairs = (matrix < INF).sum() - 300
    for own in lists:
        assert own.size.sum() == pairs
        assert len(own.pool) <= 8 * pairs + 300


def test_trace_refuses_other_methods():
    with pytest.raises(fwbench.InputError, match="dijkstra cannot be traced"):
        fwbench.trace(EXAMPLE, "dijkstra")
