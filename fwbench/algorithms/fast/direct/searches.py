"""The route for few sources, or for sources that reach little: a plain search from each."""

from collections import defaultdict

import numpy as np

from fwbench.algorithms.algorithm import Floats, Matrix, Part, Vertices
from fwbench.algorithms.fast.dijkstra import Search, explore, forget, new_search
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import borrowing, inlined, kernel
from fwbench.runtime.team import Team

# Writing this many entries of the result takes as long as a step of a search.
_ENTRIES_PER_STEP = 16

# A second thread pays only for more than a few tasks.
_STEPS_PER_TASK, _FEW_TASKS = 25_000, 10

# At most this many sources are sampled, and at most one in so many.
_SAMPLES, _SAMPLE_EVERY = 32, 16

# From this mean degree, searches are costly, so four of them may rule the route out.
_DENSE = 12

# Up to this mean degree, few vertices can be reached in two ways.
_THIN = 1.25
_FREE_REPEATS = 64

# Taking a vertex from the queue counts as this many steps; following an edge is one.
_QUEUE_STEPS = 3

# A search is short if it takes at most a step for so many vertices. A few rows are too few to tell.
_VERTICES_PER_STEP, _FREE_ROWS = 4, 12


def whole_if_short(edges: Adjacency) -> Matrix | None:
    """All distances in one call, if the mean search is short. Weights may be negative."""
    whole = np.empty((edges.n, edges.n))
    return whole if _all_by_queue(edges, whole) else None


def steps_per_search(edges: Adjacency, sources: Vertices, part: Part, most: float) -> float:
    """The mean over a sample, or infinity if that exceeds `most` or there are too few sources."""
    if len(sources) < _SAMPLE_EVERY // 2:
        return np.inf
    # An odd stride does not fall in step with a numbering that alternates two kinds of vertex.
    sample = sources[:: max(_SAMPLE_EVERY, len(sources) // _SAMPLES) | 1].copy()
    search, missing = _search_for(edges.n, part.targets)

    def mean_steps(some: Vertices) -> float:
        steps = _count_steps(edges, search, some, float(part.cutoff), missing, most * len(some))
        return steps / len(some) if steps < most * len(some) else np.inf

    # Four cannot rule it in: in an acyclic graph, all four may happen to reach little.
    is_dense = len(edges.ends) > _DENSE * edges.n
    if is_dense and mean_steps(sample[:: len(sample) // 4 + 1].copy()) == np.inf:
        return np.inf
    return mean_steps(sample)


def fill(
    edges: Adjacency,
    cutoff: float,
    threads: int,
    steps: float,
    distances: Matrix,
    sources: Vertices,
    targets: Vertices,
) -> None:
    """Fill `distances`. No weight may be negative. `steps`, for one search, sizes the tasks."""
    rows_per_task = 1 + int(_STEPS_PER_TASK / (1 + steps + len(targets) / _ENTRIES_PER_STEP))
    all_targets = len(targets) == edges.n and (targets == np.arange(edges.n)).all()
    searches: dict[int, tuple[Search, int]] = defaultdict(
        lambda: _search_for(edges.n, None if all_targets else targets)
    )
    columns = targets[:0] if all_targets else targets
    by_queue = all_targets and (len(edges.ends) <= _THIN * edges.n or has_unit_weights(edges))

    def search(rows: slice, member: int) -> None:
        starts, block, done = sources[rows], distances[rows], 0
        if by_queue:
            done = _each_by_queue(edges, starts, float(cutoff), block)
        if done < len(starts):
            rest = starts[done:], columns, float(cutoff), block[done:]
            _search_each(edges, *searches[member], *rest)

    with Team(threads if len(sources) > _FEW_TASKS * rows_per_task else 1) as team:
        team.run_slices("sources", len(sources), rows_per_task, search)


def has_unit_weights(edges: Adjacency) -> bool:
    weights = edges.weights
    return len(weights) > 0 and weights[0] == 1 and bool(_all_ones(weights))


def _search_for(n: int, targets: Vertices | None) -> tuple[Search, int]:
    """A search that wants `targets`, and their number. For None, it never runs out of them."""
    search = new_search(n)
    if targets is None:
        return search, 1
    search.wanted[targets] = True
    return search, int(np.count_nonzero(search.wanted))


@borrowing
def _all_ones(weights: Floats) -> bool:
    others = 0
    for edge in range(len(weights)):
        others += weights[edge] != 1
    return others == 0


@borrowing
def _count_steps(
    edges: Adjacency, search: Search, sources: Vertices, cutoff: float, missing: int, most: float
) -> int:
    """The steps of a search from each source, or at least `most` if they are more."""
    total = 0
    for at in range(len(sources)):
        count, steps = explore(edges, search, sources[at : at + 1], cutoff, missing, most - total)
        forget(search, count)
        total += steps
    return total


@borrowing
def _search_each(
    edges: Adjacency,
    search: Search,
    missing: int,
    sources: Vertices,
    targets: Vertices,
    cutoff: float,
    rows: Matrix,
) -> None:
    """Fill a row for each source by Dijkstra's algorithm. Empty `targets` stand for all."""
    for row in range(len(sources)):
        count, _ = explore(edges, search, sources[row : row + 1], cutoff, missing, np.inf)
        if len(targets):
            for column in range(len(targets)):
                rows[row, column] = search.distance[targets[column]]
        else:
            for column in range(rows.shape[1]):
                rows[row, column] = np.inf
            for at in range(count):
                rows[row, search.settled[at]] = search.distance[search.settled[at]]
        forget(search, count)


@kernel
def _all_by_queue(edges: Adjacency, whole: Matrix) -> bool:
    """Fill `whole`, unless the rows that are left seem likely to take too many steps."""
    n = len(whole)
    queue, total = np.empty(4 * n, np.uint32), 0.0
    for source in range(n):
        most = n / _VERTICES_PER_STEP * (source + _FREE_ROWS) * n / (n - source) - total
        total += _by_queue(edges, source, np.inf, most, np.inf, queue, whole[source])
        if total == np.inf:
            return False
    return True


@kernel
def _each_by_queue(edges: Adjacency, sources: Vertices, cutoff: float, rows: Matrix) -> int:
    """Returns the rows done. Once repeats make up half of a search, the heap is quicker."""
    queue = np.empty(2 * (len(edges.first) + _FREE_REPEATS), np.uint32)
    for row in range(len(sources)):
        if (
            _by_queue(edges, sources[row], cutoff, np.inf, _FREE_REPEATS, queue, rows[row])
            == np.inf
        ):
            return row
    return len(sources)


@inlined
def _by_queue(
    edges: Adjacency,
    source: int,
    cutoff: float,
    most: float,
    free_repeats: float,
    queue: Vertices,
    row: Floats,
) -> float:
    """A search with a queue in place of the heap. Returns its steps, or infinity if it gave up.

    A vertex joins the queue again whenever its distance falls, which with unit weights it never
    does. It gives up after `most` steps, with too many such repeats, or if the queue is full.
    """
    first, ends, weights = edges
    for column in range(len(row)):
        row[column] = np.inf
    queue[0], row[source] = source, 0.0
    taken, size, repeated, steps = 0, 1, 0, 0
    while taken < size:
        u, taken = queue[taken], taken + 1
        to_u, steps = row[u], steps + _QUEUE_STEPS + int(np.int64(first[u + 1] - first[u]))
        if steps > most:
            return np.inf
        for edge in range(first[u], first[u + 1]):
            v, through_u = ends[edge], to_u + weights[edge]
            if through_u < row[v] and through_u <= cutoff:
                if row[v] < np.inf:
                    repeated += 1 + int(np.int64(first[v + 1] - first[v]))
                if repeated > free_repeats + size // 2 or size == len(queue):
                    return np.inf
                row[v], queue[size] = through_u, v
                size += 1
    return steps
