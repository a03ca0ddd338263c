"""Each registered method gets the same tests."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fwbench
from fwbench import Graph
from fwbench.algorithms.registry import METHODS
from fwbench.algorithms.routines import negative
from fwbench.graphs.generate import generate
from fwbench.runtime import progress
from tests.support import DATA, EVERY_METHOD, INF, assert_valid_paths, edge_lists, oracle

CASES = json.loads((DATA / "cases.json").read_text())
OWN_KERNELS = ["fw", "fw-skip", "improved-fw", "improved-fw-unordered", "johnson", "johnson-lazy"]
OWN_KERNELS += ["tree", "tree-ordered", "components"]


def assert_negative_cycle(graph, cycle):
    weights = {(u, v): weight for u, v, weight in graph.stored_edges()}
    assert len(set(cycle)) == len(cycle)
    assert sum(weights[step] for step in zip(cycle, cycle[1:] + cycle[:1], strict=True)) < 0


@pytest.mark.parametrize("method", EVERY_METHOD)
@pytest.mark.parametrize("name", CASES)
def test_cases_that_libraries_get_wrong(name, method):
    case = CASES[name]
    graph = Graph.from_edges(case["n"], case["edges"], case.get("directed", True))
    if not METHODS[method].negative_weights and any(edge[2] < 0 for edge in case["edges"]):
        with pytest.raises(ValueError, match=r"cannot take negative weights.*use fast or johnson"):
            fwbench.solve(graph, method)
    elif case.get("negative_cycle"):
        with pytest.raises(fwbench.NegativeCycleError) as raised:
            fwbench.solve(graph, method)
        assert_negative_cycle(graph, raised.value.cycle)
        assert ("undirected" in str(raised.value)) == (not graph.directed)
    else:
        result = fwbench.solve(graph, method)
        for u, v, expected in case["distances"]:
            expected = INF if expected is None else expected
            assert result.distances[u, v] == pytest.approx(expected, rel=1e-12, abs=0)
        assert_valid_paths(result)


@pytest.mark.parametrize("method", EVERY_METHOD)
@given(data=st.data())
def test_agrees_with_an_independent_answer(method, data):
    n, edges = data.draw(edge_lists(negative=METHODS[method].negative_weights))
    result = fwbench.solve(Graph.from_edges(n, edges), method)
    assert result.distances.dtype == np.float64
    np.testing.assert_allclose(result.distances, oracle(n, edges), rtol=0, atol=1e-9)


@pytest.mark.parametrize("method", EVERY_METHOD)
def test_larger_graphs_in_many_slices(method, monkeypatch):
    monkeypatch.setattr(progress, "STEPS_PER_SLICE", 20_000)
    weights = "negative" if METHODS[method].negative_weights else "integer"
    for density in ("N", "2N", "(N/2).N"):
        graph = generate("random", 75, density, weights, 1, 0)
        assert (fwbench.solve(graph, method).distances == oracle(75, graph.stored_edges())).all()


@pytest.mark.parametrize("method", EVERY_METHOD)
def test_integers_are_exact_up_to_two_to_the_53(method):
    graph = Graph.from_edges(3, [(0, 1, 2**52 + 1), (1, 2, 2**52 - 2)])
    assert int(fwbench.solve(graph, method).distances[0, 2]) == 2**53 - 1


@pytest.mark.parametrize("method", EVERY_METHOD)
@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(method, n):
    assert (
        fwbench.solve(Graph.from_edges(n, []), method).distances.tolist() == oracle(n, []).tolist()
    )


@pytest.mark.parametrize("method", [*OWN_KERNELS, "blocked-fw", "fast"])
@given(edges=st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.integers(-3, 9))))
def test_a_negative_cycle_is_refused_and_nothing_else_is(method, edges):
    graph, expected, algorithm = (
        Graph.from_edges(6, edges),
        oracle(6, edges),
        METHODS[method].load(),
    )
    for call in [fwbench.solve, fwbench.trace] if algorithm.run_pivots else [fwbench.solve]:
        if (expected.diagonal() < 0).any():
            with pytest.raises(fwbench.NegativeCycleError) as raised:
                call(graph, method)
            assert_negative_cycle(graph, raised.value.cycle)
        else:
            assert (call(graph, method).distances == expected).all()
            # The harness calls it like this.
            assert (algorithm.distances(graph) == expected).all()


@pytest.mark.parametrize("method", [*OWN_KERNELS, "blocked-fw", "fast"])
def test_a_solve_looks_for_negative_cycles_once(method, monkeypatch):
    searches, search = [], negative.potentials_or_cycle
    monkeypatch.setattr(
        negative, "potentials_or_cycle", lambda *a: searches.append(a) or search(*a)
    )
    fwbench.solve(generate("random", 250, "4N", "negative", 0, 0), method)
    assert len(searches) == 1


@pytest.mark.parametrize("method", [*OWN_KERNELS, "scipy-johnson", "blocked-fw", "fast"])
def test_rounding_on_zero_cycles_does_not_grow(method):
    height = np.random.default_rng(0).integers(0, 1000, 90) / 10
    matrix = np.round(height[:, None] - height, 1)
    distances = fwbench.solve(matrix, method, no_edge=INF).distances
    np.testing.assert_allclose(distances, matrix, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("cycle", "refused"),
    [
        ((0.1, 0.7, -0.8), False),
        ((1e-20, 7e-20, -8e-20), False),
        ((1e9 + 0.1, 0.7, -1e9 - 0.8), False),
        ((0.1, 0.7, -0.8 - 1e-11), True),
        ((1e-20, 7e-20, -9e-20), True),
        ((10**15, 1, -(10**15) - 2), True),
    ],
)
@pytest.mark.parametrize("way_in", [0.5, -1e7])
def test_the_tolerance_is_relative_to_the_cycle(cycle, refused, way_in):
    edges = [(3, 0, way_in), *((at, (at + 1) % 3, weight) for at, weight in enumerate(cycle))]
    if refused:
        with pytest.raises(fwbench.NegativeCycleError):
            fwbench.solve(Graph.from_edges(4, edges))
    else:
        assert fwbench.solve(Graph.from_edges(4, edges)).distances.diagonal().tolist() == [0] * 4


def test_the_hop_counter_takes_unit_weights_only():
    pytest.importorskip("rustworkx")
    graph = generate("random", 350, "2N", "unit", 1, 0)
    hops = fwbench.solve(graph, "rustworkx-bfs").distances
    assert (hops == oracle(350, graph.stored_edges())).all()
    with pytest.raises(fwbench.InputError, match="weights other than 1, and the edge 0 -> 1"):
        fwbench.solve(Graph.from_edges(2, [(0, 1, 2)]), "rustworkx-bfs")


def test_a_tiny_weight_survives_beside_a_huge_negative_one():
    graph = Graph.from_edges(3, [(0, 1, -1e9), (2, 1, 1e-12)])
    assert fwbench.solve(graph).distances[2, 1] == 1e-12
