"""The attributes of a library's edges as a table, to be used and checked as columns are."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fwbench.errors import InputError
from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_edge_arrays
from fwbench.reading.options import Options
from fwbench.reading.tables.direction import BOTH, FORWARD, is_about_direction
from fwbench.reading.tables.edges import edges_of
from fwbench.reading.tables.table import Ends, Table, column_of
from fwbench.reading.tables.unused import Reading, is_twin


def with_attributes(
    vertices: Ends,
    weight: object,
    weights: NDArray[np.float64] | None,
    attributes: Mapping[int, Mapping[Any, Any]],
    directed: bool,
    options: Options,
    notes: list[str],
) -> Graph:
    """`attributes` are by an edge's position. `weights` came from the one called `weight`."""
    labels, tails, heads = vertices
    chosen = {options.column("oneway"), options.column("reverse_weight")} - {None}
    if chosen and not directed:
        said = "an undirected graph forgets which end of an edge came first"
        raise InputError(said, advice="oneway= and reverse_weight= need a directed one")
    names = [name for name in dict.fromkeys(chain(*attributes.values())) if name != weight]
    # A column for each of OSMnx's attributes would take longer than the whole conversion.
    if not chosen and weights is not None and weights.min() < weights.max():
        names = [name for name in names if is_about_direction(name) or is_twin(name, weight)]
    rows = [attributes.get(at, {}) for at in range(len(tails))] if names else []
    columns = [column_of(pd.Series([row.get(name) for row in rows])) for name in names]

    def place(row: int) -> str:
        return f"the edge {labels[tails[row]]!r} -> {labels[heads[row]]!r}"

    table = Table(columns, place, notes=notes)
    ways = np.full(len(tails), FORWARD if directed else BOTH, np.int8)
    column = None if weights is None else len(names)
    reading = Reading(
        table, [*names, weight], vertices, options, column, weights, ways, True, directed
    )
    starts, ends, lengths, two_way = edges_of(reading, list(range(len(names))))
    lengths = np.ones(len(starts)) if lengths is None else lengths
    return from_edge_arrays(labels, starts, ends, lengths, two_way, options, table.notes)
