"""How far to eliminate, how to cross the core, and in which number type.

It sees only the graph's structure, the part and the thread count. A poor choice costs time, never
accuracy.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Part, Vertices
from fwbench.algorithms.fast.ideas import ALL_IDEAS, Ideas
from fwbench.algorithms.fast.planning.costs import (
    COMPONENT_EDGE,
    LOAD_EDGE,
    PASS_ROW,
    SORT_EDGE,
    Costs,
    against_fixed_costs,
    by_hierarchy,
    fits_a_small_core,
    pruning,
    whole_by_blocks,
)
from fwbench.algorithms.fast.planning.elimination import Elimination, Snapshot
from fwbench.algorithms.fast.planning.hierarchy import EdgeList, Hierarchy, build_hierarchy
from fwbench.algorithms.fast.planning.probe import Probe, probe
from fwbench.algorithms.fast.planning.pruning import FEWEST_TO_PRUNE, share_kept
from fwbench.algorithms.fast.vectors.number_types import FLOAT64, NumberType, narrowest_above
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.algorithms.routines.connectivity import topological_order, weak_components

# Up to this mean degree, elimination is always tried.
_SPARSE = 5

# Up to this in x out, a pivot removes about as many edges as it adds, which helps either route.
_FREE_PIVOT = 8

# The time of a dense core is known beforehand. That of sweeps is a guess, and mostly too low.
_SWEEPS_CAUTION = 1.4


@dataclass(frozen=True)
class Plan:
    """Everything that the executor needs to know about a graph."""

    # The graph as it is, for one dense core and all sources at once, or after elimination.
    graph: Adjacency | Hierarchy
    # Whether blocked Floyd-Warshall closes the core; if not, sweeps cross it.
    dense: bool
    # The first type to try. Sources that overflow it are redone in the next.
    number: NumberType
    # No step of a shortest path is heavier, and no distance is longer.
    heaviest: float
    longest: float
    # Whether the probe reached every vertex.
    all_reached: bool
    # A key for each vertex. Sources go into strips in order of their keys, if there are any.
    source_keys: NDArray[np.intp] | None = None
    # The edges by which sources that lie together are found, if that pays.
    local_edges: Adjacency | None = None
    # The only vertices that will be asked for as sources, unless that is all of them.
    sources: Vertices | None = None
    # The estimate of what is left to do.
    cost: float = 0.0

    @property
    def has_costly_core(self) -> bool:
        """Whether so much is left to do that a search for components would hardly show."""
        if isinstance(self.graph, Hierarchy):
            return self.graph.core > 0
        return self.cost > 10 * COMPONENT_EDGE * len(self.graph.ends)


def plan_blocked(edges: Adjacency, narrow: bool) -> Plan:
    """The entire graph as one dense core. Only small integer weights allow a `narrow` type."""
    return _dense_plan(edges, probe(edges), narrow)


def pruning_may_pay(edges: Adjacency, reach: Probe, narrow: bool, threads: int) -> bool:
    """Whether the whole matrix could then be found in less time than by blocked Floyd-Warshall."""
    n, m, number = edges.n, len(edges.ends), _first_number(reach, narrow)
    by_blocks = whole_by_blocks(n, number, threads)
    left = by_blocks - pruning(m) - by_hierarchy(n, 0)
    is_quick = left <= 0 or against_fixed_costs(by_blocks, number) <= by_hierarchy(n, 0)
    if is_quick or m < FEWEST_TO_PRUNE * n:
        return False
    kept = int(m * share_kept(edges, reach))
    costs = Costs(n, m, n, n, reach, 1.0, number, threads)
    by_sweeps = kept * SORT_EDGE + _SWEEPS_CAUTION * costs.sweeps(n, kept, together=False)
    return 4 * kept < 3 * m and (kept <= _SPARSE * n or by_sweeps < left)


def plan_fast(
    edges: Adjacency,
    narrow: bool,
    part: Part,
    threads: int,
    ideas: Ideas = ALL_IDEAS,
    to_beat: float = math.inf,
    reach: Probe | None = None,
) -> Plan:
    """The cheapest plan that the cost model finds for a part.

    `part.sources` may be None only if all of them will be asked for at once. `to_beat` is the
    cost of doing without a plan, which bounds the effort. `reach` spares a second probe.
    """
    n, m, reach = edges.n, len(edges.ends), reach or probe(edges)
    plan = _dense_plan(edges, reach, narrow)
    as_it_is, sorting = whole_by_blocks(n, plan.number, threads), by_hierarchy(n, m)
    at_once = against_fixed_costs(as_it_is, plan.number)
    if part.sources is None and at_once <= sorting and fits_a_small_core(n, plan.number):
        return replace(plan, cost=at_once)
    sources, targets = part.shape(n)
    costs = Costs(n, m, sources, targets, reach, reach.spread(edges), plan.number, threads)
    may_group = ideas.neighbourhoods and costs.local
    together = may_group and costs.sweeps(n, m, together=True) < costs.sweeps(n, m, together=False)
    by_sweeps = costs.sweeps(n, m, together)
    pivots, source_keys = np.empty(0, np.uint32), None
    acyclic = np.empty(0, np.uint32)
    # In an acyclic graph, an arbitrary source does not reach every vertex.
    if m > _SPARSE * n and ideas.elimination and len(reach.reached) < n:
        acyclic = topological_order(edges)
    may_stay = part.sources is None and costs.all_fits_a_core
    if may_stay:
        to_beat = min(to_beat, as_it_is)
    else:
        # A hierarchy is needed anyway.
        sorting = m * SORT_EDGE

    if len(acyclic) == n and sorting + costs.passes(m) < as_it_is:
        # In topological order every pivot has in = 0, so there is nothing to relax.
        dense, pivots, edge_list, cost = True, acyclic, _edge_list(edges), costs.passes(2 * m)
        source_keys = np.argsort(acyclic)
    elif ideas.elimination and _worth_eliminating(
        edges, len(acyclic), min(by_sweeps, to_beat), costs
    ):
        elimination = Elimination(edges, ideas.pivot_rule, ideas.pruning)
        dense, snapshot, cost = _eliminate(elimination, costs, together, to_beat)
        pivots, edge_list = elimination.outcome(snapshot)
    else:
        by_sweeps *= _SWEEPS_CAUTION
        dense = costs.dense_core(n) < by_sweeps and costs.all_fits_a_core
        cost = costs.dense_core(n) if dense else by_sweeps
        # Sorting the edges pays only for sweeps, or if whole components can then be skipped.
        if may_stay and (as_it_is <= cost + sorting or (dense and len(acyclic) == n)):
            return replace(plan, cost=as_it_is)
        edge_list = _edge_list(edges)

    # Sweeps settle sooner in order of distance from a source, as most paths then run forwards.
    order: NDArray[Any] = np.append(reach.reached, np.flatnonzero(reach.distance == np.inf))
    component = np.zeros(n, np.int64)
    if len(pivots) < n and 2 * len(reach.reached) < n:
        # With each component's vertices together, a strip or a tile meets few components.
        source_keys = component = weak_components(edges)
        order = order[np.argsort(component[order], kind="stable")]
    plan = replace(
        plan,
        graph=build_hierarchy(order, component, pivots, edge_list),
        dense=dense,
        source_keys=source_keys,
        local_edges=edges if together and not dense else None,
        sources=part.sources if sources < n else None,
        cost=cost,
    )
    return restricted(plan, part) if 2 * targets < n else plan


def restricted(plan: Plan, part: Part) -> Plan:
    """The plan without the vertices that its part does not need."""
    assert isinstance(plan.graph, Hierarchy)
    hierarchy = plan.graph.restricted(*part.vertices(len(plan.graph.rank)))
    # A shortcut may now jump over the vertices at which an overflow would have shown.
    shortcuts = (float(edges.weights.max(initial=0)) for edges in (hierarchy.up, hierarchy.into))
    return replace(plan, graph=hierarchy, heaviest=max(plan.heaviest, *shortcuts))


def _first_number(reach: Probe, narrow: bool, headroom: float = 0) -> NumberType:
    """The narrowest type that the probe's distances suggest."""
    return narrowest_above(1.4 * reach.farthest + headroom) if narrow else FLOAT64


def _dense_plan(edges: Adjacency, reach: Probe, narrow: bool) -> Plan:
    """The graph as one dense core."""
    heaviest = float(edges.weights.max(initial=0))
    # Where some pair is unreachable, the overflow test needs an edge's worth of headroom.
    all_reached = len(reach.reached) == edges.n
    number = _first_number(reach, narrow, 0 if all_reached else heaviest)
    return Plan(edges, True, number, heaviest, heaviest * edges.n, all_reached)


def _edge_list(edges: Adjacency) -> EdgeList:
    # Writable copies, like the elimination's, so that one compiled kernel serves both.
    return edges.tails, edges.ends.copy(), edges.weights.copy()


def _worth_eliminating(edges: Adjacency, acyclic: int, to_beat: float, costs: Costs) -> bool:
    """Whether many pivots are free, or a small enough core seems within the budget's reach."""
    n, m = costs.n, costs.m
    if m <= _SPARSE * n:
        return True
    if acyclic == n or m * LOAD_EDGE > min(to_beat, costs.dense_core(n) / costs.reached_share**2):
        return False
    if costs.elimination(costs.core_to_beat(to_beat)) < costs.elimination_budget * to_beat:
        return True
    return 8 * (acyclic + int(np.count_nonzero(np.diff(edges.first) <= 1))) > n


def _eliminate(
    elimination: Elimination, costs: Costs, together: bool, to_beat: float
) -> tuple[bool, Snapshot, float]:
    """Eliminate as far as pays. Returns whether the core is dense, where to stop, and the cost.

    After the free pivots, go on while a pivot is cheaper than leaving it to blocked
    Floyd-Warshall, unless the core cannot get small enough to beat the sweeps within the budget.
    """
    n, largest = costs.n, costs.largest_core
    elimination.advance(_FREE_PIVOT, n)
    for_sweeps, free_attempts = elimination.snapshot(), elimination.attempts
    by_sweeps = costs.sweeps(n - elimination.steps, len(for_sweeps.core[0]), together)
    to_beat = min(to_beat, by_sweeps)
    target = min(costs.core_to_beat(to_beat), largest)
    while (core := n - elimination.steps) > 0:
        affordable = _break_even_attempts(costs, core, elimination.final_edges)
        if core > target:
            budget = costs.elimination_budget * to_beat / costs.attempt - (
                elimination.attempts - free_attempts
            )
            affordable = min(math.inf if core > largest else affordable, budget / (core - target))
        if elimination.next_cost > affordable:
            break
        elimination.advance(affordable, 16 + core // 8)
    by_dense_core = costs.dense_core(core) + costs.passes(elimination.final_edges)
    by_sweeps += costs.passes(for_sweeps.final_edges)
    if core <= largest and by_dense_core <= by_sweeps:
        return True, elimination.snapshot(), by_dense_core
    return False, for_sweeps, by_sweeps


def _break_even_attempts(costs: Costs, core: int, final_edges: int) -> float:
    """The in x out at which a pivot, with the edges it leaves, costs what a core vertex does."""
    to_core = final_edges / 2 * PASS_ROW / costs.number.lanes / costs.threads
    saved, per_neighbour = 3 * costs.dense_core(core) / core + to_core, costs.passes(2)
    # The root of attempt * d^2 + per_neighbour * d = saved.
    half = per_neighbour / costs.attempt / 2
    return (math.sqrt(half**2 + saved / costs.attempt) - half) ** 2
