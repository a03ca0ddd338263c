"""`solve` on parts of large graphs, against other libraries.

Run ``python -m benchmarks.parts`` on an idle machine, with the peers extra.
"""

import argparse
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from navis_fastcore import geodesic_matrix_graph
from scipy.sparse.csgraph import dijkstra

import fwbench
from benchmarks.timing import race
from fwbench.graphs.generate import generate
from fwbench.harness.worker import memory
from fwbench.report.wording import with_interval

THREADS = 2
ENTRIES_A_ROW = 150

solve = partial(fwbench.solve, threads=THREADS, progress=False)


def against_scipy(graph: fwbench.Graph, seconds: float) -> None:
    def agree(ours: fwbench.Result, theirs: np.ndarray) -> bool:
        return np.allclose(ours.distances, theirs, rtol=1e-12, atol=0)

    theirs = partial(dijkstra, graph.to_sparse(), indices=[0])
    _, lead = race(partial(solve, graph, sources=[0]), theirs, agree, seconds)
    print(f"one source of {graph.n:,}: {with_interval(lead)} scipy")


def against_navis(
    name: str, graph: fwbench.Graph, sources: np.ndarray, targets: np.ndarray, seconds: float
) -> None:
    """navis searches from each source, so it gets a sample of them, and its time is scaled up."""
    sample_size = min(100, 10**7 // graph.n, len(sources))
    sample = np.arange(0, len(sources), len(sources) // sample_size)

    def agree(ours: fwbench.Result, theirs: np.ndarray) -> bool:
        expected = np.where(theirs < 0, np.inf, theirs)
        return np.allclose(ours.distances[sample], expected, rtol=1e-11, atol=0)

    ours = partial(solve, graph, sources=sources.tolist(), targets=targets.tolist())
    theirs = partial(
        geodesic_matrix_graph,
        np.column_stack([graph.sources, graph.indices]).astype(np.uint32),
        graph.n,
        graph.weights.copy(),
        directed=True,
        sources=sources[sample].astype(np.uint32),
        targets=targets.astype(np.uint32),
        threads=THREADS,
        dtype=np.float64,
    )
    taken, lead = race(ours, theirs, agree, seconds)
    lead = lead.scaled(len(sources) / len(sample))
    print(f"{name}: {taken:.3g} s, {with_interval(lead)} navis-fastcore")
    peak = memory.Peak()
    ours()
    print(f"    peak memory: {peak.finish() / 1e6:.0f} MB")


def within_a_cutoff(graph: fwbench.Graph, seconds: float) -> None:
    """scipy gives dense rows, so it gets a sample of the sources, and its time is scaled up."""
    matrix, sample = graph.to_sparse(), np.arange(0, graph.n, graph.n // 500)
    nearest = np.partition(dijkstra(matrix, indices=sample[::10]), ENTRIES_A_ROW)
    cutoff = float(np.median(nearest[:, ENTRIES_A_ROW]))

    def theirs() -> list[np.ndarray]:
        """A few rows at a time stay in the cache. Making them sparse is left off its clock."""
        return [dijkstra(matrix, indices=some, limit=cutoff) for some in np.split(sample, 10)]

    def agree(ours: fwbench.SparseResult, theirs: list[np.ndarray]) -> bool:
        found, expected = ours.to_sparse()[sample].tocoo(), np.vstack(theirs)
        same = np.allclose(found.data, expected[found.row, found.col], rtol=1e-12, atol=0)
        return same and found.nnz == np.isfinite(expected).sum()

    ours = partial(fwbench.solve_within, graph, cutoff, threads=THREADS, progress=False)
    taken, lead = race(ours, theirs, agree, seconds)
    lead, peak = lead.scaled(graph.n / len(sample)), memory.Peak()
    answer = ours().to_sparse()
    entries = answer.nnz / graph.n
    used, size = peak.finish(), answer.data.nbytes + answer.indices.nbytes + answer.indptr.nbytes
    print(f"{entries:.0f} a row of {graph.n:,}: {taken:.3g} s, {with_interval(lead)} scipy")
    print(f"    peak memory: {used / 1e6:.0f} MB, for an answer of {size / 1e6:.0f} MB")


def sydney(folder: Path, seconds: float) -> None:
    """From zone to zone. Each zone is split into a start and an end, so that no path passes it."""
    roads = fwbench.read_graph(folder / "Sydney_net.tntp", "free_flow_time")
    starts = np.arange(len(roads.zones))
    ends = roads.n + starts
    heads = np.where(roads.indices < len(starts), roads.indices + roads.n, roads.indices)
    split = fwbench.Graph.from_arrays(roads.n + len(starts), roads.sources, heads, roads.weights)
    against_navis("Sydney's zones", split, starts, ends, seconds)
    if find_spec("pyroutingkit") is None:
        print("    pyroutingkit is not installed, so it is not raced")
        return
    from pyroutingkit import CCH

    nodes = np.loadtxt(folder / "Sydney_node.tntp", skiprows=1)
    _, longitude, latitude = np.vstack([nodes, nodes[starts]]).T

    def theirs() -> np.ndarray:
        hierarchy = CCH()
        hierarchy.build_topology(split.sources, split.indices, latitude, longitude, split.n)
        # It takes integer weights only, and these have two decimals.
        hierarchy.customize_weights(np.round(100 * split.weights))
        return hierarchy.distances_many_to_many(starts, ends)

    def agree(ours: fwbench.Result, theirs: np.ndarray) -> bool:
        found = 100 * ours.distances
        between = (found < np.inf) & ~np.eye(len(starts), dtype=bool)
        return np.allclose(found[between], theirs.reshape(found.shape)[between], rtol=1e-7, atol=0)

    zones = roads.zones
    ours = partial(solve, roads, sources=zones, targets=zones, no_through=roads.no_through)
    _, lead = race(ours, theirs, agree, seconds)
    print(f"    {with_interval(lead)} pyroutingkit")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="it holds Sydney's net and node files")
    parser.add_argument("--vertices", nargs="+", type=int, default=[200_000, 1_000_000])
    parser.add_argument("--seconds", type=float, default=180, help="the budget of each race")
    arguments = parser.parse_args()
    if arguments.folder:
        sydney(arguments.folder, arguments.seconds)
    for n in arguments.vertices:
        graph, count = generate("planar", n, "3N", "euclidean", seed=0, index=0), min(2000, n // 2)
        against_scipy(graph, arguments.seconds)
        if n == min(arguments.vertices):
            within_a_cutoff(graph, arguments.seconds)
        sources, targets = np.random.default_rng(0).choice(n, (2, count), replace=False)
        against_navis(f"{count:,} x {count:,} of {n:,}", graph, sources, targets, arguments.seconds)


if __name__ == "__main__":
    main()
