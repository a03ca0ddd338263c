"""What the Floyd-Warshall variants share: their input, counters and pivot order."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import (
    ATTEMPTS,
    SUCCESSES,
    USELESS,
    Algorithm,
    Call,
    Matrix,
    RunPivots,
    Tally,
)
from fwbench.algorithms.routines.numbers import as_distances, is_infinite, weight_matrix
from fwbench.graphs.graph import Graph
from fwbench.runtime.compiled import inlined, kernel
from fwbench.runtime.progress import STEPS_PER_SLICE, slices

# An attempt that jumps about in the matrix can cost several plain steps.
ATTEMPTS_PER_SLICE = STEPS_PER_SLICE // 4

# The attempts, and those of them that succeeded and that were useless.
Counts = tuple[int, int, int]


def fw_variant(run_pivots: RunPivots) -> Algorithm:
    """The `Algorithm` for a function that closes a weight matrix in place."""

    def prepare(graph: Graph, threads: int, dtype: str = "float64") -> Call:
        matrix = weight_matrix(graph, dtype)

        def call() -> Matrix:
            run_pivots(matrix, graph.n, None)
            return matrix

        return call

    def count(graph: Graph, counts: Counter[str]) -> Matrix:
        matrix, tally = graph.to_dense(), np.zeros((graph.n, 4), np.int64)
        run_pivots(matrix, graph.n, tally)
        total = tally.sum(axis=0).tolist()
        counts.update(attempts=total[ATTEMPTS], successes=total[SUCCESSES], useless=total[USELESS])
        return matrix

    return Algorithm(prepare, as_distances, run_pivots, count=count)


def in_index_order(pivot_range: Callable[[Matrix, int, int, Tally | None], None]) -> Algorithm:
    """The `Algorithm` for a kernel that takes the pivots from ``start`` to ``stop``."""

    def run_pivots(matrix: Matrix, steps: int, tally: Tally | None) -> None:
        for start, stop in slices("pivots", steps, matrix.size):
            pivot_range(matrix, start, stop, tally)

    return fw_variant(run_pivots)


@kernel
def cheapest_pivot(
    in_size: NDArray[np.int64], out_size: NDArray[np.int64], all_k: NDArray[np.bool_]
) -> int:
    """The paper's Algorithm 3, line 4: the smallest |in| x |out|, and the lowest index on ties."""
    best, fewest = -1, len(all_k) ** 2
    for k in range(len(all_k)):
        if all_k[k] and in_size[k] * out_size[k] < fewest:
            best, fewest = k, in_size[k] * out_size[k]
    return best


@inlined
def with_attempt(counts: Counts, direct: float, to_k: float, from_k: float) -> Counts:
    """`counts` and one more relaxation attempt. A tuple can stay in registers, unlike the tally.

    Kernels call this under ``if tally is not None``. numba compiles them once more for ``None``,
    without that branch, so timed runs pay nothing.
    """
    attempts, successes, useless = counts
    hopeless = is_infinite(to_k) | is_infinite(from_k)
    return attempts + 1, successes + (direct > to_k + from_k), useless + hopeless


@inlined
def add_counts(tally: Tally, step: int, counts: Counts) -> None:
    tally[step, ATTEMPTS] += counts[0]
    tally[step, SUCCESSES] += counts[1]
    tally[step, USELESS] += counts[2]
