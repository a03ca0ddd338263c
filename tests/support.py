"""Independent answers, random graphs, and the command line as a user runs it."""

import os
import subprocess
import sys
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st

from fwbench import Graph
from fwbench.algorithms.registry import METHODS

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
INF = np.inf

WINDOWS = sys.platform == "win32"
ON_POSIX = pytest.mark.skipif(WINDOWS, reason="needs POSIX signals, limits or files")

EVERY_METHOD = [
    pytest.param(name, marks=pytest.mark.skipif(bool(m.missing()), reason=m.missing() or ""))
    for name, m in METHODS.items()
    if not m.unit_weights_only
]


def oracle(n, edges, directed=True):
    """Min-plus squaring in numpy: none of the product's algorithms, and none of its code."""
    distances = np.full((n, n), INF)
    np.fill_diagonal(distances, 0)
    for u, v, weight in edges:
        for a, b in [(u, v)] if directed else [(u, v), (v, u)]:
            distances[a, b] = min(distances[a, b], weight)
    for _ in range(n.bit_length()):
        distances = np.array([(row[:, None] + distances).min(axis=0) for row in distances])
    return distances.reshape(n, n)


@st.composite
def edge_lists(draw, negative=False, integral=None, most=9):
    """(n, edges), with loops, parallel edges and zeros, but no negative cycle."""
    n = draw(st.integers(1, most))
    vertex = st.integers(0, n - 1)
    integral = draw(st.booleans()) if integral is None else integral
    weight = st.integers(0, 20) if integral else st.integers(0, 2000).map(lambda k: k / 100)
    edges = draw(st.lists(st.tuples(vertex, vertex, weight), max_size=3 * n))
    shift = draw(st.lists(weight if negative else st.just(0), min_size=n, max_size=n))
    return n, [(u, v, w + (shift[u] - shift[v])) for u, v, w in edges]


def labelled_edges(graph: Graph):
    names = [str(label) for label in graph.labels]
    return {(names[u], names[v]): weight for u, v, weight in graph.stored_edges()}


def assert_valid_paths(result):
    weights = {(u, v): weight for u, v, weight in result.graph.stored_edges()}
    row = {label: at for at, label in enumerate(result.labels)}
    for u in result.labels:
        for v in result.labels:
            if (distance := result.distances[row[u], row[v]]) < INF:
                path = [row[label] for label in result.path(u, v)]
                assert (path[0], path[-1]) == (row[u], row[v])
                assert len(set(path)) == len(path)
                length = sum(weights[step] for step in pairwise(path))
                assert length == pytest.approx(distance, abs=1e-9)


def paired_ratio(top, bottom):
    """A cell's ratio from two contenders' trials, by the steps that docs/measuring.md gives."""
    sums = np.zeros(2)
    for pair in zip(*(own.sort_values("graph").itertuples() for own in (top, bottom)), strict=True):
        stride = max([*trial.call_rounds, 10**6][1] for trial in pair)
        above, below = (
            pd.Series(trial.call_seconds).groupby(np.array(trial.call_rounds) // stride).median()
            for trial in pair
        )
        logs = sorted(np.log(above / below).dropna())
        cut = round(len(logs) / 5)
        ratio = np.exp(np.mean(logs[cut : len(logs) - cut]))
        sums += np.sqrt(pair[0].seconds * pair[1].seconds * np.array([ratio, 1 / ratio]))
    return sums[0] / sums[1]


def command(*arguments):
    return [sys.executable, "-m", "fwbench", *map(str, arguments)]


def environment(**extra):
    return os.environ | {"PYTHONPATH": str(ROOT)} | extra


def fwbench(*arguments, **options):
    options.setdefault("env", environment())
    return subprocess.run(
        command(*arguments), capture_output=True, encoding="utf-8", timeout=300, **options
    )


def assert_refused(outcome, *words):
    """A non-zero exit, and one line that names the cause."""
    code, errors = outcome.returncode, outcome.stderr
    assert code not in (0, None)
    assert "Traceback" not in errors
    last = errors.strip().splitlines()[-1]
    assert last.startswith("error: "), errors
    for word in words:
        assert word in last, errors


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
