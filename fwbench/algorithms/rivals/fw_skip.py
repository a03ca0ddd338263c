"""Floyd-Warshall as a practitioner writes it.

A row that cannot reach the pivot is skipped, and the inner loop has no branch, so the compiler
turns it into vector instructions.
"""

from fwbench.algorithms.algorithm import PIVOT, Matrix, Tally
from fwbench.algorithms.routines.fw_family import add_counts, in_index_order, with_attempt
from fwbench.algorithms.routines.numbers import is_infinite
from fwbench.runtime.compiled import kernel


@kernel
def _pivot_range(A: Matrix, start: int, stop: int, tally: Tally | None) -> None:
    N = len(A)
    for k in range(start, stop):
        if tally is not None:
            tally[k, PIVOT] = k
        # A copy cannot overlap the row being written, which would rule out vector code.
        from_k = A[k].copy()
        for i in range(N):
            to_k = A[i, k]
            if is_infinite(to_k):
                continue
            for j in range(N):
                if tally is not None:
                    add_counts(tally, k, with_attempt((0, 0, 0), A[i, j], to_k, from_k[j]))
                # numba would widen a sum of int32, and halve the lanes of a vector.
                A[i, j] = min(A[i, j], A.dtype.type(to_k + from_k[j]))


FW_SKIP = in_index_order(_pivot_range)
