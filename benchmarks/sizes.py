"""`fast` on small graphs, and on parts of large ones, against other libraries.

Run ``python -m benchmarks.sizes [FOLDER]`` on an idle machine, with the peers extra. FOLDER holds
Sydney_net.tntp and Sydney_node.tntp. pyroutingkit is raced if it is installed.
"""

import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import networkit
import numpy as np
from navis_fastcore import geodesic_matrix_graph
from scipy.sparse import csgraph

import fwbench
from benchmarks.timing import THREADS, in_turns, ratio_text, typical
from fwbench.graphs.generate import generate
from fwbench.harness.worker import heap
from fwbench.harness.worker.stopwatch import Stopwatch

# A rival's time grows with the sources, so it gets only this many, and its time is scaled up.
SAMPLE = 100

solve = partial(fwbench.solve, threads=THREADS, progress=False)


def small(family: str, n: int, density: str) -> None:
    """From a scipy array, conversion included, against the faster of scipy's two methods."""
    matrix = generate(family, n, density, "float", 0, 0).to_sparse()
    np.testing.assert_allclose(solve(matrix).distances, csgraph.dijkstra(matrix), rtol=1e-12)
    calls = 1 + 3000 // n

    def batch(function: partial) -> None:
        for _ in range(calls):
            function(matrix)

    functions = solve, csgraph.floyd_warshall, csgraph.dijkstra
    ours, *theirs = in_turns(*(partial(batch, function) for function in functions))
    lead = ratio_text(min(theirs, key=typical), ours)
    print(f"{family}, N = {n}, {density}: {1e6 * typical(ours) / calls:.0f} us, {lead} scipy")


def one_source(graph: fwbench.Graph) -> None:
    ours = partial(solve, graph, sources=[0])
    theirs = partial(csgraph.dijkstra, graph.to_sparse(), indices=[0])
    np.testing.assert_allclose(ours().distances, theirs(), rtol=1e-12)
    print(f"one source of {graph.n:,}: {ratio_text(*in_turns(theirs, ours))} scipy")


def among(
    name: str, graph: fwbench.Graph, rows: np.ndarray, targets: np.ndarray, race: bool = True
) -> None:
    """Some sources by some targets, against the parallel Dijkstras of networkit and navis."""
    networkit.setNumberOfThreads(THREADS)
    converted = networkit.Graph(graph.n, weighted=True, directed=True)
    ends = graph.sources.astype(np.uint64), graph.indices.astype(np.uint64)
    converted.addEdges((graph.weights.copy(), ends))
    sample = np.arange(0, len(rows), len(rows) // min(SAMPLE, 10**7 // graph.n))

    def by_networkit() -> networkit.distance.SPSP:
        return networkit.distance.SPSP(converted, rows[sample].tolist()).run()

    edges = np.column_stack(ends).astype(np.uint32)
    chosen = {"sources": rows[sample].astype(np.uint32), "targets": targets.astype(np.uint32)}
    options = {"directed": True, "threads": THREADS, "dtype": np.float64} | chosen
    by_navis = partial(geodesic_matrix_graph, edges, graph.n, graph.weights.copy(), **options)

    ours = partial(solve, graph, sources=rows.tolist(), targets=targets.tolist())
    baseline = heap.start_peak()
    first, result = Stopwatch().time(ours)
    found, peak = result.distances, heap.peak_above(baseline)
    for right in np.array(by_networkit().getDistances(asarray=True))[:, targets], by_navis():
        reached = (right >= 0) & (right < 1e308)
        np.testing.assert_allclose(found[sample], np.where(reached, right, np.inf), rtol=1e-11)
    if not race:
        print(f"{name}: {first.seconds:.3g} s and {peak / 1e6:.0f} MB, in one call")
        return
    solving, *rivals = in_turns(ours, by_networkit, by_navis, seconds=40)
    print(f"{name}: {typical(solving):.3g} s and {peak / 1e6:.0f} MB")
    for rival, searching in zip(("networkit", "navis-fastcore"), rivals, strict=True):
        print(f"    {ratio_text(searching, solving, len(rows) / len(sample))} {rival}")


def sydney(folder: Path) -> None:
    """Zone to zone. For every contender a zone is split in two, so that no path passes it."""
    roads = fwbench.read_graph(folder / "Sydney_net.tntp", "free_flow_time")
    zones = np.arange(len(roads.zones))
    heads = roads.indices + roads.n * (roads.indices < len(zones))
    split = fwbench.Graph.from_arrays(roads.n + len(zones), roads.sources, heads, roads.weights)
    among("Sydney's zones", split, zones, roads.n + zones)
    if find_spec("pyroutingkit") is None:
        return
    from pyroutingkit import CCH

    nodes = np.loadtxt(folder / "Sydney_node.tntp", skiprows=1)
    _, longitude, latitude = np.vstack([nodes, nodes[zones]]).T

    def theirs() -> np.ndarray:
        hierarchy = CCH()
        hierarchy.build_topology(split.sources, split.indices, latitude, longitude, split.n)
        hierarchy.customize_weights(np.round(100 * split.weights))
        return hierarchy.distances_many_to_many(zones, roads.n + zones)

    chosen = {"sources": roads.zones, "targets": roads.zones, "no_through": roads.no_through}
    ours = partial(solve, roads, **chosen)
    found = ours().distances
    between = (found < np.inf) & ~np.eye(len(zones), dtype=bool)
    np.testing.assert_allclose(100 * found[between], theirs().reshape(found.shape)[between])
    print(f"Sydney's zones: {ratio_text(*in_turns(theirs, ours, seconds=15))} pyroutingkit")


def main() -> None:
    for n, density in ((10, "3N"), (30, "3N"), (90, "(N-1).N"), (90, "3N"), (90, "N"), (400, "N")):
        small("random", n, density)
    small("small-world", 200, "6N")
    for folder in sys.argv[1:]:
        sydney(Path(folder))
    for n in (200_000, 1_000_000):
        graph = generate("planar", n, "3N", "euclidean", 0, 0)
        one_source(graph)
        chosen = np.random.default_rng(0).choice(n, (2, 2000), replace=False)
        among(f"2,000 x 2,000 of {n:,}", graph, *chosen, race=n < 10**6)


if __name__ == "__main__":
    main()
