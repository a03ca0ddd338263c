"""Writing a finished strip into the result, unless its number type was too narrow."""

from typing import Any, NamedTuple

import numpy as np

from fwbench.algorithms.algorithm import Matrix, Vertices
from fwbench.algorithms.fast.vectors.rows import Strip
from fwbench.algorithms.fast.vectors.transpose import transpose
from fwbench.runtime.compiled import inlined, kernel


class Output(NamedTuple):
    distances: Matrix
    # The strip's row for each column of the result.
    columns: Vertices
    cap: Any
    # The heaviest step of a shortest path: 0 if no distance can reach the cap, and None for floats.
    heaviest: float | None


@inlined
def write_strip(strip: Strip, output: Output, rows: Vertices) -> bool:
    """Copy each lane into one of the result's `rows`. Returns False if the strip overflowed."""
    distances, columns, cap, heaviest = output
    if _is_too_narrow(strip, len(rows), cap, heaviest):
        return False
    transpose(strip, columns, cap, distances, rows, np.inf)
    return True


@inlined
def _is_too_narrow(strip: Strip, lanes: int, cap: Any, heaviest: float | None) -> bool:
    """With None as an argument, numba leaves the test uncompiled."""
    if heaviest is None:
        return False
    return heaviest > 0 and _overflowed(strip, lanes, cap, heaviest)


@kernel
def _overflowed(strip: Strip, lanes: int, cap: Any, heaviest: float) -> bool:
    """Whether a cap in the first `lanes` lanes might stand for a finite distance.

    A shortest path that reaches the cap passes a vertex within one edge of it, whose distance is
    exact. If there is no such vertex, each cap is a true infinity.
    """
    zero = strip.dtype.type(0)
    largest = largest_below_cap = zero
    # A full strip is scanned as one long row, which is faster.
    rows = strip.reshape(1, strip.size) if lanes == strip.shape[1] else strip
    for row in range(len(rows)):
        for at in range(strip.size if lanes == strip.shape[1] else lanes):
            value = rows[row, at]
            largest = max(largest, value)
            largest_below_cap = max(largest_below_cap, zero if value == cap else value)
    return largest == cap and largest_below_cap + heaviest >= cap
