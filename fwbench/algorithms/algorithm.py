"""What every algorithm offers to `solve` and to the harness."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.graphs.graph import Graph

Matrix = NDArray[np.float64]
Call = Callable[[], Any]

# A row of counters per pivot step, with these columns.
Tally = NDArray[np.int64]
PIVOT, ATTEMPTS, SUCCESSES, USELESS = range(4)


@dataclass(frozen=True)
class Algorithm:
    """An algorithm, split so that conversions can stay outside a clock.

    ``prepare(graph, threads)`` builds a fresh input and returns the call that does the work. The
    call may use up its input, so it is good for one use. ``to_distances`` turns what it returns
    into the float64 matrix.
    """

    prepare: Callable[[Graph, int], Call]
    to_distances: Callable[[Any], Matrix] = np.asarray
    # The Floyd-Warshall family: ``run_pivots(matrix, steps, tally)`` works in place.
    run_pivots: Callable[[Matrix, int, Tally | None], None] | None = None
    # Whether it deals with negative cycles and rounding itself, so that `solve` need not.
    self_contained: bool = False

    def distances(self, graph: Graph, threads: int = 1) -> Matrix:
        return self.to_distances(self.prepare(graph, threads)())
