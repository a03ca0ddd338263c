"""The three ways to one strip of distances: all solved at once, a dense core, or sweeps."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Vertices
from fwbench.algorithms.fast.execution.blocked_fw import blocked_floyd_warshall
from fwbench.algorithms.fast.execution.neighbourhoods import SweepOrder
from fwbench.algorithms.fast.execution.passes import Times, climb, descend, sweep
from fwbench.algorithms.fast.planning.hierarchy import Hierarchy
from fwbench.algorithms.fast.planning.planner import Plan
from fwbench.algorithms.fast.vectors.number_types import NumberType
from fwbench.algorithms.fast.vectors.rows import Strip
from fwbench.algorithms.fast.vectors.transpose import transpose
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import kernel
from fwbench.runtime.progress import STEPS_PER_SLICE
from fwbench.runtime.team import Team

# Gives the distances from some sources, in a strip, to the team member that asks.
StripSolver = Callable[[Vertices, int, Team], Strip]


def strip_solver(plan: Plan, number: NumberType, team: Team) -> StripSolver:
    """Do the work that all strips share, which is to solve a dense core."""
    if isinstance(plan.graph, Adjacency):
        return _without_elimination(plan.graph, number, team)
    return _by_passes(plan, plan.graph.narrowed(number), number, team)


def _without_elimination(edges: Adjacency, number: NumberType, team: Team) -> StripSolver:
    """Blocked Floyd-Warshall solves every strip beforehand. Sources must come in order."""
    # Read as edges into their tails, these give the transposed matrix: a lane for each source.
    narrowed = edges.with_weights(number.narrow(edges.weights))
    strips = blocked_floyd_warshall(narrowed, edges.n, edges.n, team)
    return lambda sources, member, team: strips[sources[0] // number.lanes, : edges.n]


def _by_passes(plan: Plan, hierarchy: Hierarchy, number: NumberType, team: Team) -> StripSolver:
    """Each strip climbs the hierarchy, crosses its core, and descends."""
    n, core, lanes = hierarchy.size, hierarchy.core, number.lanes
    dense = plan.dense and core > 0
    if dense:
        to_core, row_of = _distances_to_core(hierarchy, plan.sources, number, team)
    memory: dict[int, Any] = defaultdict(lambda: (number.empty(n, lanes), np.empty(n, np.int64)))
    orders: dict[int, SweepOrder] = defaultdict(lambda: SweepOrder(len(hierarchy.rank), lanes))

    def solve_strip(sources: Vertices, member: int, team: Team) -> Strip:
        strip, changed = memory[member]
        climb(strip, changed, hierarchy.rank[sources], hierarchy.up, core, core if dense else 0)
        if dense:
            _enter_core(strip, row_of[sources], to_core, core, number.infinity)
        elif plan.local_edges is not None:
            order = hierarchy.rank[orders[member].around(plan.local_edges, sources)]
            order = order[order < core]
            _settle(strip, changed, hierarchy, [order[: orders[member].near], order], team)
        else:
            _settle(strip, changed, hierarchy, [_components_entered(changed, hierarchy)], team)
        descend(strip, changed, hierarchy.into, core)
        return strip

    return solve_strip


def _distances_to_core(
    hierarchy: Hierarchy, sources: Vertices | None, number: NumberType, team: Team
) -> tuple[NDArray[Any], Vertices]:
    """Column strips of the distances from each source to the core, and each source's row there."""
    n, core = hierarchy.size, hierarchy.core
    within_core = blocked_floyd_warshall(hierarchy.into, core, n if sources is None else core, team)
    unwritten = np.zeros(n, np.int64)
    if sources is None:
        team.run(
            len(within_core), lambda at, _: descend(within_core[at], unwritten, hierarchy.up, core)
        )
        return within_core, hierarchy.rank
    strips = number.empty(len(within_core), len(sources), number.lanes)
    scratch: dict[int, Strip] = defaultdict(lambda: number.empty(n, number.lanes))

    def keep_sources(at: int, member: int) -> None:
        scratch[member][:core] = within_core[at, :core]
        descend(scratch[member], unwritten, hierarchy.up, core)
        strips[at] = scratch[member][hierarchy.rank[sources]]

    team.run(len(within_core), keep_sources)
    row_of = np.empty_like(hierarchy.rank)
    row_of[sources] = np.arange(len(sources))
    return strips, row_of


def _components_entered(changed: Times, hierarchy: Hierarchy) -> Vertices:
    """The core's rows from the first component that the climb has reached to the last."""
    entered = np.flatnonzero(changed[: hierarchy.core])
    if not len(entered):
        return entered.astype(np.uint32)
    above = hierarchy.borders.searchsorted(entered[[0, -1]], "right")
    return np.arange(hierarchy.borders[above[0] - 1], hierarchy.borders[above[1]], dtype=np.uint32)


def _settle(
    strip: Strip, changed: Times, hierarchy: Hierarchy, orders: list[Vertices], team: Team
) -> None:
    """Sweep each list of the core's rows in turn, until it settles."""
    read, now = np.zeros(hierarchy.core, np.int64), 1
    at_once = 1 + STEPS_PER_SLICE // (4 * len(hierarchy.into.ends) + 16 * hierarchy.size)
    for order in orders:
        # No shortest path has more hops than there are vertices.
        for _ in range(0, len(order), at_once):
            most = min(at_once, len(order))
            settled, now = sweep(strip, changed, read, hierarchy.into, order, now, most)
            if settled or team.stopped:
                break


@kernel
def _enter_core(strip: Strip, starts: Vertices, to_core: NDArray[Any], core: int, cap: Any) -> None:
    """Copy the distances to the core from the rows `starts` of `to_core` into the lanes."""
    lanes = strip.shape[1]
    vertices = np.empty(lanes, np.uint32)
    for index in range(len(to_core)):
        for lane in range(lanes):
            vertices[lane] = index * lanes + lane
        transpose(to_core[index], starts, cap, strip, vertices[: core - index * lanes], cap)
