"""How long reading and conversion take: python -m benchmarks.reading"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

import fwbench
from benchmarks.timing import in_turns, typical
from fwbench.solver.solve import as_graph


def show(name: str, call: partial, edges: int, calls: int = 1) -> None:
    assert call().edge_count == edges
    (turns,) = in_turns(lambda: [call() for _ in range(calls)], seconds=3)
    print(f"{name:<42}{1e6 * typical(turns) / calls:>12,.1f} µs")


def main() -> None:
    rng = np.random.default_rng(0)
    for n, calls in ((10, 100), (30, 100), (90, 100), (2000, 1)):
        dense = rng.uniform(1, 9, (n, n)) * (1 - np.eye(n))
        for kind, matrix in (("CSR", sparse.csr_array(dense)), ("dense", dense)):
            show(f"{kind}, complete, {n} vertices", partial(as_graph, matrix), n * n - n, calls)

    tails, steps = np.divmod(rng.choice(20_000 * 19_999, 10**6, replace=False), 19_999)
    numbered = pd.DataFrame({"source": tails, "target": (tails + steps + 1) % 20_000})
    weights = rng.integers(1, 10**4, 10**6) / 100
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.csv"
        for kind, ends, header in (
            ("numbered", numbered, True),
            ("no header", numbered, False),
            ("named", "v" + numbered.astype(str), True),
        ):
            ends.assign(weight=weights).to_csv(path, index=False, header=header)
            show(f"CSV of a million edges, {kind}", partial(fwbench.read_graph, path), 10**6)
    show("DataFrame of a million edges", partial(as_graph, numbered.assign(w=weights)), 10**6)


if __name__ == "__main__":
    main()
