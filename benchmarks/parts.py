"""What the library and the command add to the engine: exact symmetry, saving, and memory.

Run ``python -m benchmarks.parts [--csv FILE:WEIGHT] [--npy FILE:WEIGHT]`` on an idle machine. The
matrices are saved in a temporary folder, and removed.
"""

import argparse
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import dijkstra

import fwbench
from benchmarks.timing import in_turns, ratio
from fwbench.graphs.generate import generate
from fwbench.harness.worker.stopwatch import Stopwatch
from fwbench.solver.export import number_text


def symmetry() -> None:
    for family, n, density in (
        ("grid", 4096, "4N"),
        ("nearest", 3000, "10N"),
        ("random", 1024, "(N/2).N"),
    ):
        graph = generate(family, n, density, "float", 0, 0)
        solve = partial(fwbench.solve, fwbench.solve(graph, directed=False).graph)
        found = solve().distances

        def mirror(matrix: np.ndarray = found, tile: int = 64) -> None:
            for start in range(0, len(matrix), tile):
                matrix[start + tile :, start : start + tile] = matrix[
                    start : start + tile, start + tile :
                ].T

        share = ratio(*in_turns(mirror, solve)).value
        print(f"{family}, N = {n}: mirroring a triangle adds {share:.0%} to the solve")


def saving(argument: str, out: Path) -> None:
    file, _, weight = argument.partition(":")
    # The peak of the command's own memory, which leaves out the page cache.
    code = "import atexit, re; from fwbench.cli.main import main; atexit.register(lambda: "
    code += "print(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])); main()"
    command = [sys.executable, "-c", code, "solve", file, "--weight", weight, "--out", str(out)]
    call, printed = Stopwatch().time(partial(subprocess.check_output, command, text=True))
    seconds, peak = call.seconds, int(printed.split()[-1]) * 1024 / 1e6

    graph = fwbench.read_graph(file, weight)
    rows = np.linspace(0, graph.n - 1, 20).astype(int)
    if out.suffix == ".npy":
        saved = np.load(out, mmap_mode="r")[rows]
    else:
        with out.open() as lines:
            cells = [line.strip().split(",")[1:] for at, line in enumerate(lines, -1) if at in rows]
        assert all(cell == number_text(float(cell)) for row in cells for cell in row)
        saved = np.array(cells, float)
    assert np.allclose(saved, dijkstra(graph.to_sparse(), indices=rows), rtol=1e-12, atol=0)
    size = out.stat().st_size / 1e9
    print(
        f"{Path(file).name} to {size:.2f} GB of {out.suffix}: {seconds:.1f} s, peak {peak:.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--csv", metavar="FILE:WEIGHT")
    parser.add_argument("--npy", metavar="FILE:WEIGHT")
    symmetry()
    for suffix, argument in vars(parser.parse_args()).items():
        if argument:
            with tempfile.TemporaryDirectory() as folder:
                saving(argument, Path(folder, f"distances.{suffix}"))


if __name__ == "__main__":
    main()
