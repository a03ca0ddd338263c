"""The cost model: how far to eliminate, how to cross the core, and in which number type.

It sees only the graph's structure and the thread count. A poor choice costs time, never accuracy.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from fwbench.algorithms.adjacency import Adjacency
from fwbench.algorithms.compiled import kernel
from fwbench.algorithms.fast.elimination import Elimination
from fwbench.algorithms.fast.hierarchy import Hierarchy, Vertices, all_core, build_hierarchy
from fwbench.algorithms.fast.number_types import FLOAT64, NumberType, narrowest_above
from fwbench.algorithms.fast.probe import Probe, probe, weak_components

# Nanoseconds on one core. Only their ratios matter.
_TILE_ROW = 1.3  # a row relaxed in registers, by blocked Floyd-Warshall
_PASS_ROW = 2.5  # a row relaxed from the cache, by a sweep
_SWEEP_EDGE = 0.8  # a sweep looking at an edge
_SWEEP_VERTEX = 10.0  # a sweep visiting a vertex
_ATTEMPT = 15.0  # an attempt of the elimination, with its share of the bookkeeping

# Up to this in x out, a pivot removes about as many edges as it adds, which helps either route.
_FREE_PIVOT = 8

# The share of the sweeps' cost that may go on trying to reach a small dense core.
_GAMBLE = 0.25

# On large sparse graphs, the dense core's distances may take this share of the result's memory.
_CORE_MEMORY = 0.3
_SMALL_MEMORY = 48 * 2**20


@dataclass(frozen=True)
class Plan:
    hierarchy: Hierarchy
    # Whether blocked Floyd-Warshall closes the core; if not, sweeps cross it.
    dense: bool
    # The first type to try. Sources that overflow it are redone in the next.
    number: NumberType
    # The order in which sources are dealt into strips.
    sources: Vertices
    # The heaviest edge, not counting shortcuts.
    heaviest: float


@dataclass(frozen=True)
class _Costs:
    """Estimates in nanoseconds, from a probe of the core."""

    n: int
    edges: int
    reach: Probe
    number: NumberType
    threads: int

    def dense(self, core: int, reached_share: float = 1.0) -> float:
        strips = math.ceil(core / self.number.lanes)
        return strips * (core * reached_share) ** 2 * _TILE_ROW / min(self.threads, strips or 1)

    def sweeps(self, core: int, core_edges: int) -> float:
        strips = math.ceil(self.n / self.number.lanes)
        each = self.reach.edges * _PASS_ROW + core_edges * _SWEEP_EDGE + core * _SWEEP_VERTEX
        return strips * (1 + self.reach.hops / 2) * each / min(self.threads, strips)

    def dense_fits(self, core: int) -> bool:
        size = core * self.n * self.number.dtype.itemsize
        return size <= max(_CORE_MEMORY * 8 * self.n**2, _SMALL_MEMORY, 100 * self.edges)


def plan_blocked(edges: Adjacency, integral: bool) -> Plan:
    """The whole graph as one dense core."""
    return _plan(all_core(edges), edges, integral)[0]


def plan_fast(edges: Adjacency, integral: bool, threads: int) -> Plan:
    elimination = Elimination(edges) if _worth_eliminating(edges, threads) else None
    if elimination is None:
        hierarchy = all_core(edges)
    else:
        elimination.advance(_FREE_PIVOT, edges.n)
        hierarchy = _hierarchy(elimination, np.arange(edges.n, dtype=np.uint32))
    plan, reach = _plan(hierarchy, edges, integral)
    core = hierarchy.core
    if core == 0:
        return plan

    share = reach.vertices / core
    if share < 0.5:
        plan = _grouped_by_component(plan, edges, elimination)
    costs = _Costs(edges.n, len(edges.ends), reach, plan.number, threads)
    by_sweeps = costs.sweeps(core, int(hierarchy.into.first[core]))
    if elimination is not None:
        _shrink_core(elimination, costs, share, by_sweeps)
    smaller = core if elimination is None else edges.n - elimination.steps
    if costs.dense(smaller, share) > by_sweeps or not costs.dense_fits(smaller):
        return replace(plan, dense=False)
    if elimination is not None and smaller < core:
        return replace(plan, hierarchy=_hierarchy(elimination, plan.sources))
    return plan


def _plan(hierarchy: Hierarchy, edges: Adjacency, integral: bool) -> tuple[Plan, Probe]:
    reach = probe(hierarchy.into, hierarchy.core)
    heaviest = float(edges.weights.max(initial=0))
    # Where some pair may be unreachable, the overflow test needs an edge's worth of headroom.
    expected = 1.4 * reach.farthest + (2 * heaviest if reach.vertices < edges.n else 0)
    number = narrowest_above(expected) if integral else FLOAT64
    return Plan(hierarchy, True, number, np.arange(edges.n, dtype=np.uint32), heaviest), reach


def _worth_eliminating(edges: Adjacency, threads: int) -> bool:
    """Not if merely loading the edges rivals a dense solve, or if the graph is well mixed."""
    m = len(edges.ends)
    if m > 16 * edges.n and m * _ATTEMPT * threads > edges.n**3 / FLOAT64.lanes * _TILE_ROW / 2:
        return False
    return True


def _shrink_core(elimination: Elimination, costs: _Costs, share: float, by_sweeps: float) -> None:
    """Eliminate while that is cheaper than leaving the pivot to blocked Floyd-Warshall.

    Give up early if the core cannot get small enough to beat the sweeps within `_GAMBLE`.
    """
    n = elimination.n
    per_cube = _TILE_ROW * share**2 / costs.number.lanes / costs.threads
    break_even = (by_sweeps / per_cube) ** (1 / 3)
    before = elimination.attempts
    while (core := n - elimination.steps) > 0:
        affordable = 3 * core**2 * per_cube / _ATTEMPT
        if core > break_even:
            budget = _GAMBLE * by_sweeps / _ATTEMPT - (elimination.attempts - before)
            affordable = min(affordable, budget / (core - break_even))
        if elimination.next_cost > affordable:
            return
        elimination.advance(affordable, 16 + core // 8)


def _hierarchy(elimination: Elimination, order: Vertices) -> Hierarchy:
    return build_hierarchy(order, elimination.pivots, *elimination.edge_list())


def _grouped_by_component(plan: Plan, edges: Adjacency, elimination: Elimination | None) -> Plan:
    """Put each component's vertices together, so that a strip or a tile meets few components."""
    tails, heads = edges.tails, edges.ends.copy()
    order = np.argsort(weak_components(edges.n, tails, heads), kind="stable").astype(np.uint32)
    if elimination is None:
        hierarchy = build_hierarchy(order, order[:0], tails, heads, edges.weights.copy())
    else:
        hierarchy = _hierarchy(elimination, order)
    return replace(plan, hierarchy=hierarchy, sources=order)
