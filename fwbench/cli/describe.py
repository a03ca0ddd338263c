"""Graphs and solutions as text for a terminal."""

from typing import TYPE_CHECKING

import numpy as np

from fwbench.errors import Doubt
from fwbench.graphs.graph import Graph
from fwbench.solver.query import Query, checked_query

if TYPE_CHECKING:
    from fwbench.algorithms.fast.direct.within import Rows
    from fwbench.solver.result import Result

# Up to this many rows and columns, the matrix itself is printed.
SMALL = 16

_ENTRIES_AT_ONCE = 250_000


def what_was_read(name: str, graph: Graph) -> str:
    kind = "directed" if graph.directed else "undirected"
    source = "standard input" if name == "-" else name
    first = f"read {source}: {graph.n:,} vertices, {graph.edge_count:,} edges, {kind}"
    return "\n  ".join([first, *(note for note in graph.notes if not isinstance(note, Doubt))])


class Summary:
    """Figures over the pairs of a source and another vertex as target, gathered block by block."""

    def __init__(self, query: Query) -> None:
        self._query, self._rows_done, self.seconds = query, 0, 0.0
        self._reachable, self._total, self._longest = 0, 0.0, -np.inf
        self._sources, self._targets = query.vertices
        same = np.bincount(self._targets, minlength=query.graph.n)[self._sources].sum()
        self._pairs = len(self._sources) * len(self._targets) - int(same)

    def add(self, block: "Result", seconds: float) -> None:
        step = 1 + _ENTRIES_AT_ONCE // max(len(self._targets), 1)
        for start in range(0, len(block.distances), step):
            rows = block.distances[start : start + step]
            distinct = self._next_sources(len(rows))[:, None] != self._targets
            self._count(rows[distinct & (rows != block.no_path)])
        self.seconds += seconds

    def add_sparse(self, rows: "Rows") -> None:
        sources = self._next_sources(len(rows.lengths)).repeat(rows.lengths)
        self._count(rows.distances[sources != self._targets[rows.columns]])

    def _next_sources(self, count: int) -> np.ndarray:
        self._rows_done += count
        return self._sources[self._rows_done - count : self._rows_done]

    def _count(self, values: np.ndarray) -> None:
        if len(values):
            self._reachable += len(values)
            self._total += values.sum(dtype=np.float64)
            self._longest = max(self._longest, _as_written(values.max()))

    def __str__(self) -> str:
        query, pairs, reachable = self._query, self._pairs, self._reachable
        all_pairs, cutoff, lines = query.part.all_pairs, query.part.cutoff, {}
        if not all_pairs:
            lines["part"] = "{:,} sources x {:,} targets".format(*query.shape)
        counted = f"{reachable:,} of {pairs:,}"
        if reachable:
            counted += f" ({np.floor(1e4 * reachable / pairs) / 100:g}%)"
        if cutoff < np.inf:
            counted += f" within the cutoff of {_rounded(cutoff)}"
        lines["reachable pairs"] = counted
        if reachable:
            name = "diameter" if all_pairs and cutoff == np.inf else "longest distance"
            lines[name] = _rounded(self._longest)
            if reachable < pairs:
                lines[name] += " among reachable pairs"
            lines["mean distance"] = f"{self._total / reachable:.6g}"
        if query.dtype.kind != "f" and reachable < pairs:
            lines["no path"] = f"{query.no_path} in a .npy of {query.dtype}"
        lines["time"] = f"{self.seconds:.3g} s with {query.method}, loading its kernels included"
        return "\n".join(f"{name:<17}{value}" for name, value in lines.items())


def matrix(result: "Result", unreachable: str) -> str:
    """A small result as a table, with `unreachable` where there is no path."""

    def cell(entry: np.number) -> str:
        return unreachable if entry == result.no_path else _rounded(_as_written(entry))

    rows = [["", *map(_printable, result.targets)]] + [
        [_printable(label), *map(cell, row)]
        for label, row in zip(result.sources, result.distances, strict=True)
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


def path(query: Query, u: str, v: str) -> str:
    """A shortest path, by a solve of its own: the blocks are gone, and may have lacked it."""
    from fwbench.solver.solve import blocks

    pair = checked_query(query.graph, "fast", query.threads, u, v, cutoff=query.part.cutoff)
    [result] = blocks(pair._replace(no_through=query.no_through), progress=False)
    if (length := result.distance(u, v)) == np.inf:
        within = " within the cutoff" if query.part.cutoff < np.inf else ""
        return f"no path from {_printable(u)} to {_printable(v)}{within}"
    return f"path of length {_rounded(length)}: {' -> '.join(map(_printable, result.path(u, v)))}"


def _as_written(entry: np.number) -> float:
    """A float32's own digits: 0.1, not 0.10000000149."""
    return float(str(entry))


def _rounded(value: float) -> str:
    """An integer in full, and any other number to ten digits."""
    return repr(float(value)).removesuffix(".0") if float(value).is_integer() else f"{value:.10g}"


def _printable(label: object) -> str:
    """A label that cannot send control codes to the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(label))
