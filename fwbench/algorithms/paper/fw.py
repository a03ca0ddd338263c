"""Floyd-Warshall as printed in Algorithm 1 of Toroslu (2021): the 100% baseline.

It has no test for infinity. Given one, the compiler skips entire rows, and the baseline then
shrinks with the density. `fw_skip` is that variant, made on purpose.
"""

from fwbench.algorithms.algorithm import PIVOT, Matrix, Tally
from fwbench.algorithms.routines.fw_family import add_counts, in_index_order, with_attempt
from fwbench.runtime.compiled import kernel


@kernel
def _pivot_range(A: Matrix, start: int, stop: int, tally: Tally | None) -> None:
    N = len(A)
    # The bounds tell the compiler that k is not negative.
    for k in range(max(start, 0), min(stop, N)):
        counts = 0, 0, 0
        for i in range(N):
            for j in range(N):
                if tally is not None:
                    counts = with_attempt(counts, A[i, j], A[i, k], A[k, j])
                if A[i, j] > A[i, k] + A[k, j]:
                    A[i, j] = A[i, k] + A[k, j]
        if tally is not None:
            tally[k, PIVOT] = k
            add_counts(tally, k, counts)


FW = in_index_order(_pivot_range)
