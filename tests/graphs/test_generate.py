import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components, shortest_path
from scipy.spatial.distance import cdist

import fwbench
from fwbench.graphs.densities import PAPER_DENSITIES, requested_edges
from fwbench.graphs.families import FAMILIES
from fwbench.graphs.generate import edge_count, generate
from fwbench.harness.planning.plan import graph_digest


def test_the_papers_edge_counts():
    counts = [requested_edges(density, 1024) for density in PAPER_DENSITIES]
    assert counts == [512, 1024, 2048, 4096, 10240, 20480, 40960, 104857, 524288]
    assert [requested_edges(density, 100) for density in ("0.29N", "77")] == [29, 77]


@pytest.mark.parametrize("family", FAMILIES)
@given(n=st.integers(2, 40), density=st.sampled_from([*PAPER_DENSITIES, "0", "99999"]))
def test_exactly_m_distinct_edges_without_loops(family, n, density):
    graph = generate(family, n, density, "integer", 0, 0)
    assert graph.edge_count == edge_count(family, n, density) <= n * (n - 1)
    assert graph.notes == ()
    if family == "random":
        assert graph.edge_count == min(requested_edges(density, n), n * (n - 1))


def test_every_pair_is_equally_likely():
    counts = sum(generate("random", 5, "N", "unit", 0, i).to_dense() == 1 for i in range(800))
    assert (abs(counts[~np.eye(5, dtype=bool)] - 200) < 50).all()


def test_a_graph_depends_on_its_seed_cell_and_index_alone():
    def digest(*key):
        return graph_digest(generate("random", 50, "2N", "float", *key))

    assert digest(1, 2) == digest(1, 2)
    assert len({digest(1, 2), digest(2, 1), digest(1, 3)}) == 3


def test_families_have_their_structure():
    def components(family, connection):
        matrix = generate(family, 256, "lgN.N", "unit", 0, 0).to_sparse()
        return connected_components(matrix, connection=connection)[0]

    def top_degree(family):
        return np.diff(generate(family, 1024, "4N", "unit", 0, 0).indptr).max()

    assert components("dag", "strong") == 256
    assert components("components", "weak") == 16
    assert fwbench.solve(generate("grid", 256, "4N", "unit", 0, 0)).distances.max() == 30
    assert top_degree("scale-free") > 5 * top_degree("random")


def test_negative_weights_have_no_negative_cycle():
    graph = generate("random", 60, "4lgN.N", "negative", 0, 0)
    assert graph.weights.min() < 0
    distances = fwbench.solve(graph, "scipy-fw").distances
    assert (distances + distances.T >= 0).all()


@pytest.mark.parametrize(
    ("family", "n", "density", "edges", "diameter"),
    [("grid-3d", 125, "6N", 600, 12), ("ring", 100, "2N", 200, 50), ("ring", 100, "4N", 400, 25)],
)
def test_regular_families(family, n, density, edges, diameter):
    graph = generate(family, n, density, "unit", 0, 0)
    assert (graph.edge_count, shortest_path(graph.to_sparse()).max()) == (edges, diameter)


def undirected(family, n, density):
    matrix = generate(family, n, density, "euclidean", 0, 0).to_sparse()
    assert not (matrix != matrix.T).nnz
    return nx.from_scipy_sparse_array(matrix)


def test_two_way_families():
    assert nx.is_tree(undirected("tree", 300, "2N"))
    assert nx.is_tree(undirected("planar", 300, "598"))
    mesh = undirected("planar", 400, "6N")
    assert nx.is_planar(mesh)
    assert sum(nx.triangles(mesh).values()) == 3 * 2 * 19**2
    assert max(weight for *_, weight in mesh.edges(data="weight")) < 2.1
    hubs = undirected("preferential", 2000, "6N")
    assert nx.is_connected(hubs)
    assert max(degree for _, degree in hubs.degree) > 60


def test_nearest_neighbours_are_the_nearest():
    tails, heads, points = FAMILIES["nearest"].draw(200, 1000, np.random.default_rng(0))
    ranks = cdist(points, points).argsort(axis=1).argsort(axis=1)
    assert sorted(ranks[tails, heads]) == sorted([1, 2, 3, 4, 5] * 200)


def test_a_complete_euclidean_graph_has_no_detours():
    matrix = generate("random", 40, "(N-1).N", "euclidean", 0, 0).to_dense()
    np.testing.assert_allclose(shortest_path(matrix), matrix, rtol=1e-15)


def test_linked_components_are_strong_and_joined_by_few_edges():
    graph = generate("linked-components", 256, "2N", "unit", 0, 0)
    _, component = connected_components(graph.to_sparse(), connection="strong")
    assert np.bincount(component).tolist() == [16] * 16
    assert np.count_nonzero(component[graph.sources] != component[graph.indices]) == 30
    assert connected_components(graph.to_sparse(), connection="weak")[0] == 1


def test_weights_over_twelve_decades():
    decades = np.floor(np.log10(generate("random", 100, "8N", "decades", 0, 0).weights))
    assert set(decades) == set(range(-6, 6))
