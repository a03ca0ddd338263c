"""The route to a sparse answer: a search from each source, which touches only what it reaches."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Vertices
from fwbench.algorithms.fast.dijkstra import Search, explore, forget, new_search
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


class Searcher:
    """One thread's working memory."""

    def __init__(self, edges: Adjacency, columns: Columns, cutoff: float) -> None:
        self._edges, self._columns, self._cutoff = edges, columns, cutoff
        self._search = new_search(edges.n)
        self._search.wanted[columns.targets] = True
        self._wanted, width = int(self._search.wanted.sum()), len(columns.targets)
        self._marks = np.zeros(width // 64 + 1, np.uint64), np.zeros(width // 4096 + 1, np.uint64)
        room = _ENTRIES_PER_CALL + width
        self._out = Rows(np.empty(room, np.int64), np.empty(room, np.int32), np.empty(room))
        self.steps = 0

    def rows(self, starts: NDArray[np.uint32]) -> Iterator[Rows]:
        """A row for each row of `starts`, which holds the vertices that are at distance zero."""
        fixed = self._edges, self._search, self._wanted, self._cutoff, self._columns, *self._marks
        while len(starts):
            done, entries, steps = _search_rows(*fixed, starts[:_ENTRIES_PER_CALL], self._out)
            starts, self.steps = starts[done:], self.steps + steps
            lengths, columns, distances = self._out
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


@borrowing
def _search_rows(
    edges: Adjacency,
    search: Search,
    wanted: int,
    cutoff: float,
    columns: Columns,
    marks: NDArray[np.uint64],
    marked_words: NDArray[np.uint64],
    starts: NDArray[Any],
    out: Rows,
) -> tuple[int, int, int]:
    """Returns the rows done, their entries and their steps. Two levels of bits sort the columns."""
    row = entries = steps = 0
    while row < len(starts) and entries < _ENTRIES_PER_CALL and steps < _STEPS_PER_CALL:
        count, taken = explore(edges, search, starts[row], cutoff, wanted, np.inf)
        for at in range(count):
            column = columns.first[search.settled[at]]
            while column >= 0:
                _mark(marks, column)
                _mark(marked_words, column >> 6)
                column = columns.following[np.uint32(column)]
        before = entries
        for group in range(len(marked_words)):
            while marked_words[group]:
                word = _take_lowest(marked_words, group)
                while marks[np.uint64(word)]:
                    place = np.uint64(_take_lowest(marks, word))
                    out.columns[np.uint64(entries)] = place
                    out.distances[np.uint64(entries)] = search.distance[columns.targets[place]]
                    entries += 1
        forget(search, count)
        out.lengths[row] = entries - before
        row, steps = row + 1, steps + taken
    return row, entries, steps
