"""The three ways to one strip of distances: all solved at once, a dense core, or sweeps."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Vertices
from fwbench.algorithms.fast.execution.blocked_fw import blocked_floyd_warshall
from fwbench.algorithms.fast.execution.neighbourhoods import SweepOrder
from fwbench.algorithms.fast.execution.output import Output, write_strip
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

# Each team member's strip, and the times at which its rows changed.
_Memory = dict[int, tuple[Strip, Times]]

# Gives the distances from some sources, in a strip, to the team member that asks.
_StripSolver = Callable[[Vertices, int, Team], Strip]

# Writes the result's rows for some sources, for the team member that asks. Returns how many were
# written before a strip overflowed.
RowWriter = Callable[[Output, Vertices, Vertices, int, Team], int]


def row_writer(plan: Plan, number: NumberType, team: Team) -> RowWriter:
    """Do the work that all strips share, which is to solve a dense core."""
    if isinstance(plan.graph, Adjacency):
        return partial(_strip_by_strip, _without_elimination(plan.graph, number, team), number)
    hierarchy = plan.graph.narrowed(number)
    n, lanes = hierarchy.size, number.lanes
    memory: _Memory = defaultdict(lambda: (number.empty(n, lanes), np.empty(n, np.int64)))
    if not plan.dense:
        return partial(_strip_by_strip, _by_sweeps(plan, hierarchy, lanes, memory), number)
    to_core, row_of = _distances_to_core(hierarchy, plan.sources, number, team)
    passes = hierarchy.up, hierarchy.into, hierarchy.core, to_core

    def write(output: Output, sources: Vertices, rows: Vertices, member: int, _: Team) -> int:
        starts = hierarchy.rank[sources], row_of[sources]
        return _through_dense_core(*memory[member], *passes, *starts, output, rows)

    return write


def _strip_by_strip(
    solve_strip: _StripSolver,
    number: NumberType,
    output: Output,
    sources: Vertices,
    rows: Vertices,
    member: int,
    team: Team,
) -> int:
    for done in range(0, len(rows), number.lanes):
        lanes = slice(done, done + number.lanes)
        if team.stopped or not write_strip(
            solve_strip(sources[lanes], member, team), output, rows[lanes]
        ):
            return done
    return len(rows)


def _without_elimination(edges: Adjacency, number: NumberType, team: Team) -> _StripSolver:
    """Blocked Floyd-Warshall solves every strip beforehand. Sources must come in order."""
    # Read as edges into their tails, these give the transposed matrix: a lane for each source.
    narrowed = edges.with_weights(number.narrow(edges.weights))
    strips = blocked_floyd_warshall(narrowed, edges.n, edges.n, team)
    return lambda sources, member, team: strips[sources[0] // number.lanes, : edges.n]


def _by_sweeps(plan: Plan, hierarchy: Hierarchy, lanes: int, memory: _Memory) -> _StripSolver:
    """Each strip climbs the hierarchy, is swept across its core, and descends."""
    core = hierarchy.core
    orders: dict[int, SweepOrder] = defaultdict(lambda: SweepOrder(len(hierarchy.rank), lanes))

    def solve_strip(sources: Vertices, member: int, team: Team) -> Strip:
        strip, changed = memory[member]
        climb(strip, changed, hierarchy.rank[sources], hierarchy.up, core, 0)
        if plan.local_edges is not None:
            order = hierarchy.rank[orders[member].around(plan.local_edges, sources)]
            order = order[order < core]
            _settle(strip, changed, hierarchy, [order[: orders[member].near], order], team)
        else:
            _settle(strip, changed, hierarchy, [_components_entered(changed, hierarchy)], team)
        descend(strip, changed, hierarchy.into, core)
        return strip

    return solve_strip


@kernel
def _through_dense_core(
    strip: Strip,
    changed: Times,
    up: Adjacency,
    into: Adjacency,
    core: int,
    to_core: NDArray[Any],
    ranks: Vertices,
    core_rows: Vertices,
    output: Output,
    rows: Vertices,
) -> int:
    """Climb, copy the distances to the core, descend and write, for one strip after another.

    These strips are so quick that threads would queue for Python's lock between the steps.
    """
    lanes, cap = strip.shape[1], output.cap
    vertices = np.empty(lanes, np.uint32)
    for done in range(0, len(rows), lanes):
        climb(strip, changed, ranks[done : done + lanes], up, core, core)
        for index in range(len(to_core)):
            for lane in range(lanes):
                vertices[lane] = index * lanes + lane
            in_core = vertices[: core - index * lanes]
            transpose(to_core[index], core_rows[done : done + lanes], cap, strip, in_core, cap)
        descend(strip, changed, into, core)
        if not write_strip(strip, output, rows[done : done + lanes]):
            return done
    return len(rows)


def _distances_to_core(
    hierarchy: Hierarchy, sources: Vertices | None, number: NumberType, team: Team
) -> tuple[NDArray[Any], Vertices]:
    """Column strips of the distances from each source to the core, and each source's row there."""
    n, core = hierarchy.size, hierarchy.core
    if core == 0:
        return number.empty(0, 0, number.lanes), hierarchy.rank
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
