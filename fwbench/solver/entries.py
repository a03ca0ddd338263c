"""From float64 distances to a result's entries: the cutoff and the number type are applied."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Matrix
from fwbench.errors import InputError
from fwbench.runtime.compiled import inlined, kernel
from fwbench.solver.query import Query

# From here on, a float64 may be a rounded integer.
_EXACT_BELOW = 2**53


def store(query: Query, start: int, distances: Matrix, out: NDArray[Any]) -> None:
    """Put the rows from `start` into `out`, which may be `distances`, or refuse what won't fit."""
    integral = query.dtype.kind != "f"
    if integral:
        limits = np.iinfo(query.dtype)
        low, high = (
            float(max(limits.min, 1 - _EXACT_BELOW)),
            float(min(limits.max, _EXACT_BELOW) - 1),
        )
    else:
        high = float(np.finfo(query.dtype).max)
        low = -high
    longest = min(query.part.cutoff, np.finfo(np.float64).max)
    no_path = query.dtype.type(query.no_path)
    at = _store(distances.reshape(-1), longest, low, high, integral, no_path, out.reshape(-1))
    if at < 0:
        return
    row, column = divmod(at, distances.shape[1])
    sources, targets = query.vertices
    source, target = query.graph.labels[sources[start + row]], query.graph.labels[targets[column]]
    holds = f"integers from {low:,.0f} to {high:,.0f}" if integral else f"up to {high:.2g}"
    raise InputError(
        f"the distance from {source!r} to {target!r} is {float(distances[row, column])!r}, and "
        f"{query.dtype} holds {holds}",
        advice="choose another dtype",
    )


@inlined
def _does_not_fit(value: float, longest: float, low: float, high: float, integral: bool) -> bool:
    outside = (value < low) | (value > high) | (integral & (value != np.floor(value)))
    return (value <= longest) & outside


@kernel
def _store(
    values: Floats,
    longest: float,
    low: float,
    high: float,
    integral: bool,
    no_path: Any,
    out: NDArray[Any],
) -> int:
    """Convert `values` into `out`. Returns the place of the first that does not fit, or -1."""
    unfit = 0
    for at in range(len(values)):
        value = values[at]
        unfit += _does_not_fit(value, longest, low, high, integral)
        # Two stores, since one expression would take `no_path` through float64.
        out[at] = value
        if value > longest:
            out[at] = no_path
    # Counting first keeps the loop above free of exits, so that it is vectorised.
    for at in range(len(values) if unfit else 0):
        if _does_not_fit(values[at], longest, low, high, integral):
            return at
    return -1
