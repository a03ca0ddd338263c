"""Other libraries' objects: what converting them gives, says and refuses."""

import igraph
import networkit
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
from hypothesis import given
from scipy import sparse

from fwbench import Graph, InputError, InputWarning, solve
from fwbench.reading.convert import as_graph
from tests.reading.test_formats import arcs
from tests.support import INF, edge_lists, labelled_edges

pytestmark = pytest.mark.filterwarnings("error::fwbench.errors.InputWarning")

HUGE = np.array([[0, 2], [1e30, 0]], np.float32)
STREETS = pd.DataFrame(
    {"highway": ["x", ["y", "z"]], "oneway": True, "length": [5.0, 7.0]},
    pd.MultiIndex.from_tuples([(1, 2, 0), (2, 3, 0)], names=["u", "v", "key"]),
)
TRIPS = pd.DataFrame({"from": ["a"], "to": ["b"], "took": np.array([120], "m8[s]")})
GAPS = igraph.Graph([(0, 1), (1, 2)], edge_attrs={"weight": [5, None], "km": [None, 7]})
PAYLOADS = rustworkx.PyDiGraph()
PAYLOADS.extend_from_weighted_edge_list([(0, 1, 5), (1, 2, None)])


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        (STREETS, {}, "1>2:5 2>3:7"),
        (STREETS.rename_axis([None] * 3), {}, "1>2:5 2>3:7"),
        (STREETS, {"ends": ("v", "u")}, "2>1:5 3>2:7"),
        (pd.DataFrame({"b": ["y", "z"], "km": [5, 7]}, ["x", "y"]), {}, "x>y:5 y>z:7"),
        (TRIPS, {"weight": "took"}, "a>b:120"),
        ([("a", "b", 5), ("b", "c", 7), ("c", "a", 4)], {"ends": (0, 1)}, "a>b:5 b>c:7 c>a:4"),
        (HUGE, {"no_edge": 1e30}, "0>1:2"),
        (sparse.csr_array(HUGE), {"no_edge": 1e30}, "0>1:2"),
        (pd.DataFrame(HUGE), {"no_edge": 1e30}, "0>1:2"),
        (pd.DataFrame([[0, 2], [None, 0]], dtype="Int64"), {"no_edge": np.nan}, "0>1:2"),
        (pd.DataFrame([[False, True], [False, False]]), {}, "0>1"),
        (np.array([[np.nan, 2], [3, np.nan]]), {}, "0>1:2 1>0:3"),
        (nx.DiGraph([(1, 2, {"weight": 5}), (2, 3, {"weight": -1})]), {"no_edge": -1}, "1>2:5"),
        (nx.DiGraph([(1, 2, {"weight": HUGE[1, 0]})]), {"no_edge": 1e30}, ""),
        (nx.Graph([(1, 2, {"id": 7, "colour": "red"})]), {}, "1-2"),
        (Graph.from_edges(3, [(0, 1, 5), (1, 2, 0)]), {"no_edge": 0}, "0>1:5"),
        (sparse.csr_array([[0, INF], [3, 0]]), {"weight": "none"}, "1>0"),
        (igraph.Graph([(0, 1)], edge_attrs={"km": [5]}), {"weight": "km"}, "0-1:5"),
        (GAPS, {"no_edge": np.nan}, "0-1:5"),
        (GAPS, {"no_edge": np.nan, "weight": "km"}, "1-2:7"),
        (PAYLOADS, {"no_edge": np.nan}, "0>1:5"),
        (
            nx.DiGraph([(1, 2, {"weight": None}), (2, 3, {"weight": pd.NA})]),
            {"no_edge": np.nan},
            "",
        ),
        ([[0, 2], [None, 0]], {"no_edge": np.nan}, "0>1:2"),
        ([[0, 2], [pd.NA, 0]], {"no_edge": np.nan}, "0>1:2"),
    ],
)
def test_converts(data, options, expected):
    assert labelled_edges(as_graph(data, **options)) == arcs(expected)


@pytest.mark.parametrize(
    ("data", "message", "expected"),
    [
        (nx.DiGraph([(1, 2, {"length": 5})]), "'length'.*weight=", "1>2"),
        (nx.DiGraph([(1, 2, {"weight": 5}), (2, 3, {})]), "given weight 1: 1", "1>2:5 2>3"),
        (igraph.Graph([(0, 1)], edge_attrs={"km": [5]}), "'km'.*weight=", "0-1"),
        (TRIPS, "'took' may hold weights.*weight=", "a>b"),
        ([(1, 2), (3, 4)], r"2 x 2 matrix.*ends=\(0, 1\)", "0>1:2 1>0:3"),
        (pd.DataFrame([[0, 5, 7]], columns=[2, 4, 5]), "a part of a matrix", "0>5:7"),
        (pd.DataFrame({"u": [1], "v": ["1"]}), "look alike", "1>1"),
    ],
)
def test_warns_at_the_users_line(data, message, expected):
    with pytest.warns(InputWarning, match=message) as caught:
        graph = as_graph(data)
    assert caught[0].filename == __file__
    assert labelled_edges(as_graph(graph)) == arcs(expected)


@pytest.mark.parametrize("data", [nx.path_graph(2), sparse.eye_array(2), Graph.from_edges(1, [])])
def test_ends_is_refused_where_it_cannot_apply(data):
    with pytest.raises(InputError, match=r"ends=.* does not apply"):
        as_graph(data, ends=(0, 1))


@pytest.mark.parametrize("data", [GAPS, nx.path_graph(3), TRIPS, HUGE])
@pytest.mark.parametrize("weights", [[5, 7], np.array([5, 7]), pd.Series([5, 7])])
def test_the_weights_themselves_are_no_name(data, weights):
    with pytest.raises(InputError, match="not the weights themselves; store the values"):
        solve(data, weight=weights)


def test_removed_vertices_leave_no_rows():
    first = rustworkx.PyDiGraph()
    first.extend_from_weighted_edge_list([(0, 1, 2), (1, 2, 3), (2, 0, 4)])
    first.remove_node(1)
    second = networkit.Graph(3, weighted=True, directed=True)
    second.addEdge(2, 0, 4)
    second.removeNode(1)
    for graph in map(as_graph, (first, second)):
        assert (list(graph.labels), labelled_edges(graph)) == ([0, 2], arcs("2>0:4"))


@given(case=edge_lists(negative=True))
def test_csr_in_any_state_equals_its_edges_and_is_left_alone(case):
    n, edges = case
    expected = Graph.from_edges(n, edges)
    edges = sorted(edges, key=lambda edge: edge[0])
    tails, heads, weights = np.array(edges, float).reshape(-1, 3).T
    raw = weights, heads.astype(np.int64), tails.searchsorted(np.arange(n + 1))
    for matrix in (sparse.csr_array(raw, shape=(n, n)), expected.to_sparse()):
        arrays = matrix.indptr, matrix.indices, matrix.data
        before = [array.copy() for array in arrays]
        for graph in (as_graph(matrix), Graph(n, *arrays, range(n), True)):
            assert graph.stored_edges() == expected.stored_edges()
            assert (graph.indptr.dtype, graph.indices.dtype) == (np.int64, np.int32)
            assert not np.shares_memory(graph.weights, matrix.data)
        assert all(array.flags.writeable for array in arrays)
        assert all(map(np.array_equal, arrays, before))


@pytest.mark.parametrize(
    ("part", "at", "value"),
    [("indices", 0, 9), ("indices", 0, -1), ("indptr", 1, 10**6), ("data", 1, np.nan)],
)
def test_broken_arrays_are_refused(part, at, value):
    matrix = sparse.csr_array([[0, 1.0, 0], [0, 0, 2], [0, 0, 0]])
    getattr(matrix, part)[at] = value
    with pytest.raises(InputError):
        as_graph(matrix)
    with pytest.raises(InputError):
        Graph(3, matrix.indptr, matrix.indices, matrix.data, range(3), True)


def test_the_constructor_checks_what_it_is_told():
    with pytest.raises(InputError, match="both directions"):
        Graph(2, [0, 1, 1], [1], [5], "ab", False)
    with pytest.raises(InputError, match="zones has 'c'"):
        Graph(2, [0, 1, 1], [1], [5], "ab", True, zones=["c"])


def test_masked_weights_are_no_edges():
    weights = np.ma.masked_invalid([5, np.nan])
    assert Graph.from_arrays(3, [0, 1], [1, 2], weights).stored_edges() == [(0, 1, 5)]


def test_only_a_dense_matrix_must_fit():
    assert as_graph(sparse.coo_array(([1], ([0], [1])), shape=(10**6, 10**6))).n == 10**6
    with pytest.raises(InputError, match="dense matrix of 1,000,000 vertices needs 2 TB"):
        as_graph(np.broadcast_to(1.0, (10**6, 10**6)))
