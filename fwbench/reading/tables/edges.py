"""From a table with an edge in each row to a `Graph`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.errors import Doubt, InputError, clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_edge_arrays
from fwbench.reading.markers import marker_doubts, read_as_weight
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import plain_name
from fwbench.reading.tables.direction import (
    BACKWARD,
    BOTH,
    FORWARD,
    chosen_column,
    declared_ways,
    required_ways,
    way_back_column,
)
from fwbench.reading.tables.table import Ends, Table
from fwbench.reading.tables.unused import Reading, doubts_about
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
    column = weight_column(table, names, ends, options)
    weights = weights_in(table, names, column, options, optional=not ends)
    ways = np.full(len(vertices[1]), np.where(two_way, BOTH, FORWARD), np.int8)
    reading = Reading(table, names, vertices, options, column, weights, ways, two_way is not False)
    unused = [at for at in range(len(names)) if at not in (*ends, column)]
    for at in unused if options.oneway is None and not isinstance(two_way, np.ndarray) else ():
        if (declared := declared_ways(table, at, names[at])) is not None:
            table.notes.append(f"column {clipped(names[at])} gives each edge's direction")
            reading.ways, reading.declared = declared, True
            unused.remove(at)
            break
    back = way_back_column(names, column) if options.reverse_weight is None else None
    tails, heads, weights, flags = edges_of(reading, unused, back)
    if weights is not None and options.no_edge is None:
        has_ids = _is_cost(reading) and plain_name(names[0]) in ("id", "gid")
        if has_ids and weights.min(initial=0) == -1:
            table.notes.append(Doubt(read_as_weight("a cost of -1")))
        table.notes += _marker_doubts(len(vertices[0]), weights[tails != heads])
    return from_edge_arrays(vertices[0], tails, heads, weights, flags, options, table.notes)


def edges_of(
    reading: Reading, unused: list[int], back: int | None = None
) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.float64] | None, NDArray[np.bool_]]:
    """Tails, heads, weights, and which edges are two-way. Whatever stays unused is noted."""
    table, names, options, weights = reading.table, reading.names, reading.options, reading.weights
    _, tails, heads = reading.vertices
    oneway = chosen_column(names, options, "oneway")
    back = chosen_column(names, options, "reverse_weight") if back is None else back
    for at in (oneway, back):
        if at is not None and (at not in unused or oneway == back):
            raise InputError(f"column {clipped(names[at])} has another use already")
    if oneway is not None:
        table.notes.append(f"column {clipped(names[oneway])} marks the one-way edges")
        reading.ways = required_ways(table, oneway, names[oneway])
    elif back is not None:
        reading.ways = np.full_like(reading.ways, BOTH)
    reading.declared |= oneway is not None or back is not None
    ways = reading.ways
    table.notes += doubts_about(reading, [at for at in unused if at not in (oneway, back)])
    if back is None:
        if (turned := ways == BACKWARD).any():
            tails, heads = np.where(turned, heads, tails), np.where(turned, tails, heads)
        return tails, heads, weights, ways == BOTH

    said = f"column {clipped(names[back])} gives the way back"
    there = np.where(ways == BACKWARD, np.inf, 1.0 if weights is None else weights)
    returning = np.where(ways == FORWARD, np.inf, table.numbers(back, "weight", np.inf, options))
    weights = np.append(there, returning)
    # pgRouting marks a way that is closed with a negative cost.
    if _is_cost(reading) and options.no_edge is None:
        weights[weights < 0] = np.inf
        said += ", and a negative cost is no edge, as in pgRouting"
    table.notes.append(said)
    return np.append(tails, heads), np.append(heads, tails), weights, np.zeros(len(weights), bool)


def _is_cost(reading: Reading) -> bool:
    column = reading.weight
    return column is not None and plain_name(reading.names[column]).startswith("cost")


def _marker_doubts(n: int, weights: NDArray[np.float64]) -> list[str]:
    """A list with a row for every pair of vertices is a matrix in long form."""
    complete = n > 3 and len(weights) == n * (n - 1) and bool(np.isfinite(weights).all())
    if complete and 3 * np.count_nonzero(weights == 0) > len(weights):
        return [Doubt(read_as_weight("every pair has a row, and 0"))]
    return marker_doubts(weights, complete=complete) if len(weights) else []
