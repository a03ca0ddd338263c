"""The improved Floyd-Warshall of Toroslu (2021), arXiv:2109.01872, Algorithms 2 and 3.

Each vertex keeps lists of the vertices that reach it and that it reaches, so a pivot tries only
pairs whose two operands are finite. Algorithm 3 takes as the next pivot the vertex with the
fewest such pairs. Line numbers are those of Algorithm 2.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import PIVOT, Matrix, Tally
from fwbench.algorithms.paper.vertex_lists import VertexLists, append, empty_lists, members, reserve
from fwbench.algorithms.routines.fw_family import (
    ATTEMPTS_PER_SLICE,
    add_counts,
    cheapest_pivot,
    fw_variant,
    with_attempt,
)
from fwbench.algorithms.routines.numbers import is_infinite
from fwbench.runtime.compiled import kernel
from fwbench.runtime.progress import report


@kernel
def _initial_lists(A: Matrix) -> tuple[VertexLists, VertexLists]:
    """Lines 4 to 11. The scan fills `out`; `in` is then sized and filled from it."""
    N = len(A)
    out = empty_lists(np.zeros(N, np.int64))
    in_degree = np.zeros(N, np.int64)
    found = np.empty(N, np.uint32)
    for i in range(N):
        degree = 0
        for j in range(N):
            if not is_infinite(A[i, j]) and i != j:
                found[degree] = j
                degree += 1
        out = reserve(out, np.full(1, i, np.uint32), degree)
        for j in found[:degree]:
            append(out, i, j)
            in_degree[j] += 1
    in_ = empty_lists(in_degree)
    for i in range(N):
        for j in members(out, i):
            append(in_, j, i)
    return in_, out


@kernel
def _relax_through(
    A: Matrix, k: int, in_: VertexLists, out: VertexLists, step: int, tally: Tally | None
) -> None:
    """Lines 13 to 23."""
    out_k, counts = members(out, k), (0, 0, 0)
    for i in members(in_, k):
        for j in out_k:
            if tally is not None:
                counts = with_attempt(counts, A[i, j], A[i, k], A[k, j])
            if A[i, j] > A[i, k] + A[k, j]:
                if is_infinite(A[i, j]):
                    append(out, i, j)
                    append(in_, j, i)
                A[i, j] = A[i, k] + A[k, j]
    if tally is not None:
        add_counts(tally, step, counts)


@kernel
def _pivot_slice(
    A: Matrix,
    in_: VertexLists,
    out: VertexLists,
    all_k: NDArray[np.bool_],
    ordered: bool,
    step: int,
    steps: int,
    tally: Tally | None,
) -> tuple[VertexLists, VertexLists, int]:
    """Line 12, or Algorithm 3 if `ordered`, for one slice of time."""
    work = 0
    while step < steps and work < ATTEMPTS_PER_SLICE:
        k = cheapest_pivot(in_.size, out.size, all_k) if ordered else step
        all_k[k] = False
        if tally is not None:
            tally[step, PIVOT] = k
        out = reserve(out, members(in_, k), out.size[k])
        in_ = reserve(in_, members(out, k), in_.size[k])
        _relax_through(A, np.uint32(k), in_, out, step, tally)
        work += in_.size[k] * out.size[k] + len(A)
        step += 1
    return in_, out, step


def final_lists(
    matrix: Matrix, steps: int, tally: Tally | None, ordered: bool
) -> tuple[VertexLists, VertexLists]:
    """Take `steps` pivots. The lists never shrink, so their sizes are the most that they held."""
    in_, out = _initial_lists(matrix)
    all_k = np.ones(len(matrix), np.bool_)
    step = 0
    while step < steps:
        report("pivots", step / steps)
        in_, out, step = _pivot_slice(matrix, in_, out, all_k, ordered, step, steps, tally)
    return in_, out


ORDERED = fw_variant(partial(final_lists, ordered=True))
UNORDERED = fw_variant(partial(final_lists, ordered=False))
