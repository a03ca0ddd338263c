"""The digest of fwbench's code follows what is timed, and only that."""

import shutil
import sys
from functools import partial
from pathlib import Path

import pytest

from fwbench import solve
from fwbench.algorithms.registry import METHODS
from fwbench.graphs.generate import generate
from fwbench.harness import measured_code
from fwbench.harness.code.built_in import BuiltIn
from tests.support import ROOT

PACKAGE = ROOT / "fwbench"


def timed_calls():
    """Makers of calls: of our own methods, and of `solve` as a user's function might call it."""
    for n, weights in ((12, "unit"), (200, "float"), (200, "negative")):
        graph = generate("random", n, "3N", weights, seed=0, index=0)
        for name, method in METHODS.items():
            if not (method.requires or "networkx" in name or method.refusal(graph)):
                yield partial(BuiltIn(method).load({}).prepare, graph, 1)
    for given in (graph.to_dense(), graph.to_sparse(), graph.to_sparse().tocoo()):
        yield lambda given=given: partial(solve, given)
    yield lambda: partial(solve, graph, sources=[0], dtype="float32")


@pytest.fixture(scope="module")
def timed_files():
    ran = set()
    for prepare in timed_calls():
        # As in a worker, an untimed call imports and compiles.
        prepare()()
        call = prepare()
        sys.setprofile(lambda frame, *_: ran.add(Path(frame.f_code.co_filename)))
        try:
            call()
        finally:
            sys.setprofile(None)
    return {file for file in ran if file.is_relative_to(PACKAGE)}


def test_every_path_exists():
    assert [name for name in measured_code.MEASURED_CODE if not (PACKAGE / name).exists()] == []


def test_the_digest_covers_every_file_that_a_timed_call_runs(timed_files):
    assert timed_files - set(measured_code.measured_files()) == set()


def test_the_digest_covers_nothing_else_but_the_worker(timed_files):
    for name in measured_code.MEASURED_CODE:
        is_timed = any(file.is_relative_to(PACKAGE / name) for file in timed_files)
        assert is_timed or name.startswith(("harness/worker/", "harness/system.py")), name


@pytest.mark.parametrize(
    ("name", "counts"),
    [("algorithms/paper/fw.py", True), ("reading/convert.py", True), ("stored/store.py", False)],
)
def test_an_edit_changes_the_digest_only_if_its_file_is_measured(
    tmp_path, monkeypatch, name, counts
):
    before = measured_code.code_digest()
    copy = shutil.copytree(PACKAGE, tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(measured_code, "_PACKAGE", copy)
    with (copy / name).open("a") as file:
        file.write("EDITED = True\n")
    assert (measured_code.code_digest() != before) == counts


def test_the_digest_ignores_comments_and_layout():
    plain = measured_code.bare_code(b"def f(x):\n    return x + 1\n")
    assert plain == measured_code.bare_code(b'"A."\ndef f(x):\n  "B."\n  return (x+1)  # C\n')
    assert plain != measured_code.bare_code(b"def f(x):\n    return x + 2\n")
