import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fwbench import Graph, InputError
from tests.support import INF, edge_lists


@given(case=edge_lists(negative=True), directed=st.booleans())
def test_keeps_the_lightest_of_each_edge_in_order(case, directed):
    n, edges = case
    lightest = {}
    for u, v, weight in edges + [(v, u, w) for u, v, w in edges if not directed]:
        if u != v or weight < 0:
            lightest[u, v] = min(weight, lightest.get((u, v), INF))
    stored = Graph.from_edges(n, edges, directed).stored_edges()
    assert stored == [(*ends, weight) for ends, weight in sorted(lightest.items())]


def test_says_what_it_merged():
    graph = Graph.from_edges(3, [(0, 1, 2), (1, 0, 3), (2, 2, 1), (1, 2, INF)], directed=False)
    assert graph.edge_count == 1
    assert graph.notes == (
        "duplicate edges merged, keeping the smallest weight: 1",
        "self-loops ignored: 1",
    )


def test_is_read_only_and_leaves_its_input_alone():
    weights = np.array([2.0, -0.0])
    graph = Graph.from_arrays(2, np.array([0, 1], np.uint8), np.array([1, 0]), weights)
    assert weights.flags.writeable
    assert np.signbit(weights[1])
    for copy in (graph, pickle.loads(pickle.dumps(graph))):
        with pytest.raises(ValueError, match="read-only"):
            copy.weights[0] = 5


@pytest.mark.parametrize(
    ("n", "edges", "message"),
    [
        (2, [(0, 1, np.nan)], "the edge 0 -> 1 has weight nan"),
        (2, [(0, 1, 1), (1, 0, -INF)], "the edge 1 -> 0 has weight -inf"),
        (2, [(0, 2, 1)], "edge 0 has the vertex 2"),
        (2, [(0, 1, 1), (-1, 0, 1)], "edge 1 has the vertex -1"),
        (2, [(0, 0.5, 1)], "edge 0 has the vertex 0.5"),
        (2, [(0, 1, "far")], "edge 0 has the weight 'far'"),
        (2, [(0, 1, 1j)], "edge 0 has the weight 1j"),
        (2, [(0,)], "expected"),
        (-1, [], "number of vertices"),
        (2.5, [], "must be an integer"),
        (10**10, [], "number of vertices"),
    ],
)
def test_bad_input(n, edges, message):
    with pytest.raises(InputError, match=message):
        Graph.from_edges(n, edges)
