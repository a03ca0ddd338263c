"""Graphs and solutions as text for a terminal."""

from typing import TYPE_CHECKING

import numpy as np

from fwbench.graphs.graph import Graph
from fwbench.solver.export import number_text

if TYPE_CHECKING:
    from fwbench.solver.result import Result

# Up to this many vertices, the matrix itself is printed.
SMALL = 16

_ENTRIES_AT_ONCE = 250_000


def what_was_read(name: str, graph: Graph) -> str:
    kind = "directed" if graph.directed else "undirected"
    source = "standard input" if name == "-" else name
    first = f"read {source}: {graph.n:,} vertices, {graph.edge_count:,} edges, {kind}"
    return "\n  ".join([first, *graph.notes])


def summary(result: "Result", seconds: float) -> str:
    """Figures over ordered pairs of distinct vertices, gathered without a second matrix."""
    n, distances = result.graph.n, result.distances
    reachable, total, longest = 0, 0.0, -np.inf
    step = 1 + _ENTRIES_AT_ONCE // max(n, 1)
    for start in range(0, n, step):
        rows = distances[start : start + step]
        counted = np.isfinite(rows)
        np.fill_diagonal(counted[:, start:], False)
        values = rows[counted]
        reachable, total = reachable + len(values), total + values.sum()
        longest = max(longest, values.max(initial=-np.inf))
    pairs = n * (n - 1)
    lines = {"reachable pairs": f"{reachable:,} of {pairs:,}"}
    if reachable:
        lines["reachable pairs"] += f" ({np.floor(1e4 * reachable / pairs) / 100:g}%)"
        lines["diameter"] = _rounded(longest) + (" among reachable pairs" * (reachable < pairs))
        lines["mean distance"] = f"{total / reachable:.6g}"
    lines["time"] = f"{seconds:.3g} s with {result.method}, loading its kernels included"
    return "\n".join(f"{name:<17}{value}" for name, value in lines.items())


def matrix(result: "Result", unreachable: str) -> str:
    names = [_printable(label) for label in result.labels]
    rows = [["", *names]] + [
        [name, *(_rounded(value) if value < np.inf else unreachable for value in row)]
        for name, row in zip(names, result.distances.tolist(), strict=True)
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


def path(result: "Result", u: str, v: str) -> str:
    if (length := result.distance(u, v)) == np.inf:
        return f"no path from {_printable(u)} to {_printable(v)}"
    return f"path of length {_rounded(length)}: {' -> '.join(map(_printable, result.path(u, v)))}"


def _rounded(value: float) -> str:
    return number_text(value) if float(value).is_integer() else f"{value:.10g}"


def _printable(label: object) -> str:
    """A label that cannot send control codes to the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(label))
