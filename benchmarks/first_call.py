"""What a new process pays: whole scripts with scipy and with the drop-in, and a first `solve`.

Run ``python -m benchmarks.first_call [VERTICES]...`` on an idle machine.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

from benchmarks.timing import in_turns, ratio_text, typical
from fwbench.graphs.generate import generate

# It prints a checksum, which costs every side the same.
ONE_CALL = """
import sys
from scipy.sparse import load_npz
from {module} import shortest_path
print(shortest_path(load_npz(sys.argv[1]), directed=False).sum())
"""

FIRST_SOLVE = """
import fwbench
from fwbench.graphs.generate import generate
fwbench.solve(generate("random", 1024, {density!r}, {weights!r}, 0, 0))
"""


def python(*arguments: object, cache: Path | None = None) -> str:
    """Without a `cache`, the process has an empty one."""
    with tempfile.TemporaryDirectory() as empty:
        variables = os.environ | {"NUMBA_CACHE_DIR": str(cache or empty)}
        command = [sys.executable, *map(str, arguments)]
        return subprocess.check_output(command, env=variables, text=True)


def one_call(n: int, folder: Path) -> None:
    file, sums = folder / "graph.npz", []
    sparse.save_npz(file, generate("nearest", n, "10N", "euclidean", seed=0, index=0).to_sparse())

    def script(module: str, cache: Path | None) -> None:
        sums.append(float(python("-c", ONE_CALL.format(module=module), file, cache=cache)))

    sides = ("scipy.sparse.csgraph", None), ("fwbench.csgraph", None), ("fwbench.csgraph", folder)
    theirs, empty, full = in_turns(*(partial(script, *s) for s in sides), seconds=60, warm=True)
    assert np.isfinite(sums[0])
    np.testing.assert_allclose(sums, sums[0], rtol=1e-9)
    print(
        f"{n:,} vertices: scipy {typical(theirs):.2f} s; with an empty cache "
        f"{ratio_text(empty, theirs)} that, and with a full one {ratio_text(full, theirs)}",
        flush=True,
    )


def first_solve(density: str, weights: str, cache: Path) -> None:
    call = partial(python, "-c", FIRST_SOLVE.format(density=density, weights=weights))
    empty, full = map(typical, in_turns(call, partial(call, cache=cache), seconds=40, warm=True))
    print(f"solve, {density}, {weights}: {empty:.1f} s when it compiles, and then {full:.2f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        print(python("-m", "fwbench", "compile", cache=Path(name)), end="")
        for n in map(int, sys.argv[1:] or (100, 1000, 3000, 20_000)):
            one_call(n, Path(name))
        for kind in (
            ("2N", "integer"),
            ("(N/2).N", "negative"),
            ("lgN.N", "float"),
            ("4N", "unit"),
        ):
            first_solve(*kind, Path(name))


if __name__ == "__main__":
    main()
