"""The route to a sparse answer: searches that touch only what they reach.

Each source has a search of its own, or shares one with its strip: see regions.py.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Vertices
from fwbench.algorithms.fast.dijkstra import Search, explore, forget, new_search
from fwbench.algorithms.fast.direct.regions import LANES, Region, new_region, solve_region
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.algorithms.routines.numbers import lowest_bit
from fwbench.runtime.compiled import borrowing, inlined

# A call of the kernel ends after this many entries, which stay in the cache, or this many steps.
_ENTRIES_PER_CALL, _STEPS_PER_CALL = 2**15, 10**7


class Rows(NamedTuple):
    """Some rows of a sparse answer. Within each, the columns rise."""

    lengths: NDArray[np.int64]
    columns: NDArray[np.int32]
    distances: Floats


class Columns(NamedTuple):
    """The columns of each vertex, as a linked list that ends with -1: targets may repeat."""

    targets: Vertices
    first: NDArray[np.int32]
    following: NDArray[np.int32]


def columns_for(n: int, targets: Vertices) -> Columns:
    columns = Columns(targets, np.full(n, -1, np.int32), np.empty(len(targets), np.int32))
    _link(columns)
    return columns


class _Sorter(NamedTuple):
    """A bit for each column, a bit for each word of those, and the columns that they gave."""

    marks: NDArray[np.uint64]
    marked_words: NDArray[np.uint64]
    found: Vertices
    # Each one's row in a region.
    rows: Vertices


class Searcher:
    """One thread's working memory."""

    def __init__(self, edges: Adjacency, columns: Columns, cutoff: float, by_strips: bool) -> None:
        search, width = new_search(edges.n), len(columns.targets)
        search.wanted[columns.targets] = True
        marks, marked_words = (np.zeros(width // bits + 1, np.uint64) for bits in (64, 64 * 64))
        sorter = _Sorter(marks, marked_words, *np.empty((2, width), np.uint32))
        self._region = new_region(edges, cutoff) if by_strips else None
        # One entry more is written than is kept.
        room = _ENTRIES_PER_CALL + max(width, self._region.strip.size if self._region else 0) + 1
        self._out = Rows(np.empty(room, np.int64), np.empty(room, np.int32), np.empty(room))
        self._fixed = edges, cutoff, search, columns, sorter, self._out
        self._wanted, self.steps = int(search.wanted.sum()), 0

    def rows(self, starts: Vertices) -> Iterator[Rows]:
        """A row for each row of `starts`, which holds the vertices that are at distance zero."""
        while len(starts):
            some, done = starts[:_ENTRIES_PER_CALL], 0
            if self._region:
                done, entries, steps = _sweep_rows(*self._fixed, self._region, some)
                some, self.steps = some[:LANES], self.steps + steps
            if done == 0:
                done, entries, steps = _search_rows(*self._fixed, self._wanted, some)
                self.steps += steps
            starts, (lengths, columns, distances) = starts[done:], self._out
            yield Rows(lengths[:done].copy(), columns[:entries].copy(), distances[:entries].copy())


@borrowing
def _link(columns: Columns) -> None:
    for column, v in enumerate(columns.targets):
        columns.following[column], columns.first[v] = columns.first[v], column


@inlined
def _mark(bits: NDArray[np.uint64], place: int) -> None:
    bits[np.uint64(place) >> np.uint64(6)] |= np.uint64(1) << np.uint64(place & 63)


@inlined
def _take_lowest(bits: NDArray[np.uint64], word: int) -> int:
    """Clear the lowest bit of this word, and return its place among all."""
    at = np.uint64(word)
    place = 64 * word + lowest_bit(bits[at])
    bits[at] &= bits[at] - np.uint64(1)
    return place


@inlined
def _sort_columns(reached: Vertices, columns: Columns, sorter: _Sorter) -> int:
    """List the columns of these vertices in `sorter.found`, rising. Returns their number."""
    marks, marked_words, found, _ = sorter
    for v in reached:
        column = columns.first[v]
        while column >= 0:
            _mark(marks, column)
            _mark(marked_words, column >> 6)
            column = columns.following[np.uint32(column)]
    count = 0
    for group in range(len(marked_words)):
        while marked_words[group]:
            word = _take_lowest(marked_words, group)
            while marks[np.uint64(word)]:
                found[np.uint64(count)] = _take_lowest(marks, word)
                count += 1
    return count


@borrowing
def _search_rows(
    edges: Adjacency,
    cutoff: float,
    search: Search,
    columns: Columns,
    sorter: _Sorter,
    out: Rows,
    wanted: int,
    starts: Vertices,
) -> tuple[int, int, int]:
    """A search for each row. Returns the rows done, their entries and their steps."""
    row = entries = steps = 0
    while row < len(starts) and entries < _ENTRIES_PER_CALL and steps < _STEPS_PER_CALL:
        count, taken = explore(edges, search, starts[row], cutoff, wanted, np.inf)
        length = out.lengths[row] = _sort_columns(search.settled[:count], columns, sorter)
        for column in sorter.found[:length]:
            out.columns[np.uint64(entries)] = column
            out.distances[np.uint64(entries)] = search.distance[columns.targets[column]]
            entries += 1
        forget(search, count)
        row, steps = row + 1, steps + taken
    return row, entries, steps


@borrowing
def _sweep_rows(
    edges: Adjacency,
    cutoff: float,
    search: Search,
    columns: Columns,
    sorter: _Sorter,
    out: Rows,
    region: Region,
    starts: Vertices,
) -> tuple[int, int, int]:
    """As `_search_rows`, a strip at a time. It stops at a strip whose region is too large."""
    row, entries, steps = 0, np.uint64(0), 0
    while row < len(starts) and entries < _ENTRIES_PER_CALL and steps < _STEPS_PER_CALL:
        in_strip = starts[row : row + LANES]
        taken, count = solve_region(edges, cutoff, search, region, in_strip)
        found = sorter.found[: _sort_columns(search.settled[:count], columns, sorter)]
        steps += taken + len(found) * LANES // 4
        if count == 0 or len(found) > len(region.strip):
            break
        for at in range(len(found)):
            sorter.rows[at] = region.row_of[columns.targets[found[at]]]
        for lane in range(np.uint64(len(in_strip))):
            before = entries
            for at in range(np.uint64(len(found))):
                # Writing first and counting after needs no branch.
                distance = region.strip[sorter.rows[at], lane]
                out.columns[entries], out.distances[entries] = found[at], distance
                entries += np.uint64(distance < region.beyond)
            out.lengths[row] = entries - before
            row += 1
    return row, int(np.int64(entries)), steps
