"""Carrying out a plan: strips of sources, each solved on its own and written to the result."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Matrix
from fwbench.algorithms.compiled import kernel
from fwbench.algorithms.fast.blocked_fw import close
from fwbench.algorithms.fast.hierarchy import Hierarchy, Vertices
from fwbench.algorithms.fast.number_types import FLOAT64, NUMBER_TYPES, NumberType
from fwbench.algorithms.fast.passes import Stamps, climb, descend, overflowed, sweep
from fwbench.algorithms.fast.planning import Plan
from fwbench.algorithms.fast.rows import Strip
from fwbench.algorithms.fast.team import Team
from fwbench.algorithms.fast.transpose import transpose
from fwbench.algorithms.progress import STEPS_PER_SLICE, report
from fwbench.algorithms.reweighting import restore_row


def execute(plan: Plan, threads: int, h: NDArray[np.float64] | None = None) -> Matrix:
    """All distances. If the plan's weights were reduced by potentials `h`, that is undone."""
    n = len(plan.sources)
    distances, pending = FLOAT64.empty(n, n), plan.sources
    with Team(threads) as team:
        for number in NUMBER_TYPES[NUMBER_TYPES.index(plan.number) :]:
            if len(pending):
                pending = _solve_sources(plan, number, pending, distances, h, team)
    return distances


def _solve_sources(
    plan: Plan,
    number: NumberType,
    sources: Vertices,
    distances: Matrix,
    h: NDArray[np.float64] | None,
    team: Team,
) -> Vertices:
    """Write the rows of `sources` until one overflows `number`. Returns those left to do."""
    hierarchy = plan.hierarchy.narrowed(number)
    n, core, rank = len(distances), hierarchy.core, hierarchy.rank
    lanes, cap = number.lanes, number.infinity
    to_core = _distances_to_core(hierarchy, number, team) if plan.dense and core else None
    tasks = -(-len(sources) // lanes)
    members = min(team.threads, tasks)
    strips, stamps = number.empty(members, n, lanes), np.empty((members, n), np.uint32)
    done, too_narrow = np.zeros(len(sources), np.bool_), False

    def solve_strip(task: int, member: int) -> None:
        nonlocal too_narrow
        if too_narrow:
            return
        if member == 0:
            report("sources", task / tasks)
        strip, changed, own = strips[member], stamps[member], slice(task * lanes, (task + 1) * lanes)
        starts = rank[sources[own]]
        climb(strip, changed, starts, hierarchy.up, core, 0 if to_core is None else core)
        if to_core is None:
            _settle(strip, changed, hierarchy, team)
        else:
            _enter_core(strip, starts, to_core, core, cap)
        descend(strip, hierarchy.into, core)
        if number is not FLOAT64 and overflowed(strip.reshape(-1), cap, plan.heaviest):
            too_narrow = True
            return
        transpose(strip, rank, cap, distances, sources[own], np.inf)
        if h is not None:
            _restore_rows(distances, sources[own], h)
        done[own] = True

    team.run(tasks, solve_strip)
    return sources[~done]


def _distances_to_core(hierarchy: Hierarchy, number: NumberType, team: Team) -> NDArray[Any]:
    """Column strips of the distances from every vertex to each vertex of the core."""
    n = len(hierarchy.rank)
    strips = close(hierarchy.into, hierarchy.core, n, number, team)
    if hierarchy.core < n:
        team.run(len(strips), lambda index, _: descend(strips[index], hierarchy.up, hierarchy.core))
    return strips


def _settle(strip: Strip, changed: Stamps, hierarchy: Hierarchy, team: Team) -> None:
    core = hierarchy.core
    at_once = 1 + STEPS_PER_SLICE // (4 * int(hierarchy.into.first[core]) + 16 * core + 1)
    # No shortest path has more hops than the core has vertices.
    for start in range(1, core + 1, at_once):
        stop = min(start + at_once, core + 1)
        if team.stopped or sweep(strip, changed, hierarchy.into, core, start, stop):
            return


@kernel
def _enter_core(strip: Strip, starts: Vertices, to_core: NDArray[Any], core: int, cap: Any) -> None:
    lanes = strip.shape[1]
    every_lane, vertices = np.empty(lanes, np.uint32), np.empty(lanes, np.uint32)
    for lane in range(lanes):
        every_lane[lane] = starts[min(lane, len(starts) - 1)]
    for index in range(len(to_core)):
        for lane in range(lanes):
            vertices[lane] = index * lanes + lane
        transpose(to_core[index], every_lane, cap, strip, vertices[: core - index * lanes], cap)


@kernel
def _restore_rows(distances: Matrix, sources: Vertices, h: NDArray[np.float64]) -> None:
    for source in sources:
        restore_row(distances[source], source, h)
