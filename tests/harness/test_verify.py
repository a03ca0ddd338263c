import numpy as np
import pytest
from hypothesis import given

from fwbench import Graph
from fwbench.graphs.generate import generate
from fwbench.harness.verify import mismatch, reference_for
from tests.support import INF, edge_lists, oracle


@given(case=edge_lists(negative=True, most=20))
def test_the_reference_is_right(case):
    found = reference_for(Graph.from_edges(*case), threads=2).distances
    np.testing.assert_allclose(found, oracle(*case), rtol=0, atol=1e-9)


@pytest.mark.parametrize("weights", ["unit", "integer", "float", "negative"])
@pytest.mark.parametrize("density", ["4N", "(N/2).N"])
def test_the_short_cut_for_dense_graphs_changes_nothing(weights, density):
    graph = generate("random", 90, density, weights, seed=1, index=0)
    expected = graph.to_dense()
    for k in range(graph.n):
        np.minimum(expected, expected[:, k, None] + expected[k], out=expected)
    np.testing.assert_allclose(reference_for(graph, threads=1).distances, expected, rtol=1e-12)


def test_an_undirected_graph():
    graph = Graph.from_edges(3, [(0, 1, 2), (1, 2, 1)], directed=False)
    assert reference_for(graph, threads=1).distances.tolist() == [[0, 2, 3], [2, 0, 1], [3, 1, 0]]


def test_a_tolerance_is_relative_and_forgives_no_missing_path():
    reference = reference_for(Graph.from_edges(2, [(0, 1, 0.3)]), threads=1)
    single = reference.distances.astype(np.float32)
    assert "must state a tolerance" in mismatch(single, reference)
    assert mismatch(single, reference.loosened(1e-6)) is None
    assert mismatch(single * 1.001, reference.loosened(1e-6))
    assert mismatch(np.nan_to_num(single), reference.loosened(0.5))


def test_where_negative_weights_cancel_an_error_is_relative_to_them():
    reference = reference_for(Graph.from_edges(3, [(0, 1, 1000.5), (1, 2, -1000.5)]), threads=1)
    answer = reference.distances.copy()
    answer[0, 2] = 1e-7
    assert mismatch(answer, reference) is None
    answer[0, 2] = 1e-5
    assert mismatch(answer, reference) == "d(0, 2) is 1e-05, not 0.0"


@pytest.mark.parametrize(
    ("weight", "at", "value", "accepted"),
    [
        (10**12, (0, 1), 10**12 + 1, False),
        (0.3, (0, 1), 0.1 + 0.2, True),
        (0.3, (0, 1), np.float32(0.3), False),
        (1e-12, (0, 1), 0, False),
        (1, (0, 1), INF, False),
        (1, (0, 1), np.nan, False),
        (0.5, (1, 0), 1.8e307, False),
    ],
)
def test_what_counts_as_a_mismatch(weight, at, value, accepted):
    reference = reference_for(Graph.from_edges(2, [(0, 1, weight)]), threads=1)
    answer = reference.distances.copy()
    answer[at] = value
    assert (mismatch(answer, reference) is None) == accepted


@pytest.mark.parametrize("at", [(0, 1), (1398, 1499), (1399, 0), (1499, 1498)])
@pytest.mark.parametrize("order", "CF")
def test_the_first_wrong_entry_is_named_in_any_threads_share(at, order):
    reference = reference_for(Graph.from_edges(1500, [(0, 1, 0.5)]), threads=1)
    answer = reference.distances.copy(order)
    assert mismatch(answer, reference, threads=2) is None
    answer[at] = answer[-1, -1] = 7
    assert f"d{at} is 7.0" in mismatch(answer, reference, threads=2)
