"""The vector kernels, compiled for CPUs with narrower vectors and fewer registers."""

import platform
import subprocess
import sys

import pytest

from fwbench.algorithms.fast.vectors.number_types import VECTOR_BYTES
from tests.support import ROOT, environment

HAS_AVX2 = platform.machine() == "x86_64" and VECTOR_BYTES >= 32
RUN = """
import sys, pytest
from fwbench.algorithms.fast.vectors.number_types import VECTOR_BYTES
assert VECTOR_BYTES == int(sys.argv[1])
options = ["-q", "-x", "-p", "no:cacheprovider", "-k", "lanes"]
sys.exit(pytest.main([*options, "tests/algorithms/test_fast.py"]))
"""


@pytest.mark.parametrize(
    ("name", "features", "vector_bytes"),
    [
        pytest.param(
            "haswell", "+avx,+avx2", 32, marks=pytest.mark.skipif(not HAS_AVX2, reason="no AVX2")
        ),
        ("generic", "", 16),
    ],
)
def test_fast_is_exact(name, features, vector_bytes):
    outcome = subprocess.run(
        [sys.executable, "-c", RUN, str(vector_bytes)],
        cwd=ROOT,
        env=environment(NUMBA_CPU_NAME=name, NUMBA_CPU_FEATURES=features),
        capture_output=True,
        text=True,
    )
    assert outcome.returncode == 0, outcome.stdout[-3000:] + outcome.stderr[-3000:]
