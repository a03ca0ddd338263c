"""From a list of edges to compressed sparse rows."""

import numpy as np
from numpy.typing import NDArray


def compressed_rows(
    n: int, tails: NDArray[np.int32], heads: NDArray[np.int32], weights: NDArray[np.float64]
) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.float64]]:
    """Sorted rows in new arrays, where parallel edges keep their smallest weight."""
    from scipy.sparse import csr_array

    # scipy's COO to CSR would sum parallel edges. Its transposition is a counting sort that keeps
    # them apart, and two of those are much faster than a comparison sort.
    m = len(weights)
    one_each = np.arange(m + 1, dtype=np.int32 if m < 2**31 else np.int64)
    by_head = csr_array((weights, heads, one_each), shape=(m, n)).tocsc()
    rows = csr_array((by_head.data, tails[by_head.indices], by_head.indptr), shape=(n, n)).tocsc()
    indptr, indices = rows.indptr.astype(np.int64), rows.indices.astype(np.int32, copy=False)
    # Adding zero turns -0.0 into 0.0.
    rows.data += 0.0

    is_first = np.ones(m + 1, np.bool_)
    is_first[1:m] = indices[1:] != indices[:-1]
    is_first[indptr] = True
    if not len(repeats := np.flatnonzero(~is_first)):
        return indptr, indices, rows.data
    lightest = rows.data[is_first[:m]]
    np.minimum.at(lightest, repeats - np.arange(1, len(repeats) + 1), rows.data[repeats])
    return indptr - repeats.searchsorted(indptr), indices[is_first[:m]], lightest
