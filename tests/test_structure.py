import re

import fwbench
from tests.support import ROOT

LAYERS = [
    "errors",
    "files",
    "resources",
    "runtime",
    "graphs",
    "reading",
    "algorithms",
    "solver",
    "first_call",
    "csgraph",
    "nx_backend",
    "precompile",
    "pairing",
    "stored",
    "harness",
    "report",
    "cli",
]


def test_imports_run_one_way():
    for rank, layer in enumerate(LAYERS):
        home = ROOT / "fwbench" / layer
        for path in home.rglob("*.py") if home.is_dir() else [home.with_suffix(".py")]:
            imported = set(re.findall(r"(?:from|import) fwbench\.(\w+)", path.read_text()))
            assert imported <= set(LAYERS[: rank + 1]), path


def test_the_public_interface():
    names = """Graph InputError InputWarning NegativeCycleError Result Trace
        load_results load_study read_graph solve solve_blocks trace"""
    assert fwbench.__all__ == names.split()
    assert [getattr(fwbench, name).__name__ for name in fwbench.__all__] == fwbench.__all__
