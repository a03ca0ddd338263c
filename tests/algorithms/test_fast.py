"""Every route of `fast` in every number type. test_other_cpus.py reruns the tests of lanes."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import shortest_path

import fwbench
from fwbench import Graph
from fwbench.algorithms.algorithm import Part
from fwbench.algorithms.fast import solver
from fwbench.algorithms.fast.direct import bit_parallel, searches
from fwbench.algorithms.fast.execution import executor
from fwbench.algorithms.fast.execution.blocked_fw import min_plus
from fwbench.algorithms.fast.execution.neighbourhoods import SweepOrder, neighbourhoods
from fwbench.algorithms.fast.planning import costs
from fwbench.algorithms.fast.planning.elimination import Elimination
from fwbench.algorithms.fast.planning.hierarchy import build_hierarchy
from fwbench.algorithms.fast.planning.planner import plan_blocked, plan_fast, restricted
from fwbench.algorithms.fast.planning.pruning import pruned
from fwbench.algorithms.fast.vectors.number_types import FLOAT64, NUMBER_TYPES, UINT8, UINT16
from fwbench.algorithms.routines.adjacency import out_edges
from fwbench.algorithms.routines.connectivity import weak_components
from fwbench.algorithms.routines.negative import guard
from fwbench.graphs.families import FAMILIES
from fwbench.graphs.generate import generate
from tests.algorithms.routes import Routes, record_calls, require_a_plan
from tests.support import edge_lists, oracle

# The share of the vertices that is eliminated, and whether the core is dense.
ROUTES = {
    "no elimination": (None, True),
    "dense core": (0.6, True),
    "swept core": (0.6, False),
    "sweeps only": (0.0, False),
    "swept together": (0.3, False),
    "no core": (1.0, True),
}
every_route = pytest.mark.parametrize("route", ROUTES)
every_type = pytest.mark.parametrize("number", NUMBER_TYPES, ids=lambda number: str(number.dtype))


def expected(graph):
    return shortest_path(graph.to_sparse(), "J" if graph.weights.min(initial=0) < 0 else "D")


def solve_forced(graph, route, number, threads=1, part=None):
    share, dense = ROUTES[route]

    def plan(edges, narrow, part, *_):
        forced = replace(plan_blocked(edges, narrow), dense=dense, number=number)
        if share is None and part.sources is None:
            return forced
        elimination, component = Elimination(edges, route != "swept core"), weak_components(edges)
        elimination.advance(np.inf, int((share or 0) * edges.n))
        order = np.argsort(component, kind="stable")
        hierarchy = build_hierarchy(order, component, *elimination.outcome(elimination.snapshot()))
        forced = replace(forced, graph=hierarchy, source_keys=component, sources=part.sources)
        forced = replace(forced, local_edges=edges if "together" in route else None)
        return forced if part.targets is None else restricted(forced, part)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "plan_fast", plan)
        require_a_plan(patch)
        patch.setattr(executor, "_LEAST_FOR_THREADS", 0)
        routes = Routes(patch)
        if part is None:
            found = fwbench.solve(graph, "fast", threads).distances
        else:
            found = in_two_blocks(graph, part, threads)
    assert (routes.last_plan.dense, routes.last_plan.number) == (dense, number)
    return found


def in_two_blocks(graph, part, threads=1):
    rows, count = solver.block_solver(guard(graph), part, threads), part.shape(graph.n)[0]
    return np.vstack([rows(a, b) for a, b in pairwise([0, count // 3, count]) if a < b])


@pytest.fixture
def routes(monkeypatch):
    return Routes(monkeypatch)


@st.composite
def parts(draw, n):
    def choice():
        count = draw(st.sampled_from([None, 1, 3, 9, 40, 2 * n]))
        rng = np.random.default_rng(draw(st.integers(0, 99)))
        return count and rng.integers(n, size=count, dtype=np.uint32)

    return Part(choice(), choice())


def sliced(distances, part):
    return distances[np.ix_(*part.vertices(len(distances)))]


@pytest.mark.parametrize("scale", [1.0, -1.0, 1e-310, 1e300])
def test_fused_and_plain_sums_round_like_numpy_in_all_lanes(scale):
    rng = np.random.default_rng(0)

    def lengths(*shape):
        return np.where(rng.random(shape) < 0.3, np.inf, scale * rng.random(shape))

    strip, to_pivots, onward = lengths(8, FLOAT64.lanes), lengths(8, 5), lengths(5, FLOAT64.lanes)
    right = np.minimum(strip, (to_pivots[:, :, None] + onward).min(axis=1))
    min_plus(strip, np.array([0, 4], np.uint32), to_pivots, onward)
    np.testing.assert_array_equal(strip, right)


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("values", [1, 2, 4, 50])
@pytest.mark.parametrize("seed", range(5))
def test_a_pivot_drops_needless_edges_but_never_both_sides_of_a_tie(seed, values, signed):
    graph = generate("nearest", 120, "14N", "integer", seed, 0)
    h = np.random.default_rng(seed).integers(9, size=graph.n) * signed
    # Zero-weight cycles, where two edges can each replace the other.
    graph = replace(graph, weights=graph.weights % values + h[graph.sources] - h[graph.indices])
    right = oracle(graph.n, graph.stored_edges())
    assert (solve_forced(graph, "no core", FLOAT64) == right).all()
    with_pruning, without = (Elimination(out_edges(graph), pruning=on) for on in (True, False))
    for elimination in (with_pruning, without):
        elimination.advance(np.inf, graph.n)
    assert with_pruning.final_edges < without.final_edges


@every_route
@every_type
def test_full_and_partial_lanes(route, number):
    graph = generate("random", 2 * number.lanes + 11, "3N", "integer", 0, 0)
    graph = replace(graph, weights=graph.weights % 5)
    assert (solve_forced(graph, route, number, threads=2) == expected(graph)).all()


@pytest.mark.parametrize("n", [2, 7, 8, 9, 31, 32, 33, 200])
def test_lanes_of_a_small_graph(n, routes):
    graph = generate("random", n, "3N", "integer", 0, 0)
    graph = replace(graph, weights=graph.weights / 8)
    assert (fwbench.solve(graph).distances == expected(graph)).all()
    assert routes.taken() == {"small"}


@every_route
@every_type
@settings(max_examples=12)
@given(
    family=st.sampled_from(sorted(FAMILIES)),
    n=st.sampled_from([2, 7, 9, 33, 64, 67, 130, 259]),
    density=st.sampled_from(["N/2", "N", "2N", "4N", "2lgN.N"]),
    weights=st.sampled_from(["unit", "integer", "negative", "with zeros"]),
    threads=st.sampled_from([1, 2, 5]),
    seed=st.integers(0, 99),
)
def test_integer_weights(route, number, family, n, density, weights, threads, seed):
    graph = generate(family, n, density, weights.replace("with zeros", "integer"), seed, 0)
    if weights == "with zeros":
        graph = replace(graph, weights=graph.weights % 3)
    assert (solve_forced(graph, route, number, threads) == expected(graph)).all()


@every_route
@pytest.mark.parametrize("weights", ["float", "negative"])
@pytest.mark.parametrize("density", ["N", "4N", "(N/2).N"])
def test_float_weights(route, weights, density):
    graph = generate("random", 101, density, weights, 0, 0)
    graph = replace(graph, weights=graph.weights / 7)
    found = solve_forced(graph, route, FLOAT64, threads=3)
    np.testing.assert_allclose(found, expected(graph), rtol=1e-12, atol=1e-12)


@every_route
@pytest.mark.parametrize("number", NUMBER_TYPES[:-1], ids=lambda number: str(number.dtype))
@pytest.mark.parametrize("excess", [-2, -1, 0, 1, 2])
@pytest.mark.parametrize("hops", [1, 2, 11])
@pytest.mark.parametrize("ring", [False, True])
def test_lanes_at_each_types_limit(route, number, excess, hops, ring):
    total = int(number.cap) + excess
    steps = [total // hops] * (hops - 1) + [total - total // hops * (hops - 1)]
    edges = [(at, at + 1, step) for at, step in enumerate(steps)] + [(hops, 0, 0)] * ring
    graph = Graph.from_edges(hops + 1, edges)
    found = solve_forced(graph, route, number)
    assert found[0, hops] == total
    assert (found == expected(graph)).all()


@every_route
def test_a_long_shuffled_path_that_overflows_only_for_some_sources(route):
    order = np.random.default_rng(0).permutation(300)
    graph = Graph.from_arrays(700, 400 + order[:-1], 400 + order[1:], np.full(299, 250))
    assert (solve_forced(graph, route, UINT8, threads=2) == expected(graph)).all()


def test_the_ablations_entry_point_refuses_a_negative_cycle():
    graph = generate("random", 80, "4N", "negative", 0, 0)
    edges = [*graph.stored_edges(), (3, 4, -500), (4, 3, 1)]
    with pytest.raises(fwbench.NegativeCycleError):
        solver.solve_whole(Graph.from_edges(80, edges), 1)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("weights", ["unit", "negative", "float"])
def test_the_planners_own_choices(family, weights):
    for density in ("N", "4N", "2lgN.N", "(N/2).N"):
        graph = generate(family, 270, density, weights, 0, 0)
        right = shortest_path(graph.to_sparse(), "FW")
        for method in ("fast", "blocked-fw"):
            np.testing.assert_allclose(fwbench.solve(graph, method).distances, right, rtol=1e-12)


@pytest.mark.parametrize("weights", ["float", "negative", "unit"])
@pytest.mark.parametrize("threads", [1, 3])
def test_searches_where_little_is_reachable(weights, threads, routes, monkeypatch):
    monkeypatch.setattr(solver, "_LARGE", 2048)
    graph = generate("random", 2101, "N/2", weights, 0, 0)
    found = fwbench.solve(graph, threads=threads).distances
    np.testing.assert_allclose(found, expected(graph), rtol=1e-12)
    assert routes.taken() == {"searches"}
    if weights != "unit":
        solver.solve_whole(generate("random", 2101, "2N", weights, 0, 0), 1)
        assert routes.taken() in ({"elimination"}, {"sweeps"})


@pytest.mark.parametrize("cutoff", [0, 1, 2.5, 4, np.inf])
@pytest.mark.parametrize("family", ["random", "grid"])
def test_a_few_sources_with_unit_weights_search_breadth_first(family, cutoff, monkeypatch):
    searched = record_calls(monkeypatch, searches, "_each_by_queue")
    graph, sources = generate(family, 900, "4N", "unit", 0, 0), [7, 899, 7]
    right = expected(graph)[sources]
    found = fwbench.solve(graph, sources=sources, cutoff=cutoff).distances
    np.testing.assert_array_equal(found, np.where(right <= cutoff, right, np.inf))
    assert sum(len(call.arguments[1]) for call in searched) == len(sources)


@settings(max_examples=150)
@given(case=edge_lists(negative=True, most=14))
def test_small_awkward_graphs_without_the_searches(case):
    with pytest.MonkeyPatch.context() as patch:
        require_a_plan(patch)
        found = fwbench.solve(Graph.from_edges(*case)).distances
    np.testing.assert_allclose(found, oracle(*case), rtol=0, atol=1e-9)


def test_the_planner_follows_the_structure():
    def plan(family, n, density, weights):
        return plan_fast(out_edges(generate(family, n, density, weights, 0, 0)), True, Part(), 1)

    grid = plan("grid", 4096, "4N", "integer")
    assert grid.dense
    assert 0 < grid.graph.core < 1024
    assert grid.number is UINT16
    mixed = plan("random", 4096, "lgN.N", "unit")
    assert not mixed.dense
    assert mixed.number is UINT8
    assert plan("dag", 1024, "lgN.N", "integer").graph.core == 0
    assert plan("geometric", 3000, "40N", "integer").local_edges is not None
    assert mixed.local_edges is None
    assert plan("random", 512, "(N/2).N", "unit").dense


@pytest.mark.parametrize("family", ["random", "components"])
@pytest.mark.parametrize("weights", ["integer", "float"])
def test_pruning_drops_most_edges_and_no_distance(family, weights):
    graph = generate(family, 800, "(N/lgN).N", weights, 0, 0)
    kept = pruned(out_edges(graph), None, weights == "integer")
    assert len(kept.ends) < len(graph.indices) / 2
    smaller = Graph.from_arrays(800, kept.tails, kept.ends, kept.weights)
    np.testing.assert_allclose(expected(smaller), expected(graph), rtol=1e-12)


@pytest.mark.parametrize("integral", [False, True])
def test_pruning_a_sparse_graph_with_weights_over_many_decades(integral):
    graph = generate("random", 500, "8N", "float", 0, 0)
    weights = 10 ** (9 * graph.weights)
    graph = replace(graph, weights=np.floor(weights / 100) if integral else weights)
    kept = pruned(out_edges(graph), None, integral)
    assert len(kept.ends) < len(graph.indices) / 2
    smaller = Graph.from_arrays(500, kept.tails, kept.ends, kept.weights)
    assert (expected(smaller) == expected(graph)).all()


@every_route
@pytest.mark.parametrize("number", [UINT8, FLOAT64], ids=lambda number: str(number.dtype))
@settings(max_examples=15)
@given(
    family=st.sampled_from(["random", "grid", "dag", "components", "scale-free"]),
    n=st.sampled_from([3, 33, 130, 300]),
    density=st.sampled_from(["N", "2N", "4N"]),
    weights=st.sampled_from(["unit", "integer", "negative"]),
    data=st.data(),
)
def test_parts_by_every_route(route, number, family, n, density, weights, data):
    graph, part = generate(family, n, density, weights, 0, 0), data.draw(parts(n))
    if number is FLOAT64:
        graph = replace(graph, weights=graph.weights / 8)
    assert (solve_forced(graph, route, number, 2, part) == sliced(expected(graph), part)).all()


@pytest.mark.parametrize("family", ["random", "grid", "geometric"])
@pytest.mark.parametrize("weights", ["integer", "negative"])
@settings(max_examples=15)
@given(part=parts(400), cutoff=st.sampled_from([0, 60, 300, np.inf]), scale=st.sampled_from([1, 8]))
def test_parts_by_the_planners_choice(family, weights, part, cutoff, scale):
    graph = generate(family, 400, "4N", weights, 0, 0)
    graph = replace(graph, weights=graph.weights / scale)
    found = in_two_blocks(graph, part._replace(cutoff=cutoff), 2)
    right = sliced(expected(graph), part)
    assert np.where(right <= cutoff, found == right, found > cutoff).all()


def solve_by_bits(graph, threads=1, targets=None):
    """The distances, and whether each try of the bit-parallel route finished."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "_SMALL", 0)
        patch.setattr(solver, "_LARGE", 0)
        patch.setattr(costs, "by_bits", lambda *_: 0)
        tries = record_calls(patch, bit_parallel, "fill")
        found = fwbench.solve(graph, threads=threads, targets=targets).distances
    return found, [call.result for call in tries]


@settings(max_examples=30)
@given(
    family=st.sampled_from(["random", "dag", "components", "scale-free", "small-world"]),
    n=st.sampled_from([63, 64, 65, 511, 512, 513, 1100]),
    density=st.sampled_from(["2N", "4N", "2lgN.N"]),
    threads=st.sampled_from([1, 2]),
    seed=st.integers(0, 99),
)
def test_lanes_of_bits(family, n, density, threads, seed):
    graph = generate(family, n, density, "unit", seed, 0)
    targets = np.random.default_rng(seed).integers(n, size=n + 3) if seed % 2 else None
    found, finished = solve_by_bits(graph, threads, targets)
    assert (found == expected(graph)[:, slice(None) if targets is None else targets]).all()
    assert finished == [True] * (len(graph.indices) > n)


@pytest.mark.parametrize(("tail", "fits"), [(252, True), (253, False), (254, False), (600, False)])
def test_a_path_too_long_for_the_bits_that_no_probe_sees(tail, fits):
    into_clique = [(v + 1, v) for v in range(59, 59 + tail)]
    clique = [(u, v) for u in range(60) for v in range(60)]
    graph = Graph.from_edges(60 + tail, clique + into_clique)
    found, finished = solve_by_bits(graph, threads=2)
    assert (found == expected(graph)).all()
    assert finished == [fits]


@pytest.mark.parametrize(
    ("cell", "by_bits"),
    [
        (("random", 1024, "4N", "unit"), True),
        (("random", 1024, "4N", "integer"), False),
        (("ring", 1024, "2N", "unit"), False),
    ],
)
def test_bits_are_for_shallow_graphs_of_unit_weights(cell, by_bits, routes):
    solver.solve_whole(generate(*cell, 0, 0), 2)
    assert ("bits" in routes.taken()) == by_bits


def test_work_follows_the_part(routes):
    graph, some = generate("grid", 10_000, "4N", "integer", 0, 0), range(0, 10_000, 25)
    for part in ({"sources": 0}, {"targets": 0}, {"sources": some, "targets": some, "cutoff": 100}):
        fwbench.solve(graph, threads=1, **part)
        assert routes.taken() == {"searches"}
    fwbench.solve(graph, threads=1, sources=some, targets=some)
    assert routes.last_plan.graph.size < 5000


@pytest.mark.parametrize("greedy", [False, True])
def test_hubs_whose_lists_are_too_long_to_read(greedy):
    rng = np.random.default_rng(0)
    hubs, spokes = rng.integers(4, size=(2, 3000)), rng.integers(4, 900, size=(2, 3000))
    tails, heads = np.append(hubs[0], spokes[1]), np.append(spokes[0], hubs[1])
    graph = Graph.from_arrays(900, tails, heads, rng.integers(1, 1000, 6000))
    found = solve_forced(graph, "no core" if greedy else "swept core", UINT16)
    assert (found == expected(graph)).all()


@pytest.mark.parametrize("seed", range(3))
def test_strips_share_a_sweep_order_only_if_it_holds_all_that_they_reach(seed):
    graph = generate("nearest", 1500, "3N", "euclidean", seed, 0)
    edges, order = out_edges(graph), SweepOrder(graph.n, 8)
    reach = expected(graph) < np.inf
    grouped = neighbourhoods(edges, np.arange(graph.n, dtype=np.uint32), 8).astype(np.uint32)
    assert sorted(grouped) == list(range(graph.n))
    shared = 0
    for sources in np.array_split(grouped, range(8, graph.n, 8)):
        found = order.around(edges, sources)
        assert set(np.flatnonzero(reach[sources].any(axis=0))) <= set(found)
        shared += found[0] not in sources
    assert shared
