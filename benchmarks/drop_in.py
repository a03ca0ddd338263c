"""`fwbench.csgraph` and the networkx backend against the originals, conversion included.

Run ``python -m benchmarks.drop_in [rome99.gr] [--only WORD]`` on an idle machine.
"""

import argparse
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse import csgraph

import fwbench
from benchmarks.timing import race
from fwbench.graphs.generate import generate
from fwbench.report.wording import with_interval


class Case(NamedTuple):
    name: str
    ours: Callable[[], Any]
    theirs: Callable[[], Any]


def shown(options: dict[str, Any]) -> str:
    """A call's options, for the name of its case."""
    words = []
    for key, value in options.items():
        if isinstance(value, np.ndarray):
            words.append(f"{key}[{len(value)}]")
        elif isinstance(value, float):
            words.append(f"{key}={value:.3g}")
        elif value is not None:
            words.append(f"{key}={value}")
    return " ".join(words)


def scipy_cases() -> Iterator[Case]:
    graphs = {
        "10 nearest of 5,000": ("nearest", 5000, "10N", "euclidean"),
        "10 nearest of 300": ("nearest", 300, "10N", "euclidean"),
        "grid of 40,000": ("grid", 40_000, "4N", "integer"),
        "random of 1,000": ("random", 1000, "4N", "float"),
        "ring of 300": ("ring", 300, "2N", "float"),
        "scattered of 3,000": ("random", 3000, "N/2", "float"),
        "dense of 100": ("random", 100, "(N/2).N", "float"),
        "dense of 500": ("random", 500, "(N/2).N", "float"),
    }
    for title, cell in graphs.items():
        matrix = generate(*cell, seed=0, index=0).to_sparse()
        n, edge = matrix.shape[0], float(np.median(matrix.data))
        rows = None if n <= 5000 else np.arange(0, n, 200)
        calls: list[tuple[str, dict[str, Any]]] = [
            ("shortest_path", {"indices": rows, "directed": False}),
            ("shortest_path", {"indices": 0}),
            ("dijkstra", {"indices": np.arange(50) * (n // 50)}),
            ("dijkstra", {"indices": np.arange(50) * (n // 50), "directed": False}),
            ("dijkstra", {"indices": 0, "limit": edge}),
            ("dijkstra", {"indices": np.arange(50), "min_only": True}),
            *(("dijkstra", {"indices": rows, "limit": k * edge}) for k in (0.01, 2, 5, 20)),
        ]
        if n <= 1000:
            calls += [
                ("shortest_path", {"unweighted": True}),
                ("shortest_path", {"return_predecessors": True}),
                ("dijkstra", {"return_predecessors": True}),
                ("floyd_warshall", {}),
                ("johnson", {"indices": 0}),
                ("bellman_ford", {"indices": 0}),
            ]
        for name, options in calls:
            yield Case(
                f"scipy, {title}: {name} {shown(options)}",
                partial(getattr(fwbench.csgraph, name), matrix, **options),
                partial(getattr(csgraph, name), matrix, **options),
            )


def networkx_case(title: str, name: str, G: Any, take: int | None = None, **options: Any) -> Case:
    """Of a function that yields its rows, `take` reads only so many."""

    def call(backend: str) -> Any:
        try:
            found = getattr(nx, name)(G, backend=backend, **options)
            return dict(islice(found, take)) if isinstance(found, Iterator) else found
        except nx.NetworkXError as error:
            return str(error)

    case = f"networkx, {title}: {name} {shown(options | {'take': take})}"
    return Case(case, partial(call, "fwbench"), partial(call, "networkx"))


def networkx_cases(roads: str | None) -> Iterator[Case]:
    if roads:
        edges = fwbench.read_graph(roads).stored_edges()
        G = nx.DiGraph((u, v, {"weight": int(weight)}) for u, v, weight in edges)
        yield networkx_case("roads", "closeness_centrality", G, distance="weight")
        yield networkx_case("roads", "eccentricity", G, weight="weight")
    sink = nx.cycle_graph(2000, nx.DiGraph)
    sink.add_edge(0, "end")
    graphs = {
        "grid of 49": nx.grid_2d_graph(7, 7),
        "grid of 225": nx.grid_2d_graph(15, 15),
        "star of 200": nx.star_graph(199),
        "path of 100": nx.path_graph(100),
        "complete of 80": nx.complete_graph(80),
        "scattered of 400": nx.gnm_random_graph(400, 150, seed=0),
    }
    for title, G in graphs.items():
        for at, (*_, edge) in enumerate(G.edges(data=True)):
            edge["weight"] = 1 + at % 7 / 10
        for name in nx.utils.backends.backend_info["fwbench"]["functions"]:
            key = "distance" if name.endswith("centrality") else "weight"
            yield networkx_case(title, name, G)
            if not name.startswith(("all_", "floyd", "johnson")):
                yield networkx_case(title, name, G, **{key: "weight"})
    large = nx.grid_2d_graph(40, 40)
    for name, options in [
        ("eccentricity", {"v": (0, 0)}),
        ("closeness_centrality", {"u": (0, 0)}),
        ("harmonic_centrality", {"nbunch": [(0, 0)]}),
        ("diameter", {"usebounds": True}),
        *(("all_pairs_shortest_path_length", {"take": take}) for take in (1, 90, 200)),
        *(("all_pairs_shortest_path_length", {"cutoff": cutoff}) for cutoff in (1, 5, 12)),
        ("all_pairs_dijkstra_path_length", {"cutoff": 3}),
    ]:
        yield networkx_case("grid of 1,600", name, large, **options)
    yield networkx_case("tree of 5,000", "center", nx.random_labeled_tree(5000, seed=0))
    yield networkx_case("a sink, last", "diameter", sink)


def same(ours: Any, theirs: Any) -> bool:
    """Distances may differ by rounding, and scipy's predecessors wherever paths tie."""
    if isinstance(theirs, dict):
        return ours.keys() == theirs.keys() and all(same(ours[k], theirs[k]) for k in theirs)
    if isinstance(theirs, tuple) and isinstance(theirs[1], np.ndarray):
        return same(ours[0], theirs[0]) and np.array_equal(ours[1] < 0, theirs[1] < 0)
    if isinstance(theirs, np.ndarray | float):
        return np.allclose(ours, theirs, rtol=1e-11, atol=0)
    return ours == theirs


def race_cases(cases: Iterable[Case], seconds: float) -> None:
    """Print each case's speed-up and our time, and then the cases that we lose."""
    losses = []
    for case in cases:
        print(case.name, end=": ", flush=True)
        taken, lead = race(case.ours, case.theirs, same, seconds)
        print(f"{1e3 * taken:.2f} ms, {with_interval(lead)}")
        if taken > 1e-3 and lead.value < 1 / 1.2:
            losses.append(case.name)
    print(f"over a millisecond and over 1.2x the original's time: {len(losses)}", *losses, sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roads", nargs="?", help="a graph file with integer weights")
    parser.add_argument("--only", default="", help="only the cases with this in their name")
    arguments = parser.parse_args()
    # Until the solver is compiled and loaded, the drop-ins leave short calls to the originals.
    subprocess.run([sys.executable, "-m", "fwbench", "compile"], check=True)
    fwbench.solve(fwbench.Graph.from_edges(2, [(0, 1)]))
    cases = chain(scipy_cases(), networkx_cases(arguments.roads))
    race_cases((case for case in cases if arguments.only in case.name), seconds=0.5)


if __name__ == "__main__":
    main()
