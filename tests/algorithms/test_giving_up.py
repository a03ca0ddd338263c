"""`fast` plans only where that can pay. No time is asserted, only the route."""

import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

from fwbench import Graph
from fwbench.algorithms.algorithm import Part
from fwbench.algorithms.fast.direct import searches
from fwbench.algorithms.fast.planning import planner
from fwbench.algorithms.fast.planning.pruning import pruned
from fwbench.algorithms.routines.adjacency import out_edges
from fwbench.graphs.generate import generate


def complete(weights):
    return out_edges(generate("random", 1000, "(N-1).N", weights, seed=0, index=0))


@pytest.mark.parametrize("weights", ["near-euclidean", "1..2.5"])
def test_a_complete_graph_that_cannot_be_pruned_goes_to_the_blocks_as_it_is(weights, monkeypatch):
    monkeypatch.delattr(planner, "Elimination")
    monkeypatch.delattr(planner, "topological_order")
    edges = complete(weights)
    assert pruned(edges, None, False) is edges
    assert planner.plan_fast(edges, False, Part(), 2).graph is edges


def test_one_that_can_be_pruned_still_is():
    edges = complete("float")
    assert len(pruned(edges, None, False).ends) < len(edges.ends) / 10


@pytest.mark.parametrize("cutoff", [np.inf, 20.0])
def test_the_queue_gives_way_to_the_heap_where_it_would_repeat_itself(cutoff, monkeypatch):
    """Among many lone vertices, each edge of a small complete graph is beaten by a longer path."""
    tails, heads = np.triu_indices(40, 1)
    graph = Graph.from_arrays(1000, tails, heads, (heads - tails) ** 2)
    vertices, found, by_heap = np.arange(1000, dtype=np.uint32), np.empty((1000, 1000)), []
    usual = searches._search_each
    monkeypatch.setattr(searches, "_search_each", lambda *given: by_heap.append(usual(*given)))
    searches.fill(out_edges(graph), cutoff, 1, 1000, found, vertices, vertices)
    assert (found == dijkstra(graph.to_sparse(), limit=cutoff)).all()
    assert by_heap
