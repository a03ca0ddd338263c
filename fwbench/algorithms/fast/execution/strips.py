"""The three ways to one strip of distances: all closed at once, a dense core, or sweeps."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Vertices
from fwbench.algorithms.fast.execution.blocked_fw import close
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
    if isinstance(plan.graph, Adjacency):
        return _whole_graph(plan.graph, number, team)
    return _by_passes(plan, plan.graph.narrowed(number), number, team)


def _whole_graph(edges: Adjacency, number: NumberType, team: Team) -> StripSolver:
    # Read as edges into their tails, these give the transposed matrix: a lane for each source.
    strips = close(edges.with_weights(number.narrow(edges.weights)), edges.n, edges.n, team)
    return lambda sources, member, team: strips[sources[0] // number.lanes, : edges.n]


def _by_passes(plan: Plan, hierarchy: Hierarchy, number: NumberType, team: Team) -> StripSolver:
    n, core = hierarchy.size, hierarchy.core
    if closed := plan.dense and core > 0:
        to_core, row_of = _distances_to_core(hierarchy, plan.sources, number, team)
    memory = defaultdict[int, Any](lambda: (number.empty(n, number.lanes), np.empty(n, np.int64)))
    orders = defaultdict[int, SweepOrder](lambda: SweepOrder(len(hierarchy.rank), number.lanes))

    def solve_strip(sources: Vertices, member: int, team: Team) -> Strip:
        (strip, changed), starts = memory[member], hierarchy.rank[sources]
        climb(strip, changed, starts, hierarchy.up, core, core if closed else 0)
        if closed:
            _enter_core(strip, row_of[sources], to_core, core, number.infinity)
        elif plan.surroundings is not None:
            order = hierarchy.rank[orders[member].around(plan.surroundings, sources)]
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
    closed = close(hierarchy.into, core, n if sources is None else core, team)
    unwritten = np.zeros(n, np.int64)
    if sources is None:
        team.run(len(closed), lambda at, _: descend(closed[at], unwritten, hierarchy.up, core))
        return closed, hierarchy.rank
    strips = number.empty(len(closed), len(sources), number.lanes)
    scratch = defaultdict[int, Strip](lambda: number.empty(n, number.lanes))

    def keep_sources(at: int, member: int) -> None:
        scratch[member][:core] = closed[at, :core]
        descend(scratch[member], unwritten, hierarchy.up, core)
        strips[at] = scratch[member][hierarchy.rank[sources]]

    team.run(len(closed), keep_sources)
    row_of = np.empty_like(hierarchy.rank)
    row_of[sources] = np.arange(len(sources))
    return strips, row_of


def _components_entered(changed: Times, hierarchy: Hierarchy) -> Vertices:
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
    lanes = strip.shape[1]
    vertices = np.empty(lanes, np.uint32)
    for index in range(len(to_core)):
        for lane in range(lanes):
            vertices[lane] = index * lanes + lane
        transpose(to_core[index], starts, cap, strip, vertices[: core - index * lanes], cap)
