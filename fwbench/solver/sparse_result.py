"""The distances within a cutoff, as compressed sparse rows."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.fast.direct.within import Rows
from fwbench.resources import fits_in_memory, require_memory
from fwbench.runtime.compiled import borrowing
from fwbench.runtime.team import Team
from fwbench.solver.query import Query
from fwbench.solver.within import Within

if TYPE_CHECKING:
    import pandas as pd

_ENTRY_BYTES, _ENTRIES_PER_TASK = 12, 2**20
_ADVICE = "lower the cutoff or choose fewer sources; the command 'solve --long' writes any size"


class SparseResult:
    """What `fwbench.solve_within` returns. Its ``len`` is the number of pairs that it holds.

    Attributes
    ----------
    sources : list
        The labels of the rows.
    targets : list
        The labels of the columns.
    cutoff : float
    graph : Graph
        The graph as it was understood; its ``notes`` say what was merged or assumed.
    """

    def __init__(self, _query: Query) -> None:
        self.graph, self.cutoff, self._query = _query.graph, _query.part.cutoff, _query
        within = Within(_query)
        # A sample may be far off, so only an answer that is clearly too large is refused at once.
        expected = within.expected_entries
        require_memory(
            _ENTRY_BYTES * expected // 2, f"even half of about {expected:,} distances", _ADVICE
        )
        self._starts, self._rows_done = np.zeros(_query.shape[0] + 1, np.int64), 0
        self._columns, self._distances = np.empty(0, np.int32), np.empty(0)
        self._expected, order = expected + expected // 8, None
        # Putting rows in order takes room, and the sample may be too low.
        if fits_in_memory(4 * _ENTRY_BYTES * expected):
            order = within.pass_rows_in_any_order(self._append)
        else:
            within.pass_rows(self._append)
        if order is None:
            self._resize(len(self))
        else:
            self._put_in_order(order)

    def __len__(self) -> int:
        return int(self._starts[self._rows_done])

    def __repr__(self) -> str:
        height, width = self._query.shape
        return f"<SparseResult: {len(self):,} of {height:,} x {width:,} within {self.cutoff:g}>"

    @property
    def sources(self) -> list[Any]:
        return self._query.labels_of(0)

    @property
    def targets(self) -> list[Any]:
        return self._query.labels_of(1)

    def to_sparse(self) -> Any:
        """A ``scipy.sparse.csr_array`` with a row for each source and a column for each target.

        A stored zero is a distance, such as a source's own. The array shares its memory with this
        result, so ``copy()`` it before you change it.
        """
        from scipy.sparse import csr_array

        starts = self._starts.astype(np.int32 if len(self) < 2**31 else np.int64)
        return csr_array((self._distances, self._columns, starts), shape=self._query.shape)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each pair, with the columns "from", "to" and "distance"."""
        import pandas as pd

        require_memory(24 * len(self), f"a table of {len(self):,} distances", "use to_sparse")
        sources, targets = (pd.Index(n, tupleize_cols=False) for n in (self.sources, self.targets))
        ends = {"from": sources.repeat(np.diff(self._starts)), "to": targets.take(self._columns)}
        return pd.DataFrame(ends | {"distance": self._distances.copy()}, copy=False)

    def _append(self, rows: Rows) -> None:
        start, stop = len(self), len(self) + len(rows.columns)
        if stop > len(self._columns):
            self._resize(max(stop + stop // 8, self._expected))
        self._columns[start:stop], self._distances[start:stop] = rows.columns, rows.distances
        first, self._rows_done = self._rows_done + 1, self._rows_done + len(rows.lengths)
        self._starts[first : self._rows_done + 1] = start + rows.lengths.cumsum()

    def _resize(self, entries: int) -> None:
        """In place, which spares a second copy of a large array."""
        more = _ENTRY_BYTES * (entries - len(self._columns))
        require_memory(more, f"going on after {len(self):,} distances", _ADVICE)
        if len(self._columns) == 0:
            # Unlike `resize`, this writes no zeros.
            self._columns, self._distances = np.empty(entries, np.int32), np.empty(entries)
        for array in (self._columns, self._distances):
            array.resize(entries, refcheck=False)

    def _put_in_order(self, order: NDArray[np.intp]) -> None:
        """Move each row to its place in `order`, one array at a time to spare memory."""
        entries, old_starts = len(self), self._starts
        require_memory(8 * entries, f"sorting {entries:,} distances", _ADVICE)
        self._starts = np.zeros_like(old_starts)
        self._starts[order + 1] = np.diff(old_starts)
        new_starts = self._starts.cumsum(out=self._starts)[order]
        rows_per_task = 1 + _ENTRIES_PER_TASK * len(order) // (1 + entries)

        def moved(old: NDArray[Any]) -> NDArray[Any]:
            def move(rows: slice, _: int) -> None:
                _move_rows(old, old_starts[rows.start :], new, new_starts[rows])

            new = np.empty(entries, old.dtype)
            with Team(self._query.threads) as team:
                team.run_slices("sorting rows", len(order), rows_per_task, move)
            return new

        self._distances = moved(self._distances)
        self._columns = moved(self._columns)


@borrowing
def _move_rows(
    old: NDArray[Any], starts: NDArray[np.int64], new: NDArray[Any], places: NDArray[np.int64]
) -> None:
    for row in range(len(places)):
        source, target = old[starts[row] : starts[row + 1]], new[places[row] :]
        for at in range(len(source)):
            target[at] = source[at]
