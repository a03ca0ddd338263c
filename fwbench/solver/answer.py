"""Answering a query: one plan, and then its rows, all at once or in blocks."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import BlockSolver, Matrix
from fwbench.algorithms.registry import find_method
from fwbench.algorithms.routines.negative import guard
from fwbench.errors import InputError
from fwbench.resources import require_memory
from fwbench.solver.entries import store
from fwbench.solver.feedback import progress_within
from fwbench.solver.query import FLOAT64, Query
from fwbench.solver.through import with_empty_paths, without_through_paths

# The size of a block in float64. Larger ones are hardly faster, and a caller's loop holds two.
BLOCK_BYTES = 2**27
# A vector of sources costs about as much as one source.
_FEWEST_ROWS = 16


def answer_at_once(query: Query) -> NDArray[Any]:
    """All of the query's entries, in one array."""
    height, width = query.shape
    _require_room(query, height, width)
    solve_block = planned(query)
    if query.dtype == FLOAT64:
        return _entries(query, 0, solve_block(0, height))
    out = np.empty((height, width), query.dtype)
    # The float64 rows in flight must not undo what the narrow type saves.
    block_bytes = min(BLOCK_BYTES, max(BLOCK_BYTES // 16, out.nbytes // 4))
    for start, stop in _row_ranges(query, block_bytes):
        with progress_within(start, stop, height):
            store(query, start, solve_block(start, stop), out[start:stop])
    return out


def answer_in_blocks(query: Query, block_bytes: int = 0) -> Iterator[tuple[int, NDArray[Any]]]:
    """Each block's first row, and its entries."""
    height, width = query.shape
    ranges = _row_ranges(query, block_bytes or BLOCK_BYTES)
    _require_room(query, ranges[0][1] if ranges else 0, width)
    solve_block = planned(query)
    for start, stop in ranges:
        with progress_within(start, stop, height):
            entries = _entries(query, start, solve_block(start, stop))
        yield start, entries
        # A caller that lets go of it too never holds two blocks.
        del entries


def planned(query: Query) -> BlockSolver:
    """What gives the query's rows in float64, before the cutoff and the dtype are applied."""
    method = find_method(query.method)
    algorithm = method.load()
    if reason := method.refusal(query.graph):
        raise InputError(reason)
    if 0 in query.shape:
        return lambda start, stop: np.empty((stop - start, query.shape[1]))
    graph, part = without_through_paths(query)
    if not method.solves_parts:
        purpose = f"solving {graph.n:,} vertices with {method.name}, which finds every distance,"
        require_memory(method.memory(graph.n), purpose)

    guarded = guard(graph)
    if algorithm.block_solver is None:
        whole = algorithm.distances(guarded.graph, query.threads)
        solve_block: BlockSolver = partial(part.block_of, whole)
    else:
        solve_block = algorithm.block_solver(guarded, part, query.threads)
    if graph is query.graph:
        return solve_block
    return partial(with_empty_paths, solve_block, *query.vertices)


def _row_ranges(query: Query, block_bytes: int) -> list[tuple[int, int]]:
    """The sources, cut into ranges whose float64 rows take about `block_bytes`."""
    height, width = query.shape
    step = max(1, block_bytes // (8 * _FEWEST_ROWS * max(1, width))) * _FEWEST_ROWS
    return [(start, min(start + step, height)) for start in range(0, height, step)]


def _entries(query: Query, start: int, distances: Matrix) -> NDArray[Any]:
    """The rows from `start` as the caller gets them. Rows of float64 are changed in place."""
    narrow = query.dtype != FLOAT64
    out = np.empty(distances.shape, query.dtype) if narrow else distances
    if narrow or query.part.cutoff < np.inf:
        store(query, start, distances, out)
    return out


def _require_room(query: Query, height: int, width: int) -> None:
    """Refuse an array of this shape, in the query's dtype, if it would not fit in memory."""
    needed, n = height * width * query.dtype.itemsize, query.graph.n
    # Even writing the message would show in the time of a small solve.
    if needed > 2**20:
        what = f"{n:,} vertices" if height == width == n else f"{height:,} x {width:,} distances"
        advice = "choose fewer sources or targets or a smaller dtype, or use solve_blocks"
        require_memory(needed, f"solving {what}", advice)
