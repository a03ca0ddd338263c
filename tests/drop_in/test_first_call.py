"""When a drop-in loads and compiles. The account's clock is made up, so nothing here is timed."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csgraph as theirs

from fwbench import csgraph as ours
from fwbench import first_call
from fwbench.runtime.progress import announce_compilation
from fwbench.solver import answer
from tests.drop_in.graphs import route_graph
from tests.support import environment


def python(script, **variables):
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, env=environment(**variables), text=True).split()


class Program:
    """Calls that take the original `seconds`, and us nothing once all kernels are compiled."""

    def __init__(self, monkeypatch, kernels):
        self.now, self.missing, self.account = 0.0, kernels, first_call.Account()
        monkeypatch.setattr(first_call, "perf_counter", lambda: self.now)

    def wait(self, seconds):
        self.now += seconds

    def call(self, seconds):
        if self.account.can_try(lambda: seconds):
            try:
                with self.account.trying(lambda: seconds):
                    while self.missing:
                        announce_compilation()
                        self.wait(0.4)
                        self.missing -= 1
                return
            except first_call.Postponed:
                pass
        self.account.run_original(lambda: self.wait(seconds))


@pytest.mark.parametrize("seconds", [0.01, 0.3, 2, 5, 7.9, 9, 100])
def test_a_program_is_never_much_slower_and_gains_in_the_end(seconds, monkeypatch):
    program, calls = Program(monkeypatch, kernels=20), 1 + int(100 / seconds)
    for made in range(1, calls + 1):
        program.call(seconds)
        assert program.now <= 1.26 * made * seconds
    assert not program.missing
    assert program.now < 0.5 * calls * seconds


SMALL_SCRIPTS = """
import sys, networkx as nx
G = nx.grid_2d_graph(8, 8)
nx.diameter(G, backend="fwbench"), dict(nx.all_pairs_dijkstra(G, backend="fwbench"))
print("numpy" in sys.modules)
from scipy import sparse
from fwbench.csgraph import shortest_path
shortest_path(sparse.random(1000, 1000, 0.004, "csr", random_state=0))
shortest_path(sparse.csr_array([[0, -1.0], [0, 0]]), "D")
print("numba" in sys.modules)
"""


def test_a_small_script_loads_nothing():
    assert python(SMALL_SCRIPTS) == ["False", "False"]


POSTPONED = """
import math, numpy as np
from scipy.sparse.csgraph import dijkstra
from fwbench import csgraph, first_call, solve
from fwbench.algorithms.routines.negative import _all_ordinary as kernel
ring = np.roll(np.eye(90), 1, 1) + np.roll(np.eye(90), 3, 1)
for first_call.account.credit in (0, math.inf):
    assert (csgraph.dijkstra(ring) == dijkstra(ring)).all()
    print(len(kernel.signatures))
"""


def test_with_an_empty_cache_compiling_waits_for_credit(tmp_path):
    assert python(POSTPONED, NUMBA_CACHE_DIR=str(tmp_path)) == ["0", "1"]


def test_the_original_takes_over_midway_and_earns_credit(monkeypatch):
    planned = answer.planned
    monkeypatch.setattr(answer, "planned", lambda query: announce_compilation() or planned(query))
    matrix, G = route_graph("unit").to_sparse(), nx.grid_2d_graph(12, 12)
    rows = nx.all_pairs_dijkstra_path_length
    for same in (
        lambda: np.array_equal(ours.shortest_path(matrix), theirs.shortest_path(matrix)),
        lambda: nx.wiener_index(G, backend="fwbench") == nx.wiener_index(G),
        lambda: dict(rows(G, backend="fwbench")) == dict(rows(G)),
    ):
        monkeypatch.setattr(first_call, "account", account := first_call.Account())
        earned = []
        monkeypatch.setattr(
            account, "run_original", lambda call, log=earned: log.append(1) or call()
        )
        assert same()
        assert earned


AFTER_COMPILING = """
import itertools, networkx as nx, fwbench
from dataclasses import replace
from fwbench.runtime.compiled import internals
from fwbench.graphs.generate import generate
from fwbench.precompile import compile_everything
compile_everything()
internals.watch_compiler(lambda: print(case), lambda: None)
families = "random", "grid", "dag", "components", "geometric"
for case in itertools.product(families, ("N", "4N", "30N"), ("unit", "integer", "negative")):
    graph = generate(case[0], 700, *case[1:], 1, 0)
    for scale in (1, 1000, 1e6, 1 / 7):
        scaled = replace(graph, weights=graph.weights * scale)
        fwbench.solve(scaled).path(0, 0)
        fwbench.solve(scaled, sources=range(200), targets=range(40), cutoff=50)
fwbench.solve(generate(*(case := ("planar", 4000, "3N", "euclidean")), 0, 0))
dict(nx.all_pairs_dijkstra(nx.grid_2d_graph(9, 9), cutoff=9, backend=(case := "fwbench")))
"""


def test_after_compiling_ahead_no_solve_needs_another_kernel():
    assert python(AFTER_COMPILING) == []
