"""How far `fast` and `blocked-fw` are from the machine's limits.

Run ``python -m benchmarks.limits [GRAPH FILE[:WEIGHT]]...`` on an idle machine.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np

import fwbench
from benchmarks.timing import THREADS, in_turns, ratio_text, typical
from fwbench.algorithms.fast import blocked_fw
from fwbench.algorithms.fast.number_types import (
    FLOAT64,
    FLOAT64_BITS,
    NUMBER_TYPES,
    VECTOR_BYTES,
    NumberType,
)
from fwbench.algorithms.routines.adjacency import out_edges
from fwbench.graphs.generate import generate
from fwbench.harness.verify import mismatch, reference_for
from fwbench.runtime.team import Team


def share_of_peak(n: int, number: NumberType) -> None:
    """Blocked Floyd-Warshall's rate against its tile kernel's on data in the first-level cache."""
    graph = generate("random", n, "4lgN.N", "integer", seed=0, index=0)
    edges = out_edges(graph).with_weights(number.narrow(graph.weights))
    inner = FLOAT64_BITS if number is FLOAT64 and VECTOR_BYTES == 64 else number
    pivots, rows = blocked_fw.PIVOTS_PER_ROUND, 16
    tiles = np.resize(np.arange(0, rows, blocked_fw.TILE_ROWS, dtype=np.uint32), 200_000)

    def closure() -> np.ndarray:
        with Team(THREADS) as team:
            return blocked_fw.close(edges, n, n, team)

    def in_cache(*_: int) -> None:
        shapes = (rows, inner.lanes), (rows, pivots), (pivots, inner.lanes)
        strip, to_pivots, from_pivots = arrays = [inner.empty(*shape) for shape in shapes]
        for array in arrays:
            array.fill(0)
        blocked_fw.min_plus(strip, tiles, to_pivots, from_pivots)

    def peak() -> None:
        with Team(THREADS) as team:
            team.run(THREADS, in_cache)

    assert (reference_for(graph, THREADS).distances == np.hstack(list(closure())).T).all()
    # A peak is a best case, so both get their best time.
    whole, kernel = (min(turns.values()) for turns in in_turns(closure, peak))
    peak_rate = THREADS * len(tiles) * blocked_fw.TILE_ROWS * pivots * inner.lanes / kernel
    print(
        f"blocked-fw, N = {n}, {number.dtype}: {1e3 * whole:.1f} ms, "
        f"{n**3 / whole / peak_rate:.0%} of {peak_rate / 1e9:.0f} G steps/s"
    )


def against_filling(argument: str) -> None:
    path, _, weight = argument.partition(":")
    graph = fwbench.read_graph(path, weight or None)
    solve = partial(fwbench.solve, graph, threads=THREADS, progress=False)
    assert mismatch(solve().distances, reference_for(graph, THREADS)) is None

    def fill() -> np.ndarray:
        result = np.empty((graph.n, graph.n))
        parts = np.array_split(result, THREADS)
        with Team(THREADS) as team:
            team.run(THREADS, lambda part, _: parts[part].fill(1.0))
        return result

    solving, filling = in_turns(solve, fill)
    multiple = ratio_text(solving, filling)
    print(f"{Path(path).name}: {1e3 * typical(solving):.0f} ms, {multiple} a fill")


def main() -> None:
    for n in (1024, 4096):
        for number in NUMBER_TYPES:
            share_of_peak(n, number)
    for argument in sys.argv[1:]:
        against_filling(argument)


if __name__ == "__main__":
    main()
