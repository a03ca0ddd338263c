"""The keywords that choose a part, against slices of an independent whole answer."""

import pickle
import re
import tracemalloc
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csgraph

import fwbench
from fwbench import Graph, InputError
from fwbench.graphs.generate import generate
from fwbench.solver import answer, feedback
from tests.support import EVERY_METHOD, INF, ROOT, edge_lists

KEYWORDS = ("sources", "targets", "no_through", "cutoff", "dtype")
CHAIN = Graph.from_edges(3, [(0, 1, 1), (1, 2, 254)], labels=["a", "b", "c"])


def whole(n, edges, barred=()):
    """Floyd-Warshall in numpy, where a barred vertex is simply never a pivot."""
    distances = np.full((n, n), INF)
    for u, v, weight in edges:
        distances[u, v] = min(distances[u, v], weight)
    np.fill_diagonal(distances, 0)
    for k in set(range(n)) - set(barred):
        distances = np.minimum(distances, distances[:, [k]] + distances[k])
    return distances


def check(n, edges, method="fast", paths=3, **keywords):
    """Vertex v has the label v + 10, so that rows and labels cannot be confused."""
    graph = Graph.from_edges(n, edges, labels=range(10, n + 10))
    sources, targets = (list(keywords.get(role, range(n))) for role in KEYWORDS[:2])
    barred, cutoff = keywords.get("no_through", []), keywords.get("cutoff", INF)
    dtype = np.dtype(keywords.get("dtype", float))
    everything = whole(n, edges, barred)
    reached = (everything <= cutoff) & (everything < INF)
    mark = INF if dtype.kind == "f" else np.iinfo(dtype).max
    expected = np.where(reached, everything, mark)[np.ix_(sources, targets)]
    keywords |= {
        role: [v + 10 for v in keywords[role]] for role in KEYWORDS[:3] if role in keywords
    }

    result = fwbench.solve(graph, method, **keywords)
    blocks = list(fwbench.solve_blocks(graph, method, **keywords))
    stacked = np.vstack([result.distances[:0], *(block.distances for block in blocks)])
    for found in (result.distances, stacked):
        assert (found.dtype, found.shape) == (dtype, expected.shape)
        rounding = 1e-7 if dtype == np.float32 else 0
        np.testing.assert_allclose(found, expected, rtol=rounding, atol=1e-9)
    assert result.sources == [u + 10 for u in sources] == [u for b in blocks for u in b.sources]
    assert result.targets == [v + 10 for v in targets]

    result.distances[:] = 1
    weights = {(u, v): weight for u, v, weight in graph.stored_edges()}
    before = result.predecessors()
    assert (before.dtype, before.shape) == (np.int32, (len(sources), n))
    for row, u in list(enumerate(sources))[-paths:]:
        on_paths = set()
        for v in np.flatnonzero(reached[u]):
            traced = [v]
            while before[row, traced[0]] != -9999:
                traced.insert(0, before[row, traced[0]])
            on_paths.update(traced[1:])
            for path in (traced, [label - 10 for label in result.path(u + 10, v + 10)]):
                assert (path[0], path[-1]) == (u, v)
                assert not set(path[1:-1]) & set(barred)
                length = sum(weights[step] for step in pairwise(path))
                assert length == pytest.approx(everything[u, v], abs=1e-9)
        assert set(np.flatnonzero(before[row] != -9999)) == on_paths
        for v in np.flatnonzero(~reached[u])[:3]:
            with pytest.raises(InputError, match="no path"):
                result.path(u + 10, v + 10)


def combinations(values):
    for used in product([False, True], repeat=len(values)):
        yield {name: values[name] for name, use in zip(values, used, strict=True) if use}


@settings(max_examples=15)
@given(case=edge_lists(negative=True), data=st.data())
def test_every_combination_on_small_graphs(case, data):
    n, edges = case
    vertices = st.lists(st.integers(0, n - 1), max_size=n + 2)
    integers = all(isinstance(weight, int) for *_, weight in edges)
    values = {role: data.draw(vertices) for role in KEYWORDS[:3]}
    # Between two hundredths, rounding cannot decide which side of the cutoff a distance is on.
    values["cutoff"] = data.draw(st.integers(-5, 30)) + (0 if integers else 0.005)
    values["dtype"] = data.draw(st.sampled_from(["float32", "int16"][: 1 + integers]))
    for keywords in combinations(values):
        check(n, edges, **keywords)


@pytest.mark.parametrize(
    ("density", "weights"), [("2N", "negative"), ("lgN.N", "float"), ("(N/2).N", "integer")]
)
def test_every_combination_in_several_blocks(monkeypatch, density, weights):
    monkeypatch.setattr(answer, "BLOCK_BYTES", 8 * 150 * 48)
    n, rng = 150, np.random.default_rng(0)
    edges = generate("random", n, density, weights, 0, 0).stored_edges()
    distances = whole(n, edges)
    values = {role: rng.integers(n, size=70).tolist() for role in KEYWORDS[:2]}
    values["no_through"] = rng.integers(n, size=20).tolist()
    values["cutoff"] = np.quantile(distances[distances < INF], 0.3) + 1e-6
    values["dtype"] = "float32" if weights == "float" else "int16"
    for keywords in combinations(values):
        check(n, edges, paths=1, **keywords)


@pytest.mark.parametrize("method", EVERY_METHOD)
def test_every_method_gives_a_part(method):
    edges = [(0, 1, 1), (1, 2, 1), (0, 2, 5), (2, 3, 1), (3, 1, 9), (1, 0, 2)]
    check(4, edges, method, sources=[1, 0, 1], targets=[3, 1, 2], no_through=[1], cutoff=5)


@pytest.mark.parametrize("weights", ["unit", "integer"])
@pytest.mark.parametrize("sources", [[5], range(300)])
def test_a_negative_cutoff_leaves_no_path_without_negative_weights(weights, sources):
    graph = generate("random", 300, "4N", weights, 0, 0)
    assert (fwbench.solve(graph, sources=sources, cutoff=-1).distances == INF).all()


def test_predecessors_are_scipys_where_paths_are_unique():
    graph = generate("random", 200, "2N", "float", 0, 0)
    expected = csgraph.dijkstra(graph.to_sparse(), return_predecessors=True)[1]
    assert np.array_equal(fwbench.solve(graph).predecessors(), expected)


def test_paths_survive_errors_larger_than_rounding():
    """Around a cycle of weight zero the graph is reweighted, and errors follow the -1e9."""
    edges = [(0, 1, -1e9), (1, 2, 0.1), (2, 1, -0.1), (3, 2, 0.3), (2, 4, 0.7), (3, 4, 1.1)]
    assert fwbench.solve(Graph.from_edges(5, edges)).path(3, 4) == [3, 2, 4]


def test_a_negative_cycle_counts_unless_it_is_barred():
    graph = Graph.from_edges(3, [(0, 1, 1), (1, 2, 1), (2, 1, -2)], labels="abc")
    with pytest.raises(fwbench.NegativeCycleError, match="'b' -> 'c' -> 'b'"):
        fwbench.solve(graph, no_through=["a"])
    assert fwbench.solve(graph, sources="b", no_through="b").distances.tolist() == [[INF, 0, 1]]


def test_labels_of_a_part():
    result = fwbench.solve(CHAIN, sources=np.array(["c", "a"]), targets=iter("ba"), dtype="uint8")
    result = pickle.loads(pickle.dumps(result))
    assert result.to_frame().to_dict() == {"b": {"c": 255, "a": 1}, "a": {"c": 255, "a": 0}}
    assert (result.no_path, result.distance("c", "a"), result.distance("a", "b")) == (255, INF, 1)
    assert (result.labels, result.path("a", "c")) == (["a", "b", "c"], ["a", "b", "c"])
    with pytest.raises(InputError, match="'b' is not among this result's sources"):
        result.path("b", "c")
    with pytest.raises(InputError, match="'c' is not among this result's targets"):
        result.distance("a", "c")
    assert fwbench.solve(nx.grid_2d_graph(2, 2), sources=(0, 1)).sources == [(0, 1)]


@pytest.mark.parametrize("dtype", ["int64", "uint64"])
def test_the_widest_marks_are_exact(dtype):
    found = fwbench.solve(Graph.from_edges(2, [(0, 1, 2**53 - 1)]), dtype=dtype).distances
    assert found.tolist() == [[0, 2**53 - 1], [np.iinfo(dtype).max, 0]]


@pytest.mark.parametrize(
    ("weight", "dtype"),
    [(255, "uint8"), (-1, "uint8"), (0.5, "int16"), (2**53, "int64"), (1e39, "float32")],
)
def test_a_distance_that_does_not_fit_is_refused(weight, dtype):
    graph = Graph.from_edges(2, [(1, 0, weight)], labels="ab")
    with pytest.raises(InputError, match=f"from 'b' to 'a' is .* {dtype} holds"):
        fwbench.solve(graph, dtype=dtype)
    if weight > 0:
        assert fwbench.solve(graph, dtype=dtype, cutoff=0).distance("b", "a") == INF


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"sources": ["a", "z"]}, "sources: there is no vertex 'z'"),
        ({"no_through": [0]}, "no_through: there is no vertex 0"),
        ({"targets": np.array([True, False, True])}, "not a mask"),
        ({"targets": [["a"]]}, "targets"),
        ({"cutoff": np.nan}, "cutoff must be a number"),
        ({"cutoff": "3"}, "cutoff must be a number"),
        ({"dtype": "complex128"}, "dtype must be"),
        ({"dtype": "flaot32"}, "dtype must be"),
    ],
)
@pytest.mark.parametrize("call", [fwbench.solve, fwbench.solve_blocks])
def test_bad_keywords(call, keywords, words):
    with pytest.raises(InputError, match=words):
        call(CHAIN, **keywords)


def test_a_part_that_is_still_too_large():
    graph = Graph.from_edges(10**6, [])
    with pytest.raises(InputError, match=r"500,000 x 1,000,000 distances needs 2 TB.*solve_blocks"):
        fwbench.solve(graph, sources=range(500_000), dtype="float32")
    with pytest.raises(InputError, match="with fw, which finds every distance, needs 8 TB"):
        fwbench.solve(graph, "fw", sources=[0])


def test_memory_follows_the_part(monkeypatch):
    monkeypatch.setattr(answer, "BLOCK_BYTES", 2**21)
    n = 4000
    ring = Graph.from_arrays(n, np.arange(n), (np.arange(n) + 1) % n)

    def work():
        assert fwbench.solve(ring, sources=[5], targets=[4, 6]).distances.tolist() == [[n - 1, 1]]
        assert sum(b.distances.sum() for b in fwbench.solve_blocks(ring)) == n * n * (n - 1) / 2

    work()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * n * n / 4


def test_blocks_report_the_share_of_rows(monkeypatch):
    class Bar:
        task_ids = (0,)
        __enter__, __exit__ = lambda self: self, lambda *_: None

        def update(self, _, description, completed):
            shown.append((description, completed))

    shown = []
    monkeypatch.setattr(answer, "BLOCK_BYTES", 1)
    monkeypatch.setattr(feedback, "_QUIET_SECONDS", -1)
    monkeypatch.setattr(feedback, "_new_bar", Bar)
    assert len(list(fwbench.solve_blocks(Graph.from_edges(64, []), progress=True))) == 4
    assert sorted({done for stage, done in shown if stage == "rows"}) == [0, 0.25, 0.5, 0.75]


def test_the_manuals_examples_run_and_spread_over_dask():
    distributed = pytest.importorskip("distributed")
    manual = {}
    exec(
        "\n".join(re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/library.md").read_text())),
        manual,
    )
    assert manual["farthest"] == nx.eccentricity(nx.karate_club_graph(), weight="weight")
    graph = generate("random", 100, "4lgN.N", "integer", 0, 0)
    local = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        distributed.LocalCluster(n_workers=2, processes=False, protocol="tcp", **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        found = manual["on_cluster"](client, graph, size=30)
    assert np.array_equal(found, whole(graph.n, graph.stored_edges()).max(axis=1))
