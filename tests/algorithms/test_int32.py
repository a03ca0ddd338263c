"""The scalar methods in the paper's number type."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fwbench import Graph
from fwbench.algorithms.algorithm import INT32_LONGEST
from fwbench.algorithms.registry import METHODS
from fwbench.graphs.generate import generate
from tests.support import oracle

SCALAR = {name: one.in_type("int32") for name, one in METHODS.items() if one.is_scalar}


def test_the_scalar_methods_are_the_papers_and_its_rivals():
    assert {"fw", "improved-fw", "dijkstra", "johnson-lazy", "tree", "components"} < set(SCALAR)
    assert not {"fast", "blocked-fw", "scipy-fw"} & set(SCALAR)


def assert_right(name, graph):
    algorithm = SCALAR[name].load()
    answer = algorithm.prepare(graph, 1)()
    assert answer.dtype == np.int32
    assert (algorithm.to_distances(answer) == oracle(graph.n, graph.stored_edges())).all()


@pytest.mark.parametrize("name", SCALAR)
@given(data=st.data())
def test_exact_up_to_the_limit(name, data):
    """Small weights are scaled until the longest path that could exist is at the limit."""
    n = data.draw(st.integers(2, 7))
    vertex, weight = st.integers(0, n - 1), st.integers(0, 3)
    edges = data.draw(st.lists(st.tuples(vertex, vertex, weight), max_size=12))
    shift = data.draw(st.lists(st.integers(0, 9), min_size=n, max_size=n))
    if SCALAR[name].negative_weights:
        edges = [(u, v, w + shift[u] - shift[v]) for u, v, w in edges]
    edges = [edge for edge in edges if edge[0] != edge[1]]
    longest = sum(max((abs(w) for u, _, w in edges if u == v), default=0) for v in range(n))
    scale = INT32_LONGEST // max(longest, 1)
    graph = Graph.from_edges(n, [(u, v, w * scale) for u, v, w in edges])
    assert SCALAR[name].overflow(graph) is None
    assert_right(name, graph)


@pytest.mark.parametrize("name", SCALAR)
@pytest.mark.parametrize("family", ["random", "linked-components"])
def test_larger_graphs(name, family):
    weights = "negative" if SCALAR[name].negative_weights else "integer"
    assert_right(name, generate(family, 200, "3N", weights, seed=0, index=0))


@pytest.mark.parametrize(
    ("weights", "reason"),
    [
        ([1, 2.5], "not integers"),
        ([INT32_LONGEST, 1], "could overflow"),
        ([-INT32_LONGEST, -1], "could overflow"),
        ([1e300, 0], "could overflow"),
    ],
)
def test_weights_that_it_cannot_hold(weights, reason):
    graph = Graph.from_arrays(3, [0, 1], [1, 2], weights)
    assert reason in SCALAR["fw"].overflow(graph)
    assert METHODS["fw"].overflow(graph) is None
