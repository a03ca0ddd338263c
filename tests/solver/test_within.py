"""`solve_within` and `solve --long`, against scipy and the oracle."""

import _thread
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra

import fwbench
from fwbench import Graph, resources
from fwbench.algorithms.fast.direct import within as kernels
from fwbench.algorithms.fast.patches import places_in_patches
from fwbench.algorithms.routines.adjacency import out_edges
from fwbench.graphs.generate import generate
from fwbench.graphs.graph import amended
from fwbench.solver import sparse_result, within
from tests.algorithms.routes import record_calls
from tests.support import INF, assert_refused, edge_lists, oracle


def as_matrix(near):
    stored = near.to_sparse()
    stored.check_format()
    assert stored.has_canonical_format
    assert stored.nnz == len(near)
    matrix, entries = np.full(stored.shape, INF), stored.tocoo()
    matrix[entries.row, entries.col] = entries.data
    assert np.isfinite(matrix).sum() == len(near)
    return matrix


@pytest.fixture(scope="module", params=["chosen", "strips"])
def solve_within(request):
    """As it is, and with strips wherever there is a search to make."""

    def by_strips(*arguments, **keywords):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(within, "_WORTH_PATCHES", 0)
            patch.setattr(within, "_STRIPS_SAVE", -INF)
            return fwbench.solve_within(*arguments, **keywords)

    return by_strips if request.param == "strips" else fwbench.solve_within


@given(case=edge_lists(), cutoff=st.sampled_from([-1, 0, 7, 20, INF]))
def test_it_agrees_with_scipy(solve_within, case, cutoff):
    graph = Graph.from_edges(*case)
    expected = dijkstra(graph.to_sparse(), limit=cutoff) if cutoff >= 0 else INF
    np.testing.assert_array_equal(as_matrix(solve_within(graph, cutoff)), expected)


@given(case=edge_lists(integral=True), cutoff=st.integers(0, 40), data=st.data())
def test_parts_with_repeats_and_barred_vertices(solve_within, case, cutoff, data):
    n, edges = case
    sources, targets, barred = (data.draw(st.lists(st.integers(0, n - 1))) for _ in range(3))
    expected = np.full((len(sources), len(targets)), INF)
    for row, source in enumerate(sources):
        usable = [edge for edge in edges if edge[0] == source or edge[0] not in barred]
        expected[row] = oracle(n, usable)[source, targets]
    near = solve_within(
        Graph.from_edges(*case), cutoff, sources=sources, targets=targets, no_through=barred
    )
    np.testing.assert_array_equal(as_matrix(near), np.where(expected <= cutoff, expected, INF))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("dense_entry", "worth_patches", "route"),
    [(INF, INF, "searches"), (INF, 0, "strips"), (0, 0, "blocks")],
)
def test_each_route_with_many_tasks(monkeypatch, threads, dense_entry, worth_patches, route):
    monkeypatch.setattr(within, "_DENSE_ENTRY", dense_entry)
    monkeypatch.setattr(within, "_WORTH_PATCHES", worth_patches)
    monkeypatch.setattr(within, "_STEPS_PER_TASK", 200_000)
    monkeypatch.setattr(sparse_result, "_ENTRIES_PER_TASK", 10_000)
    blocks = record_calls(monkeypatch, within, "answer_in_blocks")
    moves = record_calls(monkeypatch, sparse_result, "_move_rows")
    graph = generate("planar", 4500, "3N", "0..9", 0, 0)
    sources = range(0, 4500, 3)
    near = fwbench.solve_within(graph, 40, sources=sources, threads=threads)
    expected = dijkstra(graph.to_sparse(), indices=sources, limit=40)
    np.testing.assert_array_equal(as_matrix(near), expected)
    assert (bool(blocks), bool(moves)) == (route == "blocks", route == "strips")


@pytest.mark.parametrize(
    ("kind", "cutoff", "memory", "by_strips"),
    [
        (("planar", 3000, "3N", "euclidean"), 8, 10**9, True),
        (("planar", 3000, "3N", "euclidean"), 8, 10**7, False),
        (("planar", 3000, "3N", "euclidean"), 2, 10**9, False),
        (("random", 20_000, "3N", "unit"), 3, 10**9, False),
    ],
    ids=["roads", "no room to sort", "short searches", "nothing shared"],
)
def test_strips_are_taken_where_they_pay(monkeypatch, kind, cutoff, memory, by_strips):
    monkeypatch.setattr(resources, "ALWAYS_FITS", 0)
    monkeypatch.setattr(resources, "available_memory", lambda: memory)
    moves = record_calls(monkeypatch, sparse_result, "_move_rows")
    graph = generate(*kind, 0, 0)
    found = fwbench.solve_within(graph, cutoff).to_sparse()[:50]
    expected = dijkstra(graph.to_sparse(), indices=range(50), limit=cutoff)
    np.testing.assert_array_equal(found.data, expected[expected < INF])
    assert bool(moves) == by_strips


@pytest.mark.parametrize("crowded", ["vertices", "columns"])
def test_a_strip_whose_region_is_too_large_gets_a_search_for_each_source(crowded):
    """Vertex 0 leads to every other, and the second strip reaches nothing but itself."""
    n, lanes = 30_000 if crowded == "vertices" else 200, kernels.LANES
    graph = Graph.from_edges(n, [(0, v, v) for v in range(1, n)])
    targets = np.arange(n if crowded == "vertices" else 50 * n, dtype=np.uint32) % n
    starts = np.arange(2 * lanes, dtype=np.uint32).repeat(2).reshape(-1, 2)
    searcher = kernels.Searcher(out_edges(graph), kernels.columns_for(n, targets), INF, True)
    batches = list(searcher.rows(starts))
    lengths, columns, distances = map(np.concatenate, zip(*batches, strict=True))
    expected = dijkstra(graph.to_sparse(), indices=starts[:, 0])[:, targets]
    np.testing.assert_array_equal(lengths, np.isfinite(expected).sum(axis=1))
    np.testing.assert_array_equal(columns, np.isfinite(expected).nonzero()[1])
    np.testing.assert_array_equal(distances, expected[expected < INF])


@given(case=edge_lists(), lanes=st.integers(1, 5), data=st.data())
def test_patches_give_each_vertex_a_place_of_its_own(case, lanes, data):
    graph = Graph.from_edges(*case)
    sources = np.array(data.draw(st.lists(st.integers(0, graph.n - 1))), np.uint32)
    assert sorted(places_in_patches(out_edges(graph), sources, lanes)) == list(range(graph.n))


def test_labels_zones_and_the_table():
    graph = Graph.from_edges(3, [(0, 1, 0), (1, 2, 2)], labels=["a", (0, 1), "c"])
    near = fwbench.solve_within(graph, cutoff=1, targets=[(0, 1), "a"])
    assert (near.sources, near.targets) == (list(graph.labels), [(0, 1), "a"])
    rows = [("a", (0, 1), 0), ("a", "a", 0), ((0, 1), (0, 1), 0)]
    assert near.to_frame().to_dict("split")["data"] == list(map(list, rows))
    assert list(near.to_frame()) == ["from", "to", "distance"]
    with pytest.warns(fwbench.InputWarning, match="forbids paths"):
        fwbench.solve_within(amended(graph, no_through=("c",)), 1)
    assert len(fwbench.solve_within(Graph.from_edges(0, []), 1).to_frame()) == 0


def test_refusals():
    graph = Graph.from_edges(2, [(0, 1, -2)], labels="ab")
    with pytest.raises(fwbench.InputError, match=r"negative weights.*'a' -> 'b'.*use solve"):
        fwbench.solve_within(graph, 1)
    for cutoff in (None, np.nan, "3"):
        with pytest.raises(fwbench.InputError, match="cutoff must be a number"):
            fwbench.solve_within(graph, cutoff)


@pytest.mark.parametrize("is_sampled", [True, False])
def test_an_answer_that_outgrows_memory_is_refused(monkeypatch, is_sampled):
    """Unsampled, the sources that the sample takes reach nothing, so it shows only on the way."""
    n = 3000
    edges = [(v, (v + 1) % (n - 1), 1) for v in range(n - 1)]
    sources = [n - 1 if not is_sampled and at % 47 == 0 else 0 for at in range(n)]
    monkeypatch.setattr(resources, "ALWAYS_FITS", 0)
    monkeypatch.setattr(resources, "available_memory", lambda: 10**6)
    with pytest.raises(MemoryError, match="even half" if is_sampled else "going on after") as error:
        fwbench.solve_within(Graph.from_edges(n, edges), INF, sources=sources)
    assert isinstance(error.value, fwbench.InputError)


def test_ctrl_c_stops_it_and_harms_no_later_call(monkeypatch):
    graph, calls = generate("grid", 40_000, "4N", "unit", 0, 0), []
    append = sparse_result.SparseResult._append

    def interrupting(result, rows):
        calls.append(len(rows.lengths))
        if len(calls) == 2:
            _thread.interrupt_main()
        append(result, rows)

    with monkeypatch.context() as patch:
        patch.setattr(sparse_result.SparseResult, "_append", interrupting)
        with pytest.raises(KeyboardInterrupt):
            fwbench.solve_within(graph, 12, threads=2)
    assert sum(calls) < graph.n
    assert len(fwbench.solve_within(graph, 1, threads=2)) == graph.n + graph.edge_count


def test_the_command_writes_a_line_for_each_pair(cli):
    Path("g.csv").write_text('from,to,km\n=a,"b, c",0.5\n"b, c",d,2\nd,e,9\n')
    done = cli("solve", "g.csv", "--cutoff", 2.5, "--long", "--out", "near.csv")
    assert "3 of 12 (25%) within the cutoff of 2.5" in done.stdout
    assert Path("near.csv").read_text().splitlines()[:4] == [
        "from,to,distance",
        "'=a,'=a,0",
        '\'=a,"b, c",0.5',
        "'=a,d,2.5",
    ]
    assert len(pd.read_csv("near.csv")) == 7
    assert cli("solve", "g.csv", "--cutoff=-1", "--long", "--out", "none.csv").returncode == 0
    assert Path("none.csv").read_text() == "from,to,distance\n"
    assert_refused(cli("solve", "g.csv", "--long", "--out", "near.npy"), "--out FILE.csv")

    Path("g.csv").write_text("a,b,-1\n")
    assert_refused(cli("solve", "g.csv", "--long", "--out", "near.csv"), "negative", "--long")
    assert len(pd.read_csv("near.csv")) == 7


def test_a_flag_that_is_given_twice_is_remarked_on(cli):
    Path("g.csv").write_text("from,to,a,b\nx,y,1,2\n")
    done = cli("solve", "g.csv", "--weight", "a", "--weight=b")
    assert "warning: --weight is given 2 times, and only the last is used" in done.stderr
    assert "column 'b'" in done.stderr
