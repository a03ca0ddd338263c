"""scipy's and networkx's installed tests, run on our functions."""

import json
import re
import subprocess
import sys

from fwbench.nx_backend import FUNCTIONS
from tests.drop_in.graphs import SOLVERS
from tests.support import environment

NETWORKX_TESTS = (
    "tests.test_distance_measures",
    "tests.test_wiener",
    "centrality.tests.test_closeness_centrality",
    "centrality.tests.test_harmonic_centrality",
    "shortest_paths.tests.test_dense",
    "shortest_paths.tests.test_dense_numpy",
    "shortest_paths.tests.test_generic",
    "shortest_paths.tests.test_unweighted",
    "shortest_paths.tests.test_weighted",
)


def run(folder, modules, **variables):
    """How many tests passed, and how often each of our functions reached the solver."""
    options = ["-q", "-p", "tests.drop_in.witness", "-p", "no:cacheprovider", "--pyargs"]
    outcome = subprocess.run(
        [sys.executable, "-m", "pytest", *options, *modules],
        cwd=folder,
        env=environment(PYTEST_DISABLE_PLUGIN_AUTOLOAD="1", **variables),
        capture_output=True,
        text=True,
    )
    assert outcome.returncode == 0, outcome.stdout[-5000:] + outcome.stderr
    assert "xfailed" not in outcome.stdout
    passed = int(re.search(r"(\d+) passed", outcome.stdout)[1])
    return passed, json.loads((folder / "reached.json").read_text())


def test_scipys_own_tests(tmp_path):
    passed, reached = run(
        tmp_path, ["scipy.sparse.csgraph.tests.test_shortest_path"], SWAP_SCIPY="1"
    )
    assert passed > 40
    # They reach Floyd-Warshall only through `shortest_path`.
    assert set(SOLVERS) - {"floyd_warshall"} <= set(reached)


def test_networkxs_own_tests(tmp_path):
    modules = [f"networkx.algorithms.{name}" for name in NETWORKX_TESTS]
    backend = {"NETWORKX_TEST_BACKEND": "fwbench", "NETWORKX_FALLBACK_TO_NX": "1"}
    passed, reached = run(tmp_path, modules, SWAP_SCIPY="", **backend)
    assert passed > 150
    # From 3.7 on they test only the function that `floyd_warshall` calls.
    assert set(FUNCTIONS) - {"floyd_warshall"} <= set(reached)
