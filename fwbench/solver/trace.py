"""Watching a Floyd-Warshall variant work, pivot by pivot."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import ATTEMPTS, PIVOT, SUCCESSES, USELESS, Matrix
from fwbench.algorithms.registry import METHODS, find_method
from fwbench.algorithms.routines.negative import guard
from fwbench.errors import InputError
from fwbench.reading.convert import as_graph
from fwbench.resources import require_memory


@dataclass(frozen=True)
class Trace:
    """What `fwbench.trace` returns. All but `distances` have one entry per pivot step.

    Attributes
    ----------
    pivots : list
        The pivots' labels, in the order taken.
    attempts : ndarray
        Relaxations tried.
    successes : ndarray
        Attempts that shortened a distance.
    useless : ndarray
        Attempts with an infinite operand: the paper's Definition 1.
    distances : ndarray
        The matrix after the last of these steps.
    """

    pivots: list[Hashable]
    attempts: NDArray[np.int64]
    successes: NDArray[np.int64]
    useless: NDArray[np.int64]
    distances: Matrix


def trace(graph: Any, method: str = "improved-fw", *, steps: int | None = None) -> Trace:
    """Run a Floyd-Warshall variant with counters, for all its pivots or the first `steps`.

    Examples
    --------
    >>> import fwbench
    >>> chain = fwbench.Graph.from_edges(3, [(0, 1, 1), (1, 2, 1)])
    >>> [int(fwbench.trace(chain, method).attempts.sum()) for method in ("fw", "improved-fw")]
    [27, 1]
    """
    chosen, graph = find_method(method), as_graph(graph)
    run_pivots = chosen.load().run_pivots
    if run_pivots is None:
        own = (m for m in METHODS.values() if m.location.startswith(("paper.", "rivals.")))
        traceable = ", ".join(m.name for m in own if m.load().run_pivots)
        raise InputError(f"{method} cannot be traced; use one of {traceable}")
    if steps is not None and not 0 <= steps <= graph.n:
        raise InputError(f"steps must be from 0 to {graph.n}, not {steps}")
    require_memory(chosen.memory(graph.n), f"tracing {graph.n:,} vertices with {method}")
    tally = np.zeros((graph.n if steps is None else steps, 4), np.int64)
    distances = guard(graph).graph.to_dense()
    run_pivots(distances, len(tally), tally)
    pivots = [graph.labels[k] for k in tally[:, PIVOT]]
    return Trace(pivots, tally[:, ATTEMPTS], tally[:, SUCCESSES], tally[:, USELESS], distances)
