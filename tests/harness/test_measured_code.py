"""The digest of fwbench's code follows what is timed, and only that."""

import sys
from pathlib import Path

from fwbench.algorithms.registry import METHODS
from fwbench.graphs.generate import generate
from fwbench.harness import measured_code
from fwbench.harness.worker.measure import _as_users_call_it
from tests.support import ROOT


def test_the_digest_covers_every_file_that_a_timed_call_runs():
    ran = set()
    for name, method in METHODS.items():
        for n, weights in ((12, "unit"), (200, "float"), (200, "negative")):
            graph = generate("random", n, "3N", weights, seed=0, index=0)
            if method.requires or "networkx" in name or method.refusal(graph):
                continue
            algorithm = _as_users_call_it(method)
            algorithm.distances(graph)
            call = algorithm.prepare(graph, 1)
            sys.setprofile(lambda frame, *_: ran.add(Path(frame.f_code.co_filename)))
            try:
                call()
            finally:
                sys.setprofile(None)
    ours = {file for file in ran if file.is_relative_to(ROOT / "fwbench")}
    assert ROOT / "fwbench" / "reading" / "convert.py" in ours
    # That file only passes the call on.
    assert ours - {ROOT / "fwbench" / "__init__.py"} <= set(measured_code.measured_files())
    assert not any("report" in file.parts[-2:] for file in measured_code.measured_files())


def test_the_digest_ignores_comments_and_layout():
    plain = measured_code.bare_code(b"def f(x):\n    return x + 1\n")
    assert plain == measured_code.bare_code(b'"A."\ndef f(x):\n  "B."\n  return (x+1)  # C\n')
    assert plain != measured_code.bare_code(b"def f(x):\n    return x + 2\n")
