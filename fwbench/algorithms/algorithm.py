"""What every algorithm offers to `solve` and to the harness."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.graphs.graph import Graph

Matrix = NDArray[np.float64]
Call = Callable[[], Any]


@dataclass(frozen=True)
class Work:
    """What a Floyd-Warshall variant did, with one entry per pivot step."""

    pivots: NDArray[np.int64]
    attempts: NDArray[np.int64]
    successes: NDArray[np.int64]


@dataclass(frozen=True)
class Algorithm:
    """An algorithm, split so that conversions can stay outside a clock.

    ``prepare(graph, threads)`` builds a fresh input and returns the call that does the work. The
    call may use up its input, so it is good for one use. ``to_distances`` turns what it returns
    into the float64 matrix. ``count``, where there is one, reruns the algorithm with counters.
    """

    prepare: Callable[[Graph, int], Call]
    to_distances: Callable[[Any], Matrix] = np.asarray
    count: Callable[[Graph], Work] | None = None

    def distances(self, graph: Graph, threads: int = 1) -> Matrix:
        return self.to_distances(self.prepare(graph, threads)())
