"""Blocked Floyd-Warshall (Venkataraman, Sahni and Mukhopadhyaya, 2003) on column strips.

Entry (i, j) is ``strips[j // lanes, i, j % lanes]``, so a strip's rows are contiguous and need
no packing. Each round takes a block of pivots: it closes their diagonal block, and then every
strip can be updated on its own, by a min-plus product.
"""

import math
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.fast.execution.task_queue import TAKEN, finish_task, take_task
from fwbench.algorithms.fast.vectors.number_types import (
    FLOAT64_BITS,
    VECTOR_BYTES,
    VECTOR_REGISTERS,
    number_type_of,
)
from fwbench.algorithms.fast.vectors.rows import (
    Strip,
    any_less,
    infinite_row,
    load,
    relax,
    relax_fused,
    store,
)
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import borrowing, inlined
from fwbench.runtime.progress import report
from fwbench.runtime.team import Team

# A round's rows of one strip fill half of a 32 kB first-level cache.
PIVOTS_PER_ROUND = 64

# Strips hold a multiple of this many rows.
TILE_ROWS = 4

# Row operations between returns to Python: a few hundredths of a second.
_ROWS_PER_SLICE = 30_000_000

Tiles = NDArray[np.uint32]


@inlined
def _tile_of_two(
    strip: Strip, i: int, to_pivots: NDArray[Any], from_pivots: Strip, pivots: int
) -> None:
    """`min_plus` on two rows, which is all that 16 vector registers can hold."""
    best0, best1 = load(strip, i), load(strip, i + 1)
    for k in range(pivots):
        onward = load(from_pivots, k)
        best0 = relax(best0, onward, to_pivots[i, k])
        best1 = relax_fused(best1, onward, to_pivots[i + 1, k])
    store(strip, i, best0)
    store(strip, i + 1, best1)


@inlined
def _tile_of_four(
    strip: Strip, i: int, to_pivots: NDArray[Any], from_pivots: Strip, pivots: int
) -> None:
    """`min_plus` on four rows, for processors with 32 vector registers."""
    best0, best1 = load(strip, i), load(strip, i + 1)
    best2, best3 = load(strip, i + 2), load(strip, i + 3)
    for k in range(pivots):
        onward = load(from_pivots, k)
        best0 = relax(best0, onward, to_pivots[i, k])
        best1 = relax_fused(best1, onward, to_pivots[i + 1, k])
        best2 = relax(best2, onward, to_pivots[i + 2, k])
        best3 = relax_fused(best3, onward, to_pivots[i + 3, k])
    store(strip, i, best0)
    store(strip, i + 1, best1)
    store(strip, i + 2, best2)
    store(strip, i + 3, best3)


@borrowing
def min_plus(strip: Strip, tiles: Tiles, to_pivots: NDArray[Any], from_pivots: Strip) -> None:
    """``strip[i] = min(strip[i], to_pivots[i, k] + from_pivots[k])`` on the rows of each tile."""
    for i in tiles:
        if VECTOR_REGISTERS >= 32:
            _tile_of_four(strip, i, to_pivots, from_pivots, len(from_pivots))
        else:
            for half in (0, 2):
                _tile_of_two(strip, i + half, to_pivots, from_pivots, len(from_pivots))


@inlined
def _fill_strip(strip: Strip, into: Adjacency, start: int, stop: int) -> None:
    """The weight matrix's columns from `start` to `stop`."""
    first, tails, weights = into
    for i in range(len(strip)):
        store(strip, i, infinite_row(strip))
    for j in range(start, stop):
        strip[j, j - start] = 0
        for edge in range(first[j], first[j + 1]):
            strip[tails[edge], j - start] = weights[edge]


@inlined
def _begin_round(
    strips: NDArray[Any], start: int, stop: int, to_pivots: NDArray[Any], tiles: Tiles, cap: Any
) -> None:
    """Close the pivots' block, copy their columns, and list the tiles that reach a pivot."""
    lanes = strips.shape[2]
    holders = range(start // lanes, (stop - 1) // lanes + 1)
    for k in range(start, stop):
        to_k = strips[k // lanes, :, k % lanes]
        for holder in holders:
            strip = strips[holder]
            onward = load(strip, k)
            for i in range(start, stop):
                store(strip, i, relax(load(strip, i), onward, to_k[i]))

    found = 0
    for place in range(0, len(to_pivots), TILE_ROWS):
        # The pivots' own rows go first: the other rows are computed from them.
        tile, reaches = (start + place) % len(to_pivots), False
        for holder in holders:
            left, right = max(start, holder * lanes), min(stop, (holder + 1) * lanes)
            for i in range(tile, tile + TILE_ROWS):
                source, target = strips[holder, i, left % lanes :], to_pivots[i, left - start :]
                for k in range(right - left):
                    target[k] = source[k]
                    reaches |= source[k] != cap
        tiles[1 + found] = tile
        found += reaches
    tiles[0] = found


@borrowing
def _run_tasks(
    strips: NDArray[Any],
    into: Adjacency,
    size: int,
    to_pivots: NDArray[Any],
    tiles: Tiles,
    cap: Any,
    queue: NDArray[np.int64],
    last: int,
) -> None:
    """Take tasks until `last`, for one slice of time, or until the wait for one gets long.

    Stage 0 fills the strips and each later one is a round. A stage has one opening task, and then
    a task for each strip.
    """
    count, _, lanes = strips.shape
    for _ in range(1 + _ROWS_PER_SLICE // (size * PIVOTS_PER_ROUND)):
        task = take_task(queue, count + 1, last)
        if task < 0:
            return
        stage, index = task // (count + 1), task % (count + 1) - 1
        start, stop = (stage - 1) * PIVOTS_PER_ROUND, min(stage * PIVOTS_PER_ROUND, size)
        if stage == 0:
            if index >= 0:
                _fill_strip(strips[index], into, index * lanes, min((index + 1) * lanes, size))
        elif index < 0:
            _begin_round(strips, start, stop, to_pivots, tiles, cap)
        else:
            strip, reached = strips[index], False
            for k in range(start, stop):
                reached |= any_less(load(strip, k), infinite_row(strip))
            if reached:
                min_plus(strip, tiles[1 : 1 + tiles[0]], to_pivots, strip[start:stop])
        finish_task(queue)


def blocked_floyd_warshall(into: Adjacency, size: int, height: int, team: Team) -> NDArray[Any]:
    """All distances among the vertices below `size`, given the edges into each of them.

    The strips have the weights' type and at least `height` rows, infinite from `size` on.
    """
    dtype = into.weights.dtype
    # Only AVX-512 has a minimum of 64-bit integers.
    if dtype == np.float64 and VECTOR_BYTES == 64 and into.weights.min(initial=0) >= 0:
        into = into.with_weights(into.weights.view(FLOAT64_BITS.dtype))
    number = number_type_of(into.weights.dtype)
    count = math.ceil(size / number.lanes)
    strips = number.empty(count, math.ceil(height / TILE_ROWS) * TILE_ROWS, number.lanes)
    to_pivots = number.empty(math.ceil(size / TILE_ROWS) * TILE_ROWS, PIVOTS_PER_ROUND)
    # The number of tiles in use, and then their first rows.
    tiles = np.empty(2 + len(to_pivots) // TILE_ROWS, np.uint32)
    rounds = math.ceil(size / PIVOTS_PER_ROUND)
    queue, last = np.zeros(2, np.int64), (count + 1) * (1 + rounds)

    def work(_: int, member: int) -> None:
        while (before := queue[TAKEN]) < last and not team.stopped:
            if member == 0:
                report("dense core", before / last)
            _run_tasks(strips, into, size, to_pivots, tiles, number.infinity, queue, last)
            if queue[TAKEN] == before:
                # The thread that holds up the stage may be waiting for this core.
                time.sleep(1e-5)

    team.run(min(team.threads, count), work)
    return strips.view(dtype)
