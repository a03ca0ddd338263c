"""The entry points of `fast` and `blocked-fw`: they choose a route, and follow it.

The routes of `direct/` start at once. Any other solve is planned by `planning/`, and carried out by
`execution/`. `planning/costs.py` says which is likely to be quicker.
"""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from fwbench.algorithms.algorithm import (
    Algorithm,
    BlockSolver,
    Call,
    Floats,
    Guarded,
    Matrix,
    Part,
    Vertices,
)
from fwbench.algorithms.fast.dijkstra import VERTEX_STEPS
from fwbench.algorithms.fast.direct import bit_parallel, by_components, searches, small
from fwbench.algorithms.fast.execution.executor import Executor
from fwbench.algorithms.fast.execution.paging import while_paging_in
from fwbench.algorithms.fast.ideas import ALL_IDEAS, Ideas
from fwbench.algorithms.fast.planning import costs
from fwbench.algorithms.fast.planning.planner import Plan, plan_blocked, plan_fast, pruning_may_pay
from fwbench.algorithms.fast.planning.probe import Probe, probe
from fwbench.algorithms.fast.planning.pruning import pruned
from fwbench.algorithms.fast.vectors.number_types import FLOAT64, UINT8
from fwbench.algorithms.routines.adjacency import Adjacency, out_edges
from fwbench.algorithms.routines.negative import guard
from fwbench.algorithms.routines.reweighting import reduced_weights, restored
from fwbench.graphs.graph import Graph
from fwbench.runtime.compiled import kernel

# Up to this many vertices, solving everything takes less time than planning.
_SMALL = 200

# Up to this many, a plan's fixed costs show. Two routes are tried first, up to these mean degrees.
_MODEST, _QUEUE_DEGREE, _COMPONENTS_DEGREE = 2048, 2.5, 48

# Beyond this many, writing the result on one thread takes longer than components can save.
_LARGE = 4096

# The share of blocked Floyd-Warshall's time that may go on pruning without a sign that it pays.
_SHOWS = 0.07

# Fills a matrix for some sources and targets, both within the part that was planned for.
_Route = Callable[[Matrix, Vertices, Vertices], None]


def block_solver(
    guarded: Guarded, part: Part, threads: int, ideas: Ideas = ALL_IDEAS
) -> BlockSolver:
    """`fast`, in time and memory that follow the part."""
    n = guarded.graph.n
    # For only a few sources, searches are quicker still.
    if n <= _SMALL and n**2 <= 1000 * part.shape(n)[0]:
        return partial(_slice, small.solve(guarded.graph), part)
    if part.all_pairs and n <= _LARGE and (whole := _without_a_probe(guarded)) is not None:
        return partial(_slice, whole, part)
    return _Solver(guarded, part, threads, ideas).solve_block


def _without_a_probe(guarded: Guarded) -> Matrix | None:
    """All distances, if searches are short or components small. A vain try slows a first call."""
    edges, n, m = out_edges(guarded.graph), guarded.graph.n, len(guarded.graph.weights)
    is_thin = n <= _MODEST and m <= _QUEUE_DEGREE * n
    if is_thin and (whole := searches.whole_if_short(edges)) is not None:
        return whole
    if m > _COMPONENTS_DEGREE * n:
        return None
    # A plan would reweight negative edges, and then pass over the result once more.
    restoring = 0 if guarded.potentials is None else n**2 * costs.RESTORE_ENTRY
    if _suits_bits(edges):
        may_pay = 2 * bit_parallel.depth_and_reach(edges)[1] <= n
    else:
        may_pay = n <= _MODEST or restoring > 0
    to_beat = costs.around_a_plan(n, m) + restoring
    if not may_pay or (fill := by_components.route(edges, to_beat)) is None:
        return None
    fill(whole := np.empty((n, n)))
    return whole


def _slice(whole: Matrix, part: Part, start: int, stop: int) -> Matrix:
    """`Part.block_of`, but quicker on a small matrix, where copying entire rows costs little."""
    rows = whole[start:stop] if part.sources is None else whole[part.sources[start:stop]]
    return rows if part.targets is None else rows.take(part.targets, axis=1)


class _Weights:
    """A graph's edges, with weights that the number types can hold.

    The integer types are unsigned, so negative integers are reweighted, which is exact. Floats keep
    their signs, and then `h` holds their potentials.
    """

    def __init__(self, guarded: Guarded) -> None:
        self.edges, self.h = out_edges(guarded.graph), guarded.potentials
        self._reweighted_by = None
        if self.h is not None and self.integral:
            self.edges = self.edges.with_weights(reduced_weights(self.edges, self.h))
            self._reweighted_by, self.h = self.h, None

    @cached_property
    def integral(self) -> bool:
        return bool(_all_small_integers(self.edges.weights))

    def restored(self, block: Matrix, sources: Vertices, targets: Vertices, threads: int) -> Matrix:
        """The block, changed in place into distances under the graph's own weights."""
        if self._reweighted_by is not None:
            restored(block, self._reweighted_by, sources, targets, threads)
        return block


class _Solver:
    """Chooses a route when the first block is asked for, and keeps it for the others."""

    def __init__(self, guarded: Guarded, part: Part, threads: int, ideas: Ideas) -> None:
        self._weights, self._threads, self._ideas = _Weights(guarded), threads, ideas
        # Reweighting changes which distances are short.
        self._part = part if guarded.potentials is None else part._replace(cutoff=np.inf)
        self._sources, self._targets = part.vertices(guarded.graph.n)
        self._route: _Route | None = None

    def solve_block(self, start: int, stop: int) -> Matrix:
        """A `BlockSolver`. The first block's shape decides the direction and the route."""
        sources, targets = self._sources[start:stop], self._targets
        if self._route is None:
            # With few targets, paths are followed from them, backwards.
            self._backwards = 4 * len(targets) <= len(sources)
        rows, columns = (targets, sources) if self._backwards else (sources, targets)
        block = FLOAT64.empty(len(rows), len(columns))
        if self._route is None:
            edges, h, part = self._weights.edges, self._weights.h, self._part
            if len(sources) < len(self._sources):
                # A route for all sources at once could not serve a block.
                part = part._replace(sources=self._sources)
            if self._backwards:
                edges, h = edges.reversed(), None if h is None else -h
                part = Part(targets, part.sources, part.cutoff)
            self._route = self._choose(edges, h, part, block)
        self._route(block, rows, columns)
        if self._backwards:
            block = block.T.copy()
        return self._weights.restored(block, sources, targets, self._threads)

    def _choose(
        self, edges: Adjacency, h: Floats | None, part: Part, first_block: Matrix
    ) -> _Route:
        """A route that needs no plan, unless a plan promises to be quicker."""
        threads, n, m = self._threads, edges.n, len(edges.ends)
        least = costs.least_by_plan(n, m, *part.shape(n), threads)
        route: _Route | None = None
        cost = np.inf
        if self._ideas.bit_parallel and part.sources is None and _suits_bits(edges):
            depth, reached = bit_parallel.depth_and_reach(edges)
            if 2 * depth < bit_parallel.UNREACHED:
                cost = costs.by_bits(n, m, part.shape(n)[1], depth, threads)
                route = partial(self._fill_by_bits, edges, part)
                # Searches that reach this far cannot beat the bits, so they need no trial.
                if cost <= least and 8 * reached > n:
                    return route
        reach = self._early_probe(edges, part)
        is_wide = reach is not None and 2 * reach.edges > m and part.cutoff == np.inf
        if h is None and not is_wide:
            by_searches, search_route = self._by_searches(edges, part, least)
            if by_searches < cost:
                cost, route = by_searches, search_route
        if route is not None and cost <= least:
            return route
        make_plan = partial(self._plan, edges, h, part, cost, reach)
        plan = while_paging_in(first_block, threads, make_plan)
        if part.all_pairs and n <= _LARGE and not plan.all_reached and plan.has_costly_core:
            around = 0 if isinstance(plan.graph, Adjacency) else costs.around_a_plan(n, m)
            if (fill := by_components.route(edges, min(cost, plan.cost + around))) is not None:
                return lambda block, *_: fill(block)
        return route if route is not None and cost < plan.cost else Executor(plan, threads).fill

    def _early_probe(self, edges: Adjacency, part: Part) -> Probe | None:
        """The plan's probe, if blocked Floyd-Warshall is so quick that vain trials would show."""
        if not part.all_pairs:
            return None
        number = UINT8 if self._narrow else FLOAT64
        by_blocks = costs.whole_by_blocks(edges.n, number, self._threads)
        return probe(edges) if costs.pruning(len(edges.ends)) > _SHOWS * by_blocks else None

    def _plan(
        self, edges: Adjacency, h: Floats | None, part: Part, to_beat: float, reach: Probe | None
    ) -> Plan:
        """The plan, after pruning unless an early probe shows that to be in vain."""
        threads, may_prune = self._threads, self._ideas.pruning
        if may_prune and reach is not None and h is None:
            may_prune = pruning_may_pay(edges, reach, self._narrow, threads)
        kept = pruned(edges, h, self._weights.integral) if may_prune else edges
        reach = reach if kept is edges else None
        return plan_fast(kept, self._narrow, part, threads, self._ideas, to_beat, reach)

    @property
    def _narrow(self) -> bool:
        return self._ideas.narrow_types and self._weights.integral

    def _by_searches(self, edges: Adjacency, part: Part, to_beat: float) -> tuple[float, _Route]:
        """The cost of plain searches, which is sampled only as far as needed, and their route."""
        sources, _ = part.vertices(edges.n)
        steps = float(len(edges.ends) + VERTEX_STEPS * edges.n)
        per_thread = len(sources) / self._threads
        if per_thread * steps * costs.search_step(steps) > to_beat:
            affordable = to_beat / per_thread
            most = affordable / costs.search_step(affordable / costs.SEARCH_STEP)
            # A cutoff or few targets shorten searches but not strips, so sampling may go further.
            if part.targets is not None or part.cutoff < np.inf:
                most *= 8
            steps = min(steps, searches.steps_per_search(edges, sources, part, most))
        route = partial(searches.fill, edges, part.cutoff, self._threads, steps)
        return per_thread * steps * costs.search_step(steps), route

    def _fill_by_bits(
        self, edges: Adjacency, part: Part, block: Matrix, sources: Vertices, targets: Vertices
    ) -> None:
        """The bit-parallel route, or another if a path turns out to be too long for it."""
        if not bit_parallel.fill(edges, self._threads, block, targets):
            self._ideas = self._ideas._replace(bit_parallel=False)
            self._choose(edges, None, part, block)(block, sources, targets)


def _suits_bits(edges: Adjacency) -> bool:
    """With no more edges than vertices, searches or elimination have next to nothing to do."""
    return len(edges.ends) > edges.n and searches.has_unit_weights(edges)


@kernel
def _all_small_integers(weights: Floats) -> bool:
    """Whether every weight is an integer that the narrow number types could hold."""
    others = 0
    for edge in range(len(weights)):
        others += (weights[edge] != np.floor(weights[edge])) | (abs(weights[edge]) >= 2.0**31)
    return others == 0


def solve_whole(graph: Graph, threads: int, ideas: Ideas = ALL_IDEAS) -> Matrix:
    """The whole matrix by `fast`, with the guard but none of `solve`'s other checks."""
    return block_solver(guard(graph), Part(), threads, ideas)(0, graph.n)


def _blocked_fw(guarded: Guarded, part: Part, threads: int) -> BlockSolver:
    """`blocked-fw`, which finds the whole matrix whatever the part."""
    weights, n = _Weights(guarded), guarded.graph.n
    whole, vertices = FLOAT64.empty(n, n), Part().vertices(n)
    Executor(plan_blocked(weights.edges, weights.integral), threads).fill(whole, *vertices)
    return partial(part.block_of, weights.restored(whole, *vertices, threads))


def _algorithm(solver: Callable[[Guarded, Part, int], BlockSolver]) -> Algorithm:
    """The `Algorithm` for a block solver. Its prepared call includes the guard."""

    def prepare(graph: Graph, threads: int) -> Call:
        return lambda: solver(guard(graph), Part(), threads)(0, graph.n)

    return Algorithm(prepare, block_solver=solver)


FAST = _algorithm(block_solver)
BLOCKED_FW = _algorithm(_blocked_fw)
