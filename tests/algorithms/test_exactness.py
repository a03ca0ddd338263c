"""Every method against exact arithmetic, where floats are at their weakest."""

import math
import sys
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import fwbench
from fwbench import Graph
from fwbench.algorithms.registry import METHODS
from fwbench.algorithms.routines.adjacency import out_edges
from fwbench.algorithms.routines.negative import TOLERANCE, guard
from fwbench.algorithms.routines.reweighting import reduced_weights, restored
from tests.support import EVERY_METHOD, INF, oracle

SIGNED = [case for case in EVERY_METHOD if METHODS[case.values[0]].negative_weights]
REWEIGHTING = ("johnson", "johnson-lazy", "scipy-johnson")
LARGEST = sys.float_info.max


def simple_paths(n, edges):
    """{(u, v): [(length, summed magnitudes)]} over all simple paths, and cycles where u is v."""
    found, leaving = {}, [[(v, Fraction(w)) for u, v, w in edges if u == at] for at in range(n)]

    def extend(path, length, size):
        found.setdefault((path[0], path[-1]), []).append((length, size))
        if len(set(path)) == len(path):
            for v, weight in leaving[path[-1]]:
                if v not in path[1:]:
                    extend([*path, v], length + weight, size + abs(weight))

    for source in range(n):
        extend([source], 0, 0)
    return found


def has_negative_cycle(n, edges):
    paths = simple_paths(n, edges)
    return any(min(paths[v, v])[0] < 0 for v in range(n))


@cache
def case_of_many_decades(seed, signed):
    n, edges = over_many_decades(seed)
    edges = edges if signed else [(u, v, abs(weight)) for u, v, weight in edges]
    return Graph.from_edges(n, edges), simple_paths(n, edges)


def rounded_up(exact):
    return float(exact) if float(exact) >= exact else math.nextafter(float(exact), INF)


def over_many_decades(seed):
    """Heights and lengths of any magnitude. No cycle is negative, and many are all but zero."""
    rng = np.random.default_rng(seed)
    n, decades = int(rng.integers(2, 9)), (2, 15, 150)[seed % 3]

    def number(share):
        return Fraction(10 ** rng.uniform(-decades, decades)) * int(rng.random() < share)

    height, slack = [number(0.7) for _ in range(n)], rng.choice([0, 0.5, 1])
    pairs = {(u, v) for u, v in rng.integers(n, size=(rng.integers(1, 4 * n), 2)).tolist()}
    return n, [(u, v, rounded_up(number(slack) + height[u] - height[v])) for u, v in sorted(pairs)]


@pytest.mark.parametrize("method", EVERY_METHOD)
def test_errors_are_relative_to_the_paths_own_weights(method):
    for seed in range(90):
        graph, paths = case_of_many_decades(seed, METHODS[method].negative_weights)
        found = fwbench.solve(graph, method).distances
        assert np.count_nonzero(found < INF) == len(paths)
        deepest = -min(map(min, paths.values()))[0] if method in REWEIGHTING else 0
        for pair, choices in paths.items():
            # Any path may win by the rounding of its own weights.
            errors = [(length, Fraction(1e-14 * (size + deepest))) for length, size in choices]
            low, high = (min(length + sign * error for length, error in errors) for sign in (-1, 1))
            assert low <= found[pair] <= high, (seed, pair)


@pytest.mark.parametrize("method", EVERY_METHOD)
def test_integers_near_two_to_the_53_are_exact(method):
    limit, checked = 2**52 if method in REWEIGHTING else 2**53, 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(2, 7))
        height = (rng.integers(2, size=n) * (limit - 40) + rng.integers(9, size=n)).tolist()
        ends = rng.integers(n, size=(3 * n, 3)).tolist()
        edges = [(u, v, extra % 3 + height[u] - height[v]) for u, v, extra in ends]
        if not METHODS[method].negative_weights:
            edges = [edge for edge in edges if edge[2] >= 0]
        expected = {pair: min(choices)[0] for pair, choices in simple_paths(n, edges).items()}
        found = fwbench.solve(Graph.from_edges(n, edges), method).distances
        assert {pair: found[pair] for pair in np.ndindex(n, n) if found[pair] < INF} == expected
        checked += max(map(abs, expected.values())) > limit - 100
    assert checked > 30


def test_the_verdict_on_cycles_is_that_of_exact_arithmetic():
    verdicts = []
    for seed in range(300):
        n, edges = over_many_decades(seed)
        u, v, weight = edges.pop(seed % len(edges))
        edges.append((u, v, weight - abs(weight) * 10.0 ** -(seed % 16)))
        lenient = [
            (u, v, Fraction(w) + Fraction(TOLERANCE * abs(w) * (w % 1 != 0))) for u, v, w in edges
        ]
        graph = Graph.from_edges(n, edges)
        verdicts.append(has_negative_cycle(n, lenient))
        if verdicts[-1]:
            with pytest.raises(fwbench.NegativeCycleError):
                guard(graph)
        else:
            assert not has_negative_cycle(n, guard(graph).graph.stored_edges())
    assert 30 < sum(verdicts) < 270


@pytest.mark.parametrize("depth", [1e7, 1e15, 1e150])
def test_a_faint_negative_cycle_is_seen_at_any_depth(depth):
    way_in = [(0, 1, -depth), (1, 2, -(depth**0.5) / 3), (2, 3, 1e-40)]
    with pytest.raises(fwbench.NegativeCycleError):
        guard(Graph.from_edges(4, [*way_in, (3, 2, -2e-40)]))
    assert guard(Graph.from_edges(4, [*way_in, (3, 2, -1e-40)])).potentials.min() <= -depth


@pytest.mark.parametrize("method", [case for case in SIGNED if case.values[0] not in REWEIGHTING])
@pytest.mark.parametrize("back", [(2, 1, 0.2), (2, 1, -0.1), (2, 0, 1e15)])
def test_a_huge_negative_weight_spoils_no_other_path(method, back):
    graph = Graph.from_edges(4, [(0, 1, -1e15), (1, 2, 0.1), back, (3, 2, 0.3)])
    assert fwbench.solve(graph, method).distances[3, 2] == 0.3


@pytest.mark.parametrize("method", SIGNED)
def test_integer_weights_above_two_to_the_53_on_near_zero_cycles(method):
    height = np.random.default_rng(0).integers(0, 10**18, 100).tolist()
    weights = np.array([[rounded_up(b - a) for b in height] for a in height])
    found = fwbench.solve(weights, method).distances
    assert not found.diagonal().any()
    assert abs(found - weights).max() < 2e-14 * 1e18


@pytest.mark.parametrize("method", ["fast", "blocked-fw", "improved-fw"])
def test_dense_graphs_whose_reweighted_lengths_would_round(method):
    for seed in range(12):
        rng, n, split = np.random.default_rng(seed), 100, 60
        integers = np.where(rng.random((n, n)) < 0.1, rng.integers(1, 3, (n, n)), INF)
        integers[:, :1], integers[:1], integers[split:, :split] = INF, INF, INF
        integers[1:split, split:] = 2**53 - 1000 + rng.integers(1, 12, (split - 1, n - split))
        integers[0, split:] = 1000 - 2**53 + rng.integers(0, 3, n - split)
        fractions = np.where(np.tri(n, dtype=bool), INF, rng.random((n, n)))
        fractions[0], fractions[0, rng.integers(1, n)] = INF, -1e15
        for matrix, tolerance in ((integers, 0), (fractions, 1e-14)):
            np.fill_diagonal(matrix, 0)
            result = fwbench.solve(matrix, method)
            expected = oracle(n, result.graph.stored_edges())
            np.testing.assert_allclose(result.distances, expected, rtol=tolerance, atol=0)


@pytest.mark.parametrize("method", EVERY_METHOD)
def test_overflow_is_refused(method):
    chains = [[1e308, 1e308], [1e308, 1e308, -1e308], [-1e308, -1e308]]
    for chain in chains if METHODS[method].negative_weights else chains[:1]:
        for n in (len(chain), len(chain) + 1)[min(chain) > 0 :]:
            graph = Graph.from_edges(n, [(v, (v + 1) % n, w) for v, w in enumerate(chain)])
            with pytest.raises(fwbench.InputError, match=r"overflow.*the edge 0 -> 1"):
                fwbench.solve(graph, method)


@pytest.mark.parametrize("method", ["fast", "fw", "improved-fw", "dijkstra"])
def test_huge_weights_that_are_never_added_up_are_solved(method):
    matrix = np.array([[0, 1, LARGEST], [LARGEST, 0, 2], [LARGEST, LARGEST, 0]])
    expected = [[0, 1, 3], [LARGEST, 0, 2], [LARGEST, LARGEST, 0]]
    assert fwbench.solve(matrix, method, no_edge=INF).distances.tolist() == expected


@pytest.mark.parametrize("weights", [(3, -1, -2), (0.5, 0.25, -0.75), (0.1, 0.7, -0.7)])
def test_weights_stay_as_they_are_where_rounding_cannot_feed_itself(weights):
    graph = Graph.from_edges(3, [(v, (v + 1) % 3, w) for v, w in enumerate(weights)])
    assert guard(graph).graph is graph


def test_a_block_is_restored_from_reduced_weights():
    edges = [(0, 1, -4), (1, 2, 7), (2, 0, -3), (3, 1, -1)]
    graph, h = guard(Graph.from_edges(4, edges))
    reduced = reduced_weights(out_edges(graph), h)
    sources, targets = np.array([3, 0, 3], np.uint32), np.array([2, 3], np.uint32)
    chosen = np.ix_(sources, targets)
    block = oracle(4, zip(graph.sources, graph.indices, reduced, strict=True))[chosen]
    assert restored(block, h, sources, targets).tolist() == oracle(4, edges)[chosen].tolist()
