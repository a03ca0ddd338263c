"""The networkx backend against networkx."""

import re
import subprocess
import sys
import tracemalloc
import warnings
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fwbench
from fwbench import resources
from fwbench.graphs.generate import generate
from fwbench.nx_backend import FUNCTIONS
from fwbench.nx_backend.bridge import Converted
from fwbench.nx_backend.interface import backend
from fwbench.solver import answer
from tests.algorithms.routes import Routes, favour
from tests.drop_in.graphs import ROUTES, SOLVERS, expected_route, route_graph
from tests.support import ROOT, edge_lists, environment

# Even their ties and their last bits are networkx's.
SAME_PATHS = {
    "all_pairs_dijkstra",
    "all_pairs_dijkstra_path",
    "all_pairs_shortest_path",
    "floyd_warshall_predecessor_and_distance",
    "johnson",
}


def outcome(name, G, **options):
    try:
        found = getattr(nx, name)(G, **options)
        return dict(found) if isinstance(found, Iterator) else found
    except (nx.NetworkXException, ValueError, TypeError) as error:
        return error


def assert_alike(found, expected):
    assert type(found) is type(expected)
    if isinstance(expected, Exception):
        assert found.args == expected.args
    elif isinstance(expected, tuple):
        for inner in zip(found, expected, strict=True):
            assert_alike(*inner)
    elif isinstance(expected, dict):
        assert found.keys() == expected.keys()
        pairs = [found[key] for key in expected], list(expected.values())
        assert list(map(type, pairs[0])) == list(map(type, pairs[1]))
        if isinstance(next(iter(pairs[1]), None), dict | tuple | list):
            for inner in zip(*pairs, strict=True):
                assert_alike(*inner)
        else:
            assert np.allclose(*np.array(pairs, float), rtol=1e-12, atol=1e-12)
    elif isinstance(expected, list):
        assert found == expected
    else:
        np.testing.assert_allclose(np.asarray(found, float), np.asarray(expected, float), 1e-12)


def assert_same(name, G, **options):
    found, expected = outcome(name, G, backend="fwbench", **options), outcome(name, G, **options)
    if name == "floyd_warshall" and not isinstance(expected, Exception):
        # A loop of 0.0 makes networkx's distance from a node to itself a float. Ours stays 0.
        for node in nx.nodes_with_selfloops(G):
            expected[node][node] = expected[node][node] or 0
    if name in SAME_PATHS and not isinstance(expected, Exception):
        assert found == expected
    else:
        assert_alike(found, expected)


def weighted(name, attribute="km"):
    if name.startswith("all_pairs_shortest_path"):
        return {}
    return {"distance" if name.endswith("centrality") else "weight": attribute}


def some_edges(G):
    edges = list(G.edges(keys=True) if G.is_multigraph() else G.edges)
    return G.edge_subgraph(edge for at, edge in enumerate(edges) if at % 4 != 1)


VIEWS = {
    "whole": lambda G: G,
    "some nodes": lambda G: G.subgraph(list(G)[: max(1, len(G) - 1)]),
    "some edges": some_edges,
    "one-way filter": lambda G: nx.subgraph_view(G, filter_edge=lambda u, v, *_: u != 0 or v != 2),
    "undirected": lambda G: G.to_undirected(as_view=True),
    "directed": lambda G: G.to_directed(as_view=True),
    "reversed": lambda G: G.reverse(copy=False) if G.is_directed() else G,
}


@settings(max_examples=700)
@given(data=st.data(), name=st.sampled_from(FUNCTIONS), negative=st.sampled_from([0, 0, 0, 1]))
def test_small_graphs_of_every_class(data, name, negative):
    n, edges = data.draw(edge_lists(negative=negative, integral=bool(negative) or None))
    G = data.draw(st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]))()
    nodes = [(v, "x") if v % 2 else v for v in data.draw(st.permutations(range(n)))]
    G.add_nodes_from(nodes)
    if data.draw(st.booleans()):
        nx.add_cycle(G, nodes, km=type(edges[0][2] if edges else 0)(50))
    G.add_weighted_edges_from([(nodes[u], nodes[v], w) for u, v, w in edges], "km")
    G = VIEWS[data.draw(st.sampled_from(["whole"] * 3 + list(VIEWS)))](G)
    some = st.none() | st.lists(st.sampled_from([*nodes, "absent"]), max_size=n)
    one = st.sampled_from([*nodes, "absent"])
    cutoff = {"cutoff": st.sampled_from([None, -1, 0, 1, 1.5, 7, 0.3])}
    methods = [None, "unweighted", "dijkstra", "bellman-ford", "floyd-warshall", "other"]
    choices = {
        **{name: cutoff for name in FUNCTIONS if re.match("all_pairs_[ds]", name)},
        "average_shortest_path_length": {"method": st.sampled_from(methods)},
        "closeness_centrality": {"u": st.none() | one, "wf_improved": st.booleans()},
        "diameter": {"usebounds": st.just(not negative) | st.just(False)},
        "eccentricity": {"v": some | one},
        "floyd_warshall_numpy": {"nodelist": st.sampled_from([None, G.nodes(), list(G)[::-1]])},
        "harmonic_centrality": {"nbunch": some, "sources": some},
    }.get(name, {})
    options = {key: data.draw(value) for key, value in choices.items()}
    assert_same(
        name, G, **options, **weighted(name, data.draw(st.sampled_from(["km", "km", None])))
    )


@pytest.mark.parametrize("cycle", [(1, 2, -4), (0.1, 0.7, -0.8), (0.1, 0.2, -0.3), (3, -1, -2)])
def test_floyd_warshalls_predecessors_on_cycles_at_and_below_zero(cycle):
    G = nx.DiGraph((v, (v + 1) % 3, {"km": km}) for v, km in enumerate(cycle))
    assert_same("floyd_warshall_predecessor_and_distance", G, weight="km")


def test_a_result_too_large_gets_no_advice_that_only_solve_could_follow(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 10**6)
    with pytest.raises(MemoryError, match=r"needs 72 MB of memory, but only 1 MB is available$"):
        nx.floyd_warshall_numpy(nx.empty_graph(3000), backend="fwbench")


def test_a_lone_node_with_a_fractional_loop():
    assert_same("wiener_index", nx.DiGraph([(0, 0, {"km": 0.5})]), weight="km")


def route_network(name):
    graph = route_graph(name)
    G = nx.empty_graph(graph.n, nx.DiGraph)
    number = int if (graph.weights % 1 == 0).all() else float
    G.add_weighted_edges_from([(u, v, number(w)) for u, v, w in graph.stored_edges()], "km")
    return G


@pytest.mark.parametrize("graph", ROUTES)
def test_each_route_of_fast(graph, monkeypatch):
    G, routes = route_network(graph), Routes(monkeypatch)
    favour(monkeypatch, expected_route(graph))
    some = list(G)[:: len(G) // 40]
    calls = [("floyd_warshall_numpy", {"weight": "km"})]
    if graph == "negative":
        calls.append(("all_pairs_bellman_ford_path_length", {"weight": "km"}))
    elif graph != "scattered":
        calls.append(("harmonic_centrality", {"distance": "km", "sources": some}))
    for name, options in calls:
        assert_same(name, G, **options)
        assert routes.taken() == {expected_route(graph, "sources" not in options)}, name


@pytest.mark.parametrize("scale", [1, 0.1])
def test_johnson_with_negative_weights_and_ties(scale, converted):
    graph = generate("random", 60, "4N", "negative", 0, 0)
    G = nx.DiGraph((u, v, {"km": scale * -(-w // 20)}) for u, v, w in graph.stored_edges())
    assert nx.is_negatively_weighted(G, weight="km")
    assert_same("johnson", G, weight="km")
    assert converted


@pytest.fixture
def converted(monkeypatch):
    """An entry for each time that kernels have run."""
    seen, solving = [], Converted.solving
    monkeypatch.setattr(Converted, "solving", lambda self: seen.append(self) or solving(self))
    return seen


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("directed", [True, False])
def test_every_function_in_several_blocks(name, directed, converted, monkeypatch):
    monkeypatch.setattr(answer, "BLOCK_BYTES", 1)
    G, rng = nx.grid_2d_graph(9, 9, create_using=nx.DiGraph if directed else None), np.random
    for (*_, edge), km in zip(
        G.edges(data=True), rng.default_rng(0).integers(1, 9, 999), strict=False
    ):
        edge["km"] = int(km) if directed else int(km) / 10
    assert_same(name, G, **weighted(name))
    assert converted
    # Now some nodes cannot be reached, but not the first ones.
    G.add_edge((8, 8) if directed else "island", "end", km=1 if directed else 1.0)
    assert_same(name, G, **weighted(name))


def test_rows_are_nearest_first_and_rounding_at_the_cutoff_is_networkxs(solves):
    G = nx.grid_2d_graph(12, 12)
    for at, (*_, edge) in enumerate(G.edges(data=True)):
        edge["km"] = (1 + at % 3) / 10
    assert_same("all_pairs_dijkstra_path_length", G, weight="km", cutoff=1.4)
    assert solves
    for source, row in nx.all_pairs_dijkstra_path_length(G, weight="km", backend="fwbench"):
        assert (next(iter(row)), list(row.values())) == (source, sorted(row.values()))


@pytest.mark.parametrize("odd", [Fraction(1, 3), None, "2", float("inf"), 2**60 + 1])
def test_weights_that_only_networkx_knows(odd, solves):
    G = nx.cycle_graph(4)
    G.add_edge(3, 4, km=odd)
    call = partial(outcome, "eccentricity", G, weight="km")
    assert repr(call(backend="fwbench")) == repr(call())
    assert not solves


def test_a_callable_weight_is_declined(monkeypatch):
    call = partial(nx.diameter, nx.path_graph(3), weight=lambda *_: 2)
    with pytest.raises(NotImplementedError):
        call(backend="fwbench")
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["fwbench"])
    assert call() == 4


def test_networkx_keeps_what_it_does_sooner(solves):
    tree, ours = nx.path_graph(300), {"backend": "fwbench"}
    assert nx.center(tree, **ours) == [149, 150]
    assert nx.diameter(tree, usebounds=True, **ours) == nx.eccentricity(tree, 0, **ours) == 299
    assert next(nx.all_pairs_shortest_path_length(tree, **ours))[1][299] == 299
    assert len(dict(nx.all_pairs_dijkstra_path_length(tree, cutoff=2, **ours))) == 300
    assert not any(nx.closeness_centrality(nx.empty_graph(300), **ours).values())
    assert not solves


def test_an_edited_weight_is_seen_and_nothing_warns_of_a_cache():
    G = nx.path_graph(3)
    with warnings.catch_warnings(action="error"):
        for km in (5, 7):
            G[0][1]["km"] = km
            assert nx.diameter(G, weight="km", backend="fwbench") == km + 1


def test_reductions_need_no_whole_matrix(monkeypatch):
    monkeypatch.setattr(answer, "BLOCK_BYTES", 2**21)
    n = 4000
    call = partial(nx.wiener_index, nx.cycle_graph(n), backend="fwbench")
    assert call() == n**3 / 8
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * n * n / 4


@pytest.mark.parametrize("method", ["networkx-fw", "networkx-dijkstra"])
def test_our_baselines_time_networkx_itself(method, solves, monkeypatch):
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["fwbench"])
    fwbench.solve(route_graph("small"), method)
    assert [query.method for query in solves] == [method]
    nx.floyd_warshall_numpy(nx.path_graph(3))
    assert solves[-1].method == "fast"


def test_importing_networkx_loads_only_the_list_of_functions():
    code = "import sys, networkx as nx; assert 'fwbench' in nx.diameter.backends; "
    code += "print(*sorted(m for m in sys.modules if m.startswith(('fwbench', 'numba', 'numpy'))))"
    loaded = subprocess.check_output([sys.executable, "-c", code], env=environment(), text=True)
    assert loaded.split() == ["fwbench", "fwbench.nx_backend"]


def test_the_manuals_examples(solves):
    page, names = (ROOT / "docs/drop-in.md").read_text(), {}
    for example in re.findall(r"(?s)```python\n(.*?)```", page):
        exec(example.replace("5000", "300"), names)
    assert np.isfinite(names["geodesic"]).all()
    assert_alike(names["closeness"], nx.closeness_centrality(names["streets"], distance="length"))
    assert len(solves) == 2
    assert all(f"`{name}`" in page for name in (*FUNCTIONS, *SOLVERS))


def test_a_parameter_that_a_newer_networkx_adds(monkeypatch, solves):
    def newer(G, u=None, distance=None, wf_improved=True, *, novelty=None):
        return f"networkx got {novelty}"

    G = nx.path_graph(5)
    expected = nx.closeness_centrality(G)
    monkeypatch.setattr(nx.closeness_centrality, "orig_func", newer)
    assert backend.closeness_centrality(G, None, None, True, novelty=None) == expected
    assert backend.closeness_centrality(G, novelty=3) == "networkx got 3"
    assert len(solves) == 1


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_floyd_warshall_is_symmetric_to_the_last_bit_where_the_originals_are(kind, solves):
    from fwbench import csgraph

    matrix = generate("planar", 300, "5N", "euclidean", 0, 0).to_sparse()
    G = nx.from_scipy_sparse_array(matrix, create_using=kind)
    answers = backend.floyd_warshall_numpy(G), csgraph.floyd_warshall(matrix, G.is_directed())
    assert len(solves) == 2
    for found in answers:
        assert (found == found.T).all()
        np.testing.assert_allclose(found, nx.floyd_warshall_numpy(G), rtol=1e-12)
    plain = fwbench.solve(matrix).distances
    assert (plain != plain.T).any()
