"""Data flows one way: input, graph, algorithm, trials on disk, tables, figures."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

import fwbench
from fwbench.algorithms.registry import METHODS
from tests.support import ROOT

PACKAGE = ROOT / "fwbench"

# Each may import only those before it. "__init__" is `import fwbench`, which loads a public name
# on its first use. Such a use counts as an import of the layer that defines the name.
LAYERS = [
    "errors",
    "files",
    "resources",
    "runtime",
    "graphs",
    "reading",
    "algorithms",
    "solver",
    "__init__",
    "first_call",
    "csgraph",
    "nx_backend",
    "precompile",
    "pairing",
    "stored",
    "harness",
    "report",
    "verdicts",
    "papers",
    "cli",
    "__main__",
]


def sources(layer):
    home = PACKAGE / layer
    return sorted(home.rglob("*.py")) if home.is_dir() else [home.with_suffix(".py")]


def imported_layers(source, package):
    """Those that a module of `package` imports: anywhere in it, and in any spelling."""
    names = []
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import():
                names += [alias.name for alias in node.names]
            case ast.ImportFrom():
                module = resolve_name("." * node.level + (node.module or ""), package)
                names += [f"{module}.{alias.name}" for alias in node.names]
            case ast.Attribute(ast.Name("fwbench"), attribute):
                names.append(f"fwbench.{attribute}")
            case ast.Call(args=[ast.Constant(str(name)), *_]):
                if ast.unparse(node.func).endswith(("import_module", "__import__")):
                    names.append(name)
    return {layer_of(name) for name in names if name.partition(".")[0] == "fwbench"} - {None}


def layer_of(name):
    part = f"{name}.__init__".split(".")[1]
    if part in fwbench.__all__:
        return layer_of(getattr(fwbench, part).__module__)
    # What is left, such as the version, is a constant.
    return part if part in LAYERS else None


def imports_of(path):
    package = ".".join(path.parent.relative_to(ROOT).parts)
    return imported_layers(path.read_text("utf-8"), package)


@pytest.mark.parametrize(
    ("source", "layer"),
    [
        ("import fwbench", "__init__"),
        ("from fwbench import solve", "solver"),
        ("fwbench.load_study('x')", "papers"),
        ("from fwbench import report", "report"),
        ("import os, fwbench.cli.main as main", "cli"),
        ("def f():\n    from ..harness import running", "harness"),
        ("importlib.import_module('fwbench.stored.run')", "stored"),
    ],
)
def test_every_spelling_of_an_import_is_seen(source, layer):
    assert imported_layers(source, "fwbench.graphs") == {layer}


def test_every_module_is_in_a_layer():
    assert {path for layer in LAYERS for path in sources(layer)} == set(PACKAGE.rglob("*.py"))


@pytest.mark.parametrize("layer", [layer for layer in LAYERS if layer != "__init__"])
def test_imports_run_one_way(layer):
    later = set(LAYERS[LAYERS.index(layer) + 1 :])
    for path in sources(layer):
        assert not imports_of(path) & later, path


def test_importing_the_package_loads_no_layer():
    code = "import sys, fwbench; print([name for name in sys.modules if 'fwbench.' in name])"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"[]"


def test_reports_are_made_from_stored_trials_alone():
    for path in sources("report") + sources("verdicts") + sources("papers"):
        assert not imports_of(path) & {"reading", "solver", "harness"}, path


def test_the_general_report_names_no_algorithm_and_no_paper():
    words = [*map(re.escape, METHODS), "toroslu", "floyd", "warshall", "paper", "table ?1"]
    named = re.compile(rf"(?<!as )\b(?:{'|'.join(words)})\b", re.IGNORECASE)
    for path in [*sources("report"), *PACKAGE.glob("report/templates/*")]:
        assert not named.findall(path.read_text("utf-8")), path


def modules_imported_by(path):
    nodes = ast.walk(ast.parse(path.read_text("utf-8")))
    found = [
        (n.module, alias.name) for n in nodes if isinstance(n, ast.ImportFrom) for alias in n.names
    ]
    return {module for module, _ in found} | {".".join(pair) for pair in found}


@pytest.mark.parametrize("layer", ["report", "verdicts"])
def test_no_modules_import_in_a_circle(layer):
    named = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in sources(layer)
    }
    imports = {name: modules_imported_by(path) & named.keys() for name, path in named.items()}
    assert len(list(TopologicalSorter(imports).static_order())) == len(named)


def test_one_list_alone_names_the_built_in_papers():
    naming = {
        path.name
        for path in PACKAGE.rglob("*.py")
        if "toroslu" not in path.parts and any("toroslu" in m for m in modules_imported_by(path))
    }
    assert naming == {"built_in.py"}


def test_the_public_interface():
    names = """Graph InputError InputWarning NegativeCycleError Result SparseResult Trace
        load_graph load_results load_study read_graph solve solve_blocks solve_within trace"""
    assert fwbench.__all__ == names.split()
    assert [getattr(fwbench, name).__name__ for name in fwbench.__all__] == fwbench.__all__
