"""Taking over compressed sparse rows that are already as a `Graph` has them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.graphs.compress import CsrArrays
from fwbench.runtime.compiled import borrowing


def canonical_rows(
    n: int, indptr: NDArray[Any], indices: NDArray[Any], weights: NDArray[Any]
) -> CsrArrays | None:
    """Copies of rows that are valid, sorted, finite, and free of repeats and loops; else None."""
    if indices.dtype.kind != "i" or indptr.ndim * indices.ndim * weights.ndim != 1:
        return None
    rows = indptr.astype(np.int64), indices.astype(np.int32), weights.astype(np.float64)
    fitted = indices.itemsize <= 4 or (rows[1] == indices).all()
    return rows if fitted and _tidied(n, *rows) else None


@borrowing
def _tidied(
    n: int, starts: NDArray[np.int64], heads: NDArray[np.int32], weights: NDArray[np.float64]
) -> bool:
    """Whether the rows are canonical, once -0.0 has been turned into 0.0."""
    if len(starts) != n + 1 or starts[0] != 0 or not starts[n] == len(heads) == len(weights):
        return False
    faults = 0
    for u in range(n):
        if not starts[u] <= starts[u + 1] <= len(heads):
            return False
        before = -1
        for edge in range(np.uint64(starts[u]), np.uint64(starts[u + 1])):
            faults += (heads[edge] <= before) | (heads[edge] == u)
            before = heads[edge]
        faults += before >= n
    for edge in range(len(weights)):
        faults += not abs(weights[edge]) < np.inf
        weights[edge] += 0.0
    return faults == 0
