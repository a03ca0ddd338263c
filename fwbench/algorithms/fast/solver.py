"""The entry points of `fast` and `blocked-fw`: weigh up the task, and pick a route."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import (
    Algorithm,
    BlockSolver,
    Call,
    Guarded,
    Matrix,
    Part,
    Vertices,
)
from fwbench.algorithms.fast.dijkstra import VERTEX_STEPS
from fwbench.algorithms.fast.direct.bit_parallel import UNREACHED, depth_and_reach, fill_by_bits
from fwbench.algorithms.fast.direct.searches import (
    fill_by_searches,
    has_unit_weights,
    steps_per_search,
)
from fwbench.algorithms.fast.direct.small import solve_small
from fwbench.algorithms.fast.execution.executor import Execution
from fwbench.algorithms.fast.execution.paging import while_paging_in
from fwbench.algorithms.fast.ideas import ALL_IDEAS, Ideas
from fwbench.algorithms.fast.planning.costs import (
    SEARCH_STEP,
    by_bits,
    least_by_strips,
    search_step,
)
from fwbench.algorithms.fast.planning.planner import Plan, plan_blocked, plan_fast
from fwbench.algorithms.fast.planning.pruning import pruned
from fwbench.algorithms.fast.vectors.number_types import FLOAT64
from fwbench.algorithms.routines.adjacency import Adjacency, out_edges
from fwbench.algorithms.routines.negative import guard
from fwbench.algorithms.routines.reweighting import reduced_weights, restore_block
from fwbench.graphs.graph import Graph
from fwbench.runtime.compiled import kernel

# Up to this many vertices, solving everything takes less time than planning.
_SMALL = 200

# Fills a matrix for some sources and targets, both within the part that was planned for.
_Route = Callable[[Matrix, Vertices, Vertices], None]


def block_solver(
    guarded: Guarded, part: Part, threads: int, ideas: Ideas = ALL_IDEAS
) -> BlockSolver:
    """`fast`, in time and memory that follow the part."""
    n = guarded.graph.n
    # For only a few sources, searches are quicker still.
    if n <= _SMALL and n**2 <= 1000 * part.shape(n)[0]:
        return partial(_slice, solve_small(guarded.graph), part)
    return _Solver(guarded, part, threads, ideas).rows


def _slice(whole: Matrix, part: Part, start: int, stop: int) -> Matrix:
    rows = whole[start:stop].copy() if part.sources is None else whole[part.sources[start:stop]]
    return rows if part.targets is None else rows.take(part.targets, axis=1)


class _Weighed:
    """A graph's edges, with weights that the number types can hold."""

    def __init__(self, guarded: Guarded) -> None:
        self.edges, self.h = out_edges(guarded.graph), guarded.potentials
        # The integer types are unsigned, and reweighting integers is exact. Floats keep signs.
        self.reweighted = self.h is not None and self.integral
        if self.reweighted:
            self.edges = self.edges.with_weights(reduced_weights(self.edges, self.h))

    @cached_property
    def integral(self) -> bool:
        return bool(_all_small_integers(self.edges.weights))

    def restored(self, block: Matrix, sources: Vertices, targets: Vertices) -> Matrix:
        if self.h is not None and self.reweighted:
            restore_block(block, self.h, sources, targets)
        return block


class _Solver:
    def __init__(self, guarded: Guarded, part: Part, threads: int, ideas: Ideas) -> None:
        self._graph, self._threads, self._ideas = _Weighed(guarded), threads, ideas
        # Reweighting changes which distances are short.
        self._part = part if guarded.potentials is None else part._replace(cutoff=np.inf)
        self._sources, self._targets = part.vertices(guarded.graph.n)
        self._route: _Route | None = None
        self._backwards = False

    def rows(self, start: int, stop: int) -> Matrix:
        sources, targets, part = self._sources[start:stop], self._targets, self._part
        edges, h = self._graph.edges, None if self._graph.reweighted else self._graph.h
        if len(sources) < len(self._sources) and part.sources is None:
            # A plan for all sources at once cannot serve a block.
            part = self._part = part._replace(sources=self._sources)
            self._route = None
        if self._route is None:
            # With few targets, paths are followed from them, backwards.
            self._backwards = 4 * len(targets) <= len(sources)
        backwards = self._backwards
        ends = (targets, sources) if backwards else (sources, targets)
        block = FLOAT64.empty(*map(len, ends))
        if self._route is None:
            if backwards:
                edges, h = edges.reversed(), None if h is None else -h
                part = Part(targets, part.sources, part.cutoff)
            self._route = self._choose(edges, h, part, block)
        self._route(block, *ends)
        return self._graph.restored(block.T.copy() if backwards else block, sources, targets)

    def _choose(
        self, edges: Adjacency, h: NDArray[np.float64] | None, part: Part, first_block: Matrix
    ) -> _Route:
        """A route that needs no plan, unless strips promise to be quicker."""
        threads, ideas, n = self._threads, self._ideas, edges.n
        least = least_by_strips(n, len(edges.ends), *part.shape(n), threads)
        route: _Route | None = None
        cost, reach = np.inf, 0
        if ideas.bit_parallel and part.sources is None and _suits_bits(edges):
            depth, reach = depth_and_reach(edges)
            if 2 * depth < UNREACHED:
                cost = by_bits(n, len(edges.ends), part.shape(n)[1], depth, threads)
                route = partial(self._fill_by_bits, edges, part)
        # Searches that reach this far cannot beat the bits, so they need no trial.
        if h is None and not (cost <= least and 8 * reach > n):
            by_searches, searches = self._by_searches(edges, part, least)
            if by_searches < cost:
                cost, route = by_searches, searches
        if route and cost <= least:
            return route

        def make_plan() -> Plan:
            integral = self._graph.integral
            kept = pruned(edges, h, integral) if ideas.pruning else edges
            narrow = integral and ideas.narrow_types
            return plan_fast(kept, narrow, part, threads, ideas, cost)

        plan = while_paging_in(first_block, threads, make_plan)
        return route if route and cost < plan.cost else Execution(plan, threads).fill

    def _by_searches(self, edges: Adjacency, part: Part, to_beat: float) -> tuple[float, _Route]:
        """The cost, and the route."""
        sources, _ = part.vertices(edges.n)
        steps = float(len(edges.ends) + VERTEX_STEPS * edges.n)
        per_thread = len(sources) / self._threads
        if per_thread * steps * search_step(steps) > to_beat:
            affordable = to_beat / per_thread
            most = affordable / search_step(affordable / SEARCH_STEP)
            # A cutoff or few targets shorten searches but not strips, so sampling may go further.
            most *= 1 if part.targets is None and part.cutoff == np.inf else 8
            steps = min(steps, steps_per_search(edges, sources, part, most))
        route = partial(fill_by_searches, edges, part.cutoff, self._threads, steps)
        return per_thread * steps * search_step(steps), route

    def _fill_by_bits(
        self, edges: Adjacency, part: Part, block: Matrix, sources: Vertices, targets: Vertices
    ) -> None:
        if not fill_by_bits(edges, self._threads, block, targets):
            self._ideas = self._ideas._replace(bit_parallel=False)
            self._choose(edges, None, part, block)(block, sources, targets)


def _suits_bits(edges: Adjacency) -> bool:
    """With no more edges than vertices, searches or elimination have next to nothing to do."""
    return len(edges.ends) > edges.n and has_unit_weights(edges)


@kernel
def _all_small_integers(weights: NDArray[np.float64]) -> bool:
    others = 0
    for edge in range(len(weights)):
        others += (weights[edge] != np.floor(weights[edge])) | (abs(weights[edge]) >= 2.0**31)
    return others == 0


def solve_whole(graph: Graph, threads: int, ideas: Ideas = ALL_IDEAS) -> Matrix:
    """The whole matrix by `fast`, with the guard but none of `solve`'s other checks."""
    return block_solver(guard(graph), Part(), threads, ideas)(0, graph.n)


def _blocked_fw(guarded: Guarded, part: Part, threads: int) -> BlockSolver:
    """`blocked-fw`, which finds the whole matrix whatever the part."""
    weighed, n = _Weighed(guarded), guarded.graph.n
    whole, vertices = FLOAT64.empty(n, n), Part().vertices(n)
    Execution(plan_blocked(weighed.edges, weighed.integral), threads).fill(whole, *vertices)
    return partial(part.block_of, weighed.restored(whole, *vertices))


def _algorithm(solver: Callable[[Guarded, Part, int], BlockSolver]) -> Algorithm:
    def prepare(graph: Graph, threads: int) -> Call:
        return lambda: solver(guard(graph), Part(), threads)(0, graph.n)

    return Algorithm(prepare, block_solver=solver)


FAST = _algorithm(block_solver)
BLOCKED_FW = _algorithm(_blocked_fw)
