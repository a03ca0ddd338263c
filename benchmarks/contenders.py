"""The contenders of the experiment files in this folder."""

import os
import subprocess
import sys
import tempfile

import numpy as np
from scipy.sparse import csr_array, save_npz

import fwbench

_SCRIPT = """
import numpy, scipy.sparse
from {module} import {function}
answer = {function}(scipy.sparse.load_npz("graph.npz"))
numpy.save("distances.npy", getattr(answer, "distances", answer))
"""


def solve(matrix: csr_array, threads: int) -> fwbench.Result:
    """Unlike the built-in `fast`, which is given a Graph, this has the conversion on the clock."""
    return fwbench.solve(matrix, threads=threads, progress=False)


def script(matrix: csr_array, call: str, empty_cache: bool = False) -> np.ndarray:
    """A new Python process that loads the graph, makes one `call`, and saves the distances."""
    module, _, function = call.rpartition(".")
    with tempfile.TemporaryDirectory() as folder:
        variables = dict(os.environ)
        if empty_cache:
            variables["NUMBA_CACHE_DIR"] = folder
        save_npz(f"{folder}/graph.npz", matrix, compressed=False)
        code = _SCRIPT.format(module=module, function=function)
        subprocess.run([sys.executable, "-c", code], cwd=folder, env=variables, check=True)
        return np.load(f"{folder}/distances.npy", mmap_mode="r")
