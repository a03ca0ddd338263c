"""From a table with an edge in each row to a `Graph`."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fwbench.errors import Doubt, clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_edge_arrays
from fwbench.reading.markers import marker_doubts, read_as_weight
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import plain_name
from fwbench.reading.tables.direction import two_way_edges, way_back_column
from fwbench.reading.tables.table import Ends, Table
from fwbench.reading.tables.weights import weight_column, weights_in


def from_edge_table(
    table: Table,
    names: Sequence[object],
    ends: Sequence[int],
    vertices: Ends,
    options: Options,
    two_way: bool | NDArray[np.bool_] = False,
) -> Graph:
    """Without `ends`, the columns are the attributes of edges that a format has declared.

    `two_way` is what the format says of each edge, or what holds unless a column says otherwise.
    """
    labels, tails, heads = vertices
    column = weight_column(table, names, ends, options)
    weights = weights_in(table, names, column, options, optional=not ends)
    back = way_back_column(names, column)
    unused = [at for at in range(len(names)) if at not in (*ends, column, back)]
    declared = two_way if isinstance(two_way, np.ndarray) else None
    by_edge = two_way_edges(table, names, unused, vertices, options, declared)
    flags: ArrayLike = two_way if by_edge is None else by_edge

    # pgRouting marks a way that is closed with a negative cost.
    is_cost = column is not None and plain_name(names[column]).startswith("cost")
    if back is not None and weights is not None:
        said = f"column {clipped(names[back])} gives the way back"
        weights = np.append(weights, table.numbers(back, "weight", np.inf, options))
        tails, heads, flags = np.append(tails, heads), np.append(heads, tails), False
        if is_cost and options.no_edge is None:
            weights[weights < 0] = np.inf
            said += ", and a negative cost is no edge, as in pgRouting"
        table.notes.append(said)
    if weights is not None and options.no_edge is None:
        if is_cost and plain_name(names[0]) in ("id", "gid") and weights.min(initial=0) == -1:
            table.notes.append(Doubt(read_as_weight("a cost of -1")))
        table.notes += _marker_doubts(len(labels), weights[tails != heads])
    return from_edge_arrays(labels, tails, heads, weights, flags, options, table.notes)


def _marker_doubts(n: int, weights: NDArray[np.float64]) -> list[str]:
    """A list with a row for every pair of vertices is a matrix in long form."""
    complete = n > 3 and len(weights) == n * (n - 1) and bool(np.isfinite(weights).all())
    if complete and 3 * np.count_nonzero(weights == 0) > len(weights):
        return [Doubt(read_as_weight("every pair has a row, and 0"))]
    return marker_doubts(weights, complete=complete) if len(weights) else []
