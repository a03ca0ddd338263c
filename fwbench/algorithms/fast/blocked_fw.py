"""Blocked Floyd-Warshall (Venkataraman, Sahni and Mukhopadhyaya, 2003) on column strips.

Entry (i, j) is ``strips[j // lanes, i, j % lanes]``, so a strip's rows are contiguous and need
no packing. Each round takes a block of pivots: it closes their diagonal block, and then every
strip can be updated on its own, as two min-plus products.
"""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.adjacency import Adjacency
from fwbench.algorithms.compiled import inlined, kernel
from fwbench.algorithms.fast.number_types import VECTOR_REGISTERS, NumberType
from fwbench.algorithms.fast.rows import Strip, any_less, infinite_row, load, relax, store
from fwbench.algorithms.fast.team import Team
from fwbench.algorithms.progress import report

# A round's rows of one strip fill half of a 32 kB first-level cache.
PIVOTS_PER_ROUND = 64

# Strips hold a multiple of this many rows.
TILE_ROWS = 4

# Row operations in a task: enough to dwarf its dispatch, few enough to answer Ctrl-C.
_TASK_SIZE = 200_000


@inlined
def _tile_of_two(
    strip: Strip, i: int, to_pivots: NDArray[Any], from_pivots: Strip, pivots: int
) -> None:
    best0, best1 = load(strip, i), load(strip, i + 1)
    for k in range(pivots):
        onward = load(from_pivots, k)
        best0 = relax(best0, onward, to_pivots[i, k])
        best1 = relax(best1, onward, to_pivots[i + 1, k])
    store(strip, i, best0)
    store(strip, i + 1, best1)


@inlined
def _tile_of_four(
    strip: Strip, i: int, to_pivots: NDArray[Any], from_pivots: Strip, pivots: int
) -> None:
    best0, best1 = load(strip, i), load(strip, i + 1)
    best2, best3 = load(strip, i + 2), load(strip, i + 3)
    for k in range(pivots):
        onward = load(from_pivots, k)
        best0 = relax(best0, onward, to_pivots[i, k])
        best1 = relax(best1, onward, to_pivots[i + 1, k])
        best2 = relax(best2, onward, to_pivots[i + 2, k])
        best3 = relax(best3, onward, to_pivots[i + 3, k])
    store(strip, i, best0)
    store(strip, i + 1, best1)
    store(strip, i + 2, best2)
    store(strip, i + 3, best3)


@kernel
def min_plus(
    strip: Strip, tiles: NDArray[np.uint32], to_pivots: NDArray[Any], from_pivots: Strip
) -> None:
    """``strip[i] = min(strip[i], to_pivots[i, k] + from_pivots[k])`` on the rows of each tile."""
    for i in tiles:
        if VECTOR_REGISTERS >= 32:
            _tile_of_four(strip, i, to_pivots, from_pivots, len(from_pivots))
        else:
            for half in (0, 2):
                _tile_of_two(strip, i + half, to_pivots, from_pivots, len(from_pivots))


@kernel
def _begin_round(
    strips: NDArray[Any], start: int, stop: int, to_pivots: NDArray[Any], cap: Any
) -> NDArray[np.uint32]:
    """Close the pivots' block and copy their columns. Returns the tiles that reach a pivot."""
    lanes = strips.shape[2]
    holders = range(start // lanes, (stop - 1) // lanes + 1)
    for k in range(start, stop):
        to_k = strips[k // lanes, :, k % lanes]
        for holder in holders:
            strip = strips[holder]
            onward = load(strip, k)
            for i in range(start, stop):
                store(strip, i, relax(load(strip, i), onward, to_k[i]))

    tiles, found = np.empty(len(to_pivots) // TILE_ROWS, np.uint32), 0
    for tile in range(0, len(to_pivots), TILE_ROWS):
        reaches = False
        for holder in holders:
            left, right = max(start, holder * lanes), min(stop, (holder + 1) * lanes)
            for i in range(tile, tile + TILE_ROWS):
                source, target = strips[holder, i, left % lanes :], to_pivots[i, left - start :]
                for k in range(right - left):
                    target[k] = source[k]
                    reaches |= source[k] != cap
        tiles[found] = tile
        found += reaches
    return tiles[:found]


@kernel
def _update_strips(
    strips: NDArray[Any], start: int, stop: int, to_pivots: NDArray[Any], tiles: NDArray[np.uint32]
) -> None:
    own = np.searchsorted(tiles, start), np.searchsorted(tiles, stop)
    for index in range(len(strips)):
        strip = strips[index]
        reached = False
        for k in range(start, stop):
            reached |= any_less(load(strip, k), infinite_row(strip))
        if reached:
            # The pivots' own rows go first: the other rows are computed from them.
            for part in (tiles[own[0] : own[1]], tiles[: own[0]], tiles[own[1] :]):
                min_plus(strip, part, to_pivots, strip[start:stop])


@kernel
def _fill_strips(strips: NDArray[Any], into: Adjacency, size: int, index: int) -> None:
    first, tails, weights = into
    strip, lanes = strips[index], strips.shape[2]
    for i in range(len(strip)):
        store(strip, i, infinite_row(strip))
    for j in range(index * lanes, min((index + 1) * lanes, size)):
        column = strip[:, j % lanes]
        column[j] = 0
        for edge in range(first[j], first[j + 1]):
            column[tails[edge]] = weights[edge]


def close(into: Adjacency, size: int, height: int, number: NumberType, team: Team) -> NDArray[Any]:
    """All distances among the vertices below `size`, given the edges into each of them.

    The strips get at least `height` rows; those from `size` on are infinite.
    """
    count = -(-size // number.lanes)
    strips = number.empty(count, height + -height % TILE_ROWS, number.lanes)
    team.run(count, lambda index, _: _fill_strips(strips, into, size, index))

    to_pivots = number.empty(size + -size % TILE_ROWS, PIVOTS_PER_ROUND)
    share = -(-count // team.threads)
    group = max(1, min(share, _TASK_SIZE // (size * PIVOTS_PER_ROUND)))

    def update(start: int, stop: int, tiles: NDArray[np.uint32], task: int, _: int) -> None:
        _update_strips(strips[task * group : (task + 1) * group], start, stop, to_pivots, tiles)

    for start in range(0, size, PIVOTS_PER_ROUND):
        report("dense core", start / size)
        stop = min(start + PIVOTS_PER_ROUND, size)
        tiles = _begin_round(strips, start, stop, to_pivots, number.infinity)
        team.run(-(-count // group), partial(update, start, stop, tiles))
    return strips
