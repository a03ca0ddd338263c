"""`fast` plans only where that can pay. No time is asserted, only the route."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from scipy.sparse.csgraph import dijkstra, johnson

import fwbench
from fwbench import Graph
from fwbench.algorithms.algorithm import Part
from fwbench.algorithms.fast import solver
from fwbench.algorithms.fast.direct import by_components, searches
from fwbench.algorithms.fast.planning import planner
from fwbench.algorithms.fast.planning.probe import probe
from fwbench.algorithms.fast.planning.pruning import pruned, share_kept
from fwbench.algorithms.fast.vectors.number_types import VECTOR_BYTES
from fwbench.algorithms.routines.adjacency import out_edges
from fwbench.graphs.generate import generate
from tests.algorithms.routes import Routes
from tests.support import edge_lists, oracle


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


@pytest.mark.parametrize(
    "kind",
    [
        ("random", "(N/2).N", "float"),
        ("random", "(N/lgN).N", "integer"),
        ("random", "(N-1).N", "euclidean"),
        ("random", "(N/lgN).N", "10..25"),
        ("ring", "30N", "float"),
        ("dag", "(N/2).N", "float"),
    ],
    ids=" ".join,
)
def test_a_probe_tells_whether_pruning_will_drop_most_edges(kind):
    family, density, weights = kind
    edges = out_edges(generate(family, 500, density, weights, 0, 0))
    kept = len(pruned(edges, None, False).ends) / len(edges.ends)
    assert (share_kept(edges, probe(edges)) < 0.4) == (kept < 0.4)


def test_a_few_short_searches_do_not_speak_for_a_dense_acyclic_graph(monkeypatch):
    """With this seed, the first four sources to be sampled lie near the end of the order."""
    graph, routes = generate("dag", 1600, "4lgN.N", "float", 2, 0), Routes(monkeypatch)
    found = fwbench.solve(graph, threads=2).distances[::50]
    np.testing.assert_allclose(found, dijkstra(graph.to_sparse(), indices=range(0, graph.n, 50)))
    assert "searches" not in routes.taken()


def test_where_blocks_are_quick_one_probe_is_all_the_planning(monkeypatch):
    monkeypatch.setattr(solver, "_SHOWS", 0)
    for owner, name in [(solver, "pruned"), (searches, "steps_per_search"), (planner, "probe")]:
        monkeypatch.delattr(owner, name)
    graph, routes = generate("random", 400, "(N-1).N", "euclidean", 0, 0), Routes(monkeypatch)
    np.testing.assert_allclose(fwbench.solve(graph).distances, dijkstra(graph.to_sparse()))
    assert routes.taken() == {"dense"}


@pytest.mark.parametrize("weights", ["integer", "float", "negative"])
@pytest.mark.parametrize(
    ("family", "density", "route"),
    [
        ("random", "N/2", "queue"),
        ("dag", "2N", "queue"),
        ("dag", "8N", "components"),
        ("components", "12N", "components"),
        ("random", "4N", None),
        ("ring", "2N", None),
    ],
)
def test_short_searches_and_small_components_need_no_plan(
    monkeypatch, family, density, route, weights
):
    graph, routes = generate(family, 500, density, weights, 0, 0), Routes(monkeypatch)
    np.testing.assert_allclose(fwbench.solve(graph).distances, johnson(graph.to_sparse()))
    assert routes.taken() & {"queue", "components"} == {route} - {None}


@pytest.mark.parametrize(
    ("kind", "modest"),
    [
        (("linked-components", 1600, "60N", "float"), 2048),
        (("components", 800, "4N", "float"), 0),
        (("components", 800, "4N", "unit"), 0),
        (("dag", 800, "4N", "negative"), 0),
    ],
    ids=["dense", "large", "large with unit weights", "large with negative weights"],
)
def test_small_components_are_also_found_in_dense_and_in_large_graphs(monkeypatch, kind, modest):
    monkeypatch.setattr(solver, "_MODEST", modest)
    graph, routes = generate(*kind, 0, 0), Routes(monkeypatch)
    found = fwbench.solve(graph).distances[::20]
    np.testing.assert_allclose(found, johnson(graph.to_sparse(), indices=range(0, graph.n, 20)))
    assert routes.taken() == {"components"}


@pytest.mark.skipif(VECTOR_BYTES != 32, reason="these routes were timed with AVX2")
@pytest.mark.parametrize(
    ("kind", "route"),
    [
        (("grid", 500, "4N", "integer"), "dense"),
        (("random", 1024, "2lgN.N", "integer"), "sweeps"),
        (("random", 1024, "(N/lgN).N", "integer"), "sweeps"),
    ],
)
def test_quick_integer_rows_spare_a_small_plan_but_displace_no_sweeps(monkeypatch, kind, route):
    routes = Routes(monkeypatch)
    fwbench.solve(generate(*kind, 0, 0), threads=2)
    assert routes.taken() == {route}


def solve_by_components(edges):
    whole = np.empty((edges.n, edges.n))
    by_components.route(edges, np.inf)(whole)
    return whole


@pytest.mark.parametrize("solve", [searches.whole_if_short, solve_by_components])
@given(case=edge_lists(integral=True))
def test_both_are_exact_with_negative_weights(solve, case):
    """Lone vertices make searches short and rows sparse. Potentials make no cycle negative."""
    (n, edges), lone = case, 400
    edges = [(u, v, weight + u * u % 7 - v * v % 7) for u, v, weight in edges]
    moved = [(lone + u, lone + v, weight) for u, v, weight in edges]
    found = solve(out_edges(Graph.from_edges(lone + n, moved)))
    np.testing.assert_array_equal(found[lone:, lone:], oracle(n, edges))
    assert np.isfinite(found).sum() == np.isfinite(found[lone:, lone:]).sum() + lone


def test_a_full_queue_is_given_up():
    """Each vertex's distance falls once for each vertex before it."""
    tails, heads = np.triu_indices(30, 1)
    edges, row = out_edges(Graph.from_arrays(30, tails, heads, (heads - tails) ** 2)), np.empty(30)
    search = partial(searches._by_queue, edges, 0, np.inf, np.inf, np.inf)
    assert search(np.empty(100, np.uint32), row) == np.inf
    assert search(np.empty(500, np.uint32), row) < np.inf
    assert row.tolist() == list(range(30))


@pytest.mark.parametrize(
    "family", ["random", "linked-components", "preferential-one-way", "scale-free"]
)
@pytest.mark.parametrize("density", ["N", "2N", "4N"])
def test_components_of_any_size_are_joined_with_negative_fractions(family, density):
    graph = generate(family, 250, density, "negative", 0, 0)
    graph = replace(graph, weights=graph.weights / 8)
    found = solve_by_components(out_edges(graph))
    np.testing.assert_array_equal(found, johnson(graph.to_sparse()))
