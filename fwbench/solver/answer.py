"""Answering a query: one plan, and then its rows, all at once or in blocks."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Algorithm, Matrix, Part, Rows
from fwbench.algorithms.registry import find_method
from fwbench.algorithms.routines.negative import solve_guarded
from fwbench.errors import InputError, TooLargeError
from fwbench.resources import require_memory
from fwbench.solver.entries import store
from fwbench.solver.feedback import progress_within
from fwbench.solver.query import FLOAT64, Query
from fwbench.solver.through import without_through_paths

# Of float64. Larger blocks are hardly faster, and a caller's loop holds two at a time.
BLOCK_BYTES = 2**27
# A vector of sources costs about as much as one source.
_FEWEST_ROWS = 16


def whole_answer(query: Query) -> NDArray[Any]:
    height, width = query.shape
    _require_room(query, height, width)
    rows = planned(query)
    if query.dtype == FLOAT64:
        return _entries(query, 0, rows(0, height))
    out = np.empty((height, width), query.dtype)
    # The float64 rows in flight must not undo what the narrow type saves.
    for start, stop in spans(query, min(BLOCK_BYTES, max(BLOCK_BYTES // 16, out.nbytes // 4))):
        with progress_within(start, stop, height):
            store(query, start, rows(start, stop), out[start:stop])
    return out


def answer_in_blocks(query: Query) -> Iterator[tuple[int, NDArray[Any]]]:
    """Each block's first row, and its entries."""
    ranges = spans(query, BLOCK_BYTES)
    _require_room(query, ranges[0][1] if ranges else 0, query.shape[1])
    rows = planned(query)
    for start, stop in ranges:
        with progress_within(start, stop, query.shape[0]):
            entries = _entries(query, start, rows(start, stop))
        yield start, entries
        # A caller that lets go of it too never holds two blocks.
        del entries


def spans(query: Query, size: int) -> list[tuple[int, int]]:
    """The sources, cut into ranges whose float64 rows take about `size` bytes."""
    height, width = query.shape
    step = max(1, size // (8 * _FEWEST_ROWS * max(1, width))) * _FEWEST_ROWS
    return [(start, min(start + step, height)) for start in range(0, height, step)]


def planned(query: Query) -> Rows:
    """The query's rows in float64. Distances beyond its cutoff are any values above it."""
    algorithm = _loaded(query.method)
    if reason := find_method(query.method).refusal(query.graph):
        raise InputError(reason)
    if 0 in (shape := query.shape):
        return lambda start, stop: np.empty((stop - start, shape[1]))
    split = without_through_paths(query)
    if algorithm.in_parts is None:
        rows = _slices_of_everything(algorithm, split)
    else:
        part = Part(split.sources, split.targets, max(query.cutoff, 0.0))
        rows = algorithm.in_parts(split.graph, part, query.threads)
    if split is query:
        return rows
    sources, targets = query.source_vertices, query.target_vertices

    def with_empty_paths(start: int, stop: int) -> Matrix:
        distances = rows(start, stop)
        distances[sources[start:stop, None] == targets] = 0
        return distances

    return with_empty_paths


@cache
def _loaded(method: str) -> Algorithm:
    return find_method(method).load()


def _entries(query: Query, start: int, distances: Matrix) -> NDArray[Any]:
    narrow = query.dtype != FLOAT64
    out = np.empty(distances.shape, query.dtype) if narrow else distances
    if narrow or query.cutoff < np.inf:
        store(query, start, distances, out)
    return out


def _require_room(query: Query, height: int, width: int) -> None:
    if (needed := height * width * query.dtype.itemsize) < 2**20:
        return
    n = query.graph.n
    what = f"{n:,} vertices" if height == width == n else f"{height:,} x {width:,} distances"
    try:
        require_memory(needed, f"solving {what}")
    except TooLargeError as error:
        raise TooLargeError(
            f"{error}; choose fewer sources or targets or a smaller dtype, or use solve_blocks"
        ) from None


def _slices_of_everything(algorithm: Algorithm, query: Query) -> Rows:
    graph, threads, method = query.graph, query.threads, query.method
    purpose = f"solving {graph.n:,} vertices with {method}, which finds every distance,"
    require_memory(find_method(method).memory(graph.n), purpose)
    if algorithm.self_contained:
        whole = algorithm.distances(graph, threads)
    else:
        whole = solve_guarded(graph, lambda safe, _: algorithm.distances(safe, threads))

    def rows(start: int, stop: int) -> Matrix:
        if query.sources is None and query.targets is None and stop - start == graph.n:
            return np.require(whole, requirements=["C", "W"])
        return whole[np.ix_(query.source_vertices[start:stop], query.target_vertices)]

    return rows
