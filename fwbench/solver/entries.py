"""From float64 distances to a result's entries: the cutoff, the number type, and its mark."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Matrix
from fwbench.errors import InputError
from fwbench.runtime.compiled import inlined, kernel
from fwbench.solver.query import Query

# From here on, a float64 may be a rounded integer.
_EXACT = 2**53


def store(query: Query, start: int, distances: Matrix, out: NDArray[Any]) -> None:
    """Put the rows from `start` into `out`, which may be `distances`, or refuse what won't fit."""
    whole = query.dtype.kind != "f"
    if whole:
        limits = np.iinfo(query.dtype)
        low, high = float(max(limits.min, 1 - _EXACT)), float(min(limits.max, _EXACT) - 1)
    else:
        high = float(np.finfo(query.dtype).max)
        low = -high
    longest = min(query.part.cutoff, np.finfo(np.float64).max)
    mark = query.dtype.type(query.no_path)
    at = _store(distances.reshape(-1), longest, low, high, whole, mark, out.reshape(-1))
    if at < 0:
        return
    row, column = divmod(at, distances.shape[1])
    sources, targets = query.vertices
    source, target = query.graph.labels[sources[start + row]], query.graph.labels[targets[column]]
    holds = f"whole distances from {low:,.0f} to {high:,.0f}" if whole else f"up to {high:.2g}"
    raise InputError(
        f"the distance from {source!r} to {target!r} is {float(distances[row, column])!r}, and "
        f"{query.dtype} holds {holds}",
        advice="choose another dtype",
    )


@inlined
def _misfit(value: float, longest: float, low: float, high: float, whole: bool) -> bool:
    outside = (value < low) | (value > high) | (whole & (value != np.floor(value)))
    return (value <= longest) & outside


@kernel
def _store(
    values: NDArray[np.float64],
    longest: float,
    low: float,
    high: float,
    whole: bool,
    mark: Any,
    out: NDArray[Any],
) -> int:
    """Returns the place of the first value that does not fit, or -1."""
    misfits = 0
    for at in range(len(values)):
        value = values[at]
        misfits += _misfit(value, longest, low, high, whole)
        # Two stores, since one expression would take the mark through float64.
        out[at] = value
        if value > longest:
            out[at] = mark
    for at in range(len(values) if misfits else 0):
        if _misfit(values[at], longest, low, high, whole):
            return at
    return -1
