"""`fwbench.csgraph` against scipy."""

import inspect
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph as theirs

from fwbench import csgraph as ours
from fwbench.graphs.generate import generate
from tests.algorithms.routes import Routes, favour
from tests.drop_in.graphs import ROUTES, SOLVERS, expected_route, route_graph
from tests.support import INF, edge_lists


def outcome(function, *args, **kwargs):
    try:
        return function(*args, **kwargs)
    except (ValueError, TypeError, AttributeError, theirs.NegativeCycleError) as error:
        return type(error)


def assert_same(name, matrix, **options):
    # In any other order scipy's Floyd-Warshall is wrong, and in this one all methods are right.
    plain = matrix.to_numpy() if isinstance(matrix, pd.DataFrame) else matrix
    plain = plain.copy(order="C") if isinstance(plain, np.ndarray) else plain
    found = outcome(getattr(ours, name), matrix, **options)
    expected = outcome(getattr(theirs, name), plain, **options)
    if isinstance(expected, type):
        assert found is expected
        return
    if options.get("return_predecessors"):
        (found, before), (expected, their_before) = found, expected
        assert (before.dtype, before.shape) == (their_before.dtype, their_before.shape)
        assert np.array_equal(before == -9999, their_before == -9999)
    assert (type(found), found.dtype, found.shape) == (np.ndarray, expected.dtype, expected.shape)
    np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-12)


@pytest.mark.parametrize("name", SOLVERS)
def test_signatures_are_scipys(name):
    written = re.search(rf"(?s){name}\((.*?)\)", getattr(theirs, name).__doc__)[1]
    expected = inspect.signature(eval(f"lambda {' '.join(written.split())}: None"))
    found = inspect.signature(getattr(ours, name)).parameters.values()
    assert [(p.name, p.default) for p in found] == [
        (p.name, p.default) for p in expected.parameters.values()
    ]


def stored(dense, kept):
    return sparse.coo_array((dense[kept], np.array(np.nonzero(kept), np.int32)), shape=kept.shape)


def repeated(dense, kept, dtype):
    """Each entry twice, the second time heavier."""
    once = stored(dense, kept).tocsr()
    weights = (once.data[:, None] + [0, 3]).ravel().astype(dtype)
    return sparse.csr_array((weights, once.indices.repeat(2), 2 * once.indptr), shape=kept.shape)


def wide_indices(dense, kept):
    matrix = stored(dense, kept).tocsr()
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    return matrix


FORMS = {
    "dense": lambda dense, kept: np.where(kept, dense, 0),
    "list": lambda dense, kept: np.where(kept, dense, 0).tolist(),
    "integers": lambda dense, kept: np.where(kept, dense, 0).astype(np.int16),
    "float32": lambda dense, kept: np.where(kept, dense, 0).astype(np.float32),
    "boolean": lambda dense, kept: kept,
    "inf": lambda dense, kept: np.where(kept, dense, INF),
    "nan": lambda dense, kept: np.where(kept, dense, np.nan),
    "tiny": lambda dense, kept: np.where(kept, dense, 1e-9),
    "fortran": lambda dense, kept: np.asfortranarray(np.where(kept, dense, INF)),
    "strided": lambda dense, kept: np.where(kept, dense, INF).repeat(2, axis=1)[:, ::2],
    "frame": lambda dense, kept: pd.DataFrame(np.where(kept, dense, INF)),
    "masked": lambda dense, kept: np.ma.array(dense, mask=~kept),
    "masked fortran": lambda dense, kept: np.ma.array(dense.T.copy(), mask=~kept.T.copy()).T,
    "repeated floats": lambda dense, kept: repeated(dense, kept, np.float64),
    "repeated integers": lambda dense, kept: repeated(dense, kept, np.int64),
    "repeated coo": lambda dense, kept: repeated(dense, kept, np.float64).tocoo(),
    "wide indices": wide_indices,
    "matrix": lambda dense, kept: sparse.csr_matrix(stored(dense, kept)),
    "blocks": lambda dense, kept: stored(dense, kept).tobsr((2 - len(kept) % 2,) * 2),
    **{
        form: lambda dense, kept, form=form: stored(dense, kept).asformat(form)
        for form in ("csr", "csc", "coo", "lil", "dok", "dia")
    },
}


@pytest.fixture
def _however_small(monkeypatch):
    monkeypatch.setattr(ours, "_seconds_to_save", lambda *_: 1.0)


@pytest.mark.usefixtures("_however_small")
@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=50)
@given(data=st.data(), name=st.sampled_from([*SOLVERS, "shortest_path"]))
def test_small_graphs_in_every_form(data, name, form):
    choices = {
        "method": st.sampled_from(["auto", "auto", "FW", "D", "J", "BF", "other"]),
        "indices": st.sampled_from([None, None, None, 0, -1, [0], [[0, -1], [1, 0]], [99], [0.0]]),
        "limit": st.sampled_from([INF, 0, 7.005, -1]),
    } | dict.fromkeys(["directed", "return_predecessors", "unweighted"], st.booleans())
    accepted = inspect.signature(getattr(ours, name)).parameters
    options = {key: data.draw(value) for key, value in choices.items() if key in accepted}
    # scipy's Dijkstra never returns from a negative cycle.
    negative = name != "dijkstra" and options.get("method") != "D" and not options["unweighted"]
    negative = negative and data.draw(st.booleans())
    n, edges = data.draw(edge_lists(negative=negative, integral=negative or None))
    dense, kept = np.zeros((n, n)), np.zeros((n, n), bool)
    for u, v, weight in edges:
        dense[u, v], kept[u, v] = weight, True
    assert_same(name, FORMS[form](dense, kept), **options)


@pytest.mark.filterwarnings("ignore:Constructing a DIA")
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("edges", [1240, 1260, 2490, 2510])
def test_on_both_sides_of_scipys_choice_of_method(form, edges):
    rng = np.random.default_rng(edges)
    kept = rng.permutation(10_000).reshape(100, 100) < edges
    assert_same("shortest_path", FORMS[form](rng.integers(0, 50, kept.shape) * 1.0, kept))


@pytest.mark.parametrize(
    ("n", "sources", "options", "ours_solves"),
    [
        (30, 30, {}, False),
        (90, 90, {}, True),
        (1000, 47, {}, False),
        (1000, 48, {}, True),
        (500, 59, {}, False),
        (500, 60, {}, True),
        (500, 299, {"return_predecessors": True}, False),
        (500, 300, {"return_predecessors": True}, True),
        (500, 299, {"limit": 400}, False),
        (500, 300, {"limit": 400}, True),
    ],
)
def test_on_both_sides_of_what_pays(n, sources, options, ours_solves, solves):
    matrix = generate("random", n, "4N", "integer", 0, 0).to_sparse()
    assert_same("dijkstra", matrix, indices=np.arange(sources), **options)
    assert bool(solves) == ours_solves


@pytest.mark.usefixtures("_however_small")
@pytest.mark.parametrize("graph", ROUTES)
def test_each_route_of_fast(graph, monkeypatch):
    matrix, routes = route_graph(graph).to_sparse(), Routes(monkeypatch)
    favour(monkeypatch, expected_route(graph))
    n, negative = matrix.shape[0], matrix.data.min() < 0
    indices = np.random.default_rng(0).integers(-n, n, (8, 25))
    name, directed = "johnson" if negative else "dijkstra", graph in ("negative", "acyclic")
    calls = [
        ("shortest_path", {}),
        ("johnson", {}),
        (name, {"indices": indices, "directed": directed, "return_predecessors": True}),
    ]
    if not negative:
        far = theirs.dijkstra(matrix, indices=indices.ravel())
        calls.append((name, {"limit": np.quantile(far[far < INF], 0.6) + 1e-7}))
    for name, options in calls:
        assert_same(name, matrix, **options)
        assert routes.taken() == {expected_route(graph, "indices" not in options)}, name


def test_every_name_of_scipys_is_exported():
    names = {}
    exec("from fwbench.csgraph import *", names)
    assert set(theirs.__all__) <= set(names)
    assert {name for name in theirs.__all__ if names[name] is not getattr(theirs, name)} == {
        *SOLVERS
    }


def test_without_scipys_private_reader_scipy_answers(monkeypatch, solves):
    monkeypatch.delattr(theirs._validation, "validate_graph")
    assert_same("shortest_path", route_graph("unit").to_sparse())
    assert not solves


@given(case=edge_lists(negative=True, integral=True), lowered=st.integers(0, 30), data=st.data())
def test_dijkstra_refuses_only_a_cycle_that_its_source_leads_to(case, lowered, data):
    n, edges = case
    dense = np.zeros((n, n))
    for at, (u, v, weight) in enumerate(edges):
        dense[u, v] = weight - lowered * (at == 0)
    source = data.draw(st.integers(0, n - 1))
    refused = outcome(theirs.bellman_ford, dense, indices=source) is theirs.NegativeCycleError
    with warnings.catch_warnings(action="ignore"):
        found = outcome(ours.dijkstra, dense, indices=source)
    assert (found is theirs.NegativeCycleError) == refused


@pytest.mark.parametrize("other", [1.0, INF, np.finfo(float).max])
@pytest.mark.parametrize("directed", [True, False])
def test_dijkstra_names_a_vertex_of_the_cycle_whatever_the_other_weights(other, directed):
    weights = [other, 1, 1, other, -2]
    matrix = sparse.csr_array((weights, [0, 1, 2, 0, 1], [0, 2, 3, 5]), shape=(3, 3))
    with pytest.raises(theirs.NegativeCycleError, match="through vertex 1"):
        ours.dijkstra(matrix, directed, indices=0)


def test_a_result_too_large_gets_no_advice_that_only_solve_could_follow():
    with pytest.raises(MemoryError, match=r"needs 8 TB of memory, but only .* is available$"):
        ours.floyd_warshall(sparse.csr_array((10**6, 10**6)))


def test_predecessors_rebuild_the_distances():
    matrix = route_graph("unit").to_sparse()
    distances, before = ours.shortest_path(matrix, return_predecessors=True)
    assert np.array_equal(theirs.construct_dist_matrix(matrix, before), distances)


@pytest.mark.parametrize("options", [{"indices": 3}, {"limit": 1e-3}, {"min_only": True}])
def test_scipy_keeps_what_it_does_sooner(options, solves):
    assert_same("dijkstra", route_graph("grid").to_sparse(), **options)
    assert not solves


def test_negative_weights_and_cycles():
    with pytest.warns(UserWarning, match="negative weights"):
        assert ours.dijkstra([[0, -1], [0, 0]]).tolist() == [[0, -1], [INF, 0]]
    cycle = np.array([[0, 1, 0], [-2, 0, 0], [0, 0, 0]])
    for name in SOLVERS:
        with pytest.raises(ours.NegativeCycleError):
            getattr(ours, name)(cycle)
    assert ours.NegativeCycleError is theirs.NegativeCycleError
    assert ours.bellman_ford(cycle, indices=2).tolist() == [INF, INF, 0]


@pytest.mark.parametrize("matrix", [np.ones((2, 3)), np.ones(3), sparse.csr_array((2, 3))])
@pytest.mark.parametrize("name", SOLVERS)
def test_malformed_input(name, matrix):
    assert_same(name, matrix)
