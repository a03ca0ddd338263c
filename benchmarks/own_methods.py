"""A random search for graphs on which another of our methods is quicker than `solve`'s default.

Run ``python -m benchmarks.own_methods`` on an idle machine.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import numpy as np

import fwbench
from benchmarks.timing import race
from fwbench.graphs.families import FAMILIES
from fwbench.graphs.generate import generate
from fwbench.harness.worker import memory
from fwbench.report.statistics import Estimate
from fwbench.report.wording import with_interval

SIZES = [500, 700, 1000, 1600, 2200, 3000]
SPARSE = ["N/2", "N", "N^1.05", "2N", "3N", "4N", "lgN.N", "4lgN.N"]
DENSE, LARGEST_DENSE = ["(N/lgN).N", "(N/2).N", "(N-1).N"], 1600
WEIGHTS = ["unit", "integer", "10..25", "negative", "float", "decades", "euclidean", "1..2.5"]

# The largest share of pairs with a path at which a method is tried. Most need that to be small.
RIVALS = {"blocked-fw": 1.0, "components": 0.6, "johnson-lazy": 0.05, "improved-fw": 0.01}

# A method is raced if a call takes under CLOSE times ours. It is reported if SLOW times as fast.
CLOSE, SLOW = 1.6, 1.15

solve = partial(fwbench.solve, threads=2, progress=False)


def random_graphs(sizes: list[int], seed: int) -> Iterator[tuple[str, fwbench.Graph]]:
    rng = np.random.default_rng(seed)
    while True:
        n = int(rng.choice(sizes))
        densities = SPARSE + DENSE if n <= LARGEST_DENSE else SPARSE
        family, density, weights = (str(rng.choice(of)) for of in ([*FAMILIES], densities, WEIGHTS))
        yield f"{family} {n} {density} {weights}", generate(family, n, density, weights, seed, 0)


def races(graph: fwbench.Graph) -> Iterator[tuple[str, Estimate]]:
    """Our speed-up over each method that comes close."""
    ours = partial(solve, graph)
    share = np.isfinite(ours().distances).mean()
    limit = CLOSE * min(_seconds(ours), _seconds(ours))
    for method, most in RIVALS.items():
        theirs = partial(solve, graph, method)
        if share <= most and _seconds(theirs) < limit:
            _, lead = race(ours, theirs, _agree, 0.3)
            # The worst of many short races is mostly chance, so a second one decides.
            yield method, race(ours, theirs, _agree, 3)[1] if lead.value < 1 / SLOW else lead


def _seconds(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return time.perf_counter() - started


def _agree(ours: fwbench.Result, theirs: fwbench.Result) -> bool:
    return np.allclose(ours.distances, theirs.distances, rtol=1e-12, atol=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", type=int, default=1000)
    parser.add_argument("--sizes", nargs="+", type=int, default=SIZES)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    memory.warm(0)
    for method in RIVALS:
        solve(generate("random", 300, "2N", "negative", seed=0, index=0), method)
    slowdowns = []
    for name, graph in islice(random_graphs(arguments.sizes, arguments.seed), arguments.graphs):
        found = min(races(graph), key=lambda outcome: outcome[1].value, default=None)
        slowdowns.append(1 / (found[1].value if found else CLOSE))
        if found and slowdowns[-1] > SLOW:
            print(f"{name}: {with_interval(found[1])} the speed of {found[0]}", flush=True)
    slow = sum(slowdown > SLOW for slowdown in slowdowns)
    print(f"On {slow} of {len(slowdowns)} graphs, solve took over {SLOW}x another method's time.")
    print(f"The worst was {max(slowdowns):.2f}x.")


if __name__ == "__main__":
    main()
