"""From a list of edges to compressed sparse rows."""

import numpy as np
from numpy.typing import NDArray

CsrArrays = tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.float64]]

# Below this many edges, building scipy's arrays costs more than a comparison sort.
_FEW_EDGES = 2000


def compressed_rows(
    n: int, tails: NDArray[np.int32], heads: NDArray[np.int32], weights: NDArray[np.float64]
) -> CsrArrays:
    """Sorted rows in new arrays, where parallel edges keep their smallest weight."""
    m = len(weights)
    indptr, indices, lengths = _sorted_rows(n, tails, heads, weights)
    # Adding zero turns -0.0 into 0.0.
    lengths += 0.0

    is_first = np.ones(m + 1, np.bool_)
    is_first[1:m] = indices[1:] != indices[:-1]
    is_first[indptr] = True
    if not len(repeats := np.flatnonzero(~is_first)):
        return indptr, indices, lengths
    lightest = lengths[is_first[:m]]
    np.minimum.at(lightest, repeats - np.arange(1, len(repeats) + 1), lengths[repeats])
    return indptr - repeats.searchsorted(indptr), indices[is_first[:m]], lightest


def _sorted_rows(
    n: int, tails: NDArray[np.int32], heads: NDArray[np.int32], weights: NDArray[np.float64]
) -> CsrArrays:
    """The edges in new arrays, by tail and then by head, with parallel edges kept apart."""
    m = len(weights)
    if m < _FEW_EDGES:
        order = np.lexsort((heads, tails))
        return tails[order].searchsorted(np.arange(n + 1)), heads[order], weights[order]
    if _in_order(tails[:_FEW_EDGES], heads[:_FEW_EDGES]) and _in_order(tails, heads):
        return tails.searchsorted(np.arange(n + 1, dtype=np.int32)), heads.copy(), weights.copy()

    from scipy.sparse import csr_array

    # scipy's COO to CSR would sum parallel edges. Its transposition is a counting sort that keeps
    # them apart, and two of those are much faster than a comparison sort.
    one_each = np.arange(m + 1, dtype=np.int32 if m < 2**31 else np.int64)
    by_head = csr_array((weights, heads, one_each), shape=(m, n)).tocsc()
    rows = csr_array((by_head.data, tails[by_head.indices], by_head.indptr), shape=(n, n)).tocsc()
    return rows.indptr.astype(np.int64), rows.indices.astype(np.int32, copy=False), rows.data


def _in_order(tails: NDArray[np.int32], heads: NDArray[np.int32]) -> bool:
    """Whether the edges are already sorted by tail, and then by head."""
    # Where the head falls, the tail must rise.
    return bool((tails[1:] >= tails[:-1] + (heads[1:] < heads[:-1])).all())
