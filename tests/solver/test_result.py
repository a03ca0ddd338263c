import pickle
from datetime import timedelta

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import fwbench
from fwbench import Graph
from fwbench.graphs.generate import generate
from tests.support import assert_valid_paths, edge_lists

CHAIN = Graph.from_edges(3, [(0, 1, 1), (1, 2, 2)], labels=["007", "7", "Bern"])


@given(case=edge_lists(negative=True))
def test_paths_are_real_and_sum_to_the_distance(case):
    assert_valid_paths(fwbench.solve(Graph.from_edges(*case)))


def test_labels():
    result = fwbench.solve(CHAIN)
    assert result.path("007", "Bern") == ["007", "7", "Bern"]
    assert result.path(7, "7") == ["7"]
    assert result.to_frame().loc["007", "Bern"] == result.distance("007", "Bern") == 3
    with pytest.raises(ValueError, match="no path from 'Bern' to '7'"):
        result.path("Bern", "7")
    with pytest.raises(ValueError, match="did you mean 'Bern'"):
        result.path("Berne", "7")


def test_a_negative_cycle_is_named_by_labels_and_crosses_processes():
    graph = Graph.from_edges(3, [(0, 1, 1), (1, 2, 1), (2, 1, -2)], labels="abc")
    with pytest.raises(
        fwbench.NegativeCycleError, match="'b' -> 'c' -> 'b' of weight -1"
    ) as raised:
        fwbench.solve(graph)
    assert pickle.loads(pickle.dumps(raised.value)).cycle == ["b", "c"]


def test_progress_bar_on_a_long_solve(monkeypatch, capsys):
    from fwbench.solver import feedback

    monkeypatch.setattr(feedback, "_QUIET_SECONDS", -1)
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    fwbench.solve(CHAIN, "dijkstra", progress=True)
    assert "sources" in capsys.readouterr().err
    fwbench.solve(CHAIN)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("barred", [[], [3, 7, 11]])
def test_paths_between_pairs_in_random_order(barred):
    graph = generate("random", 60, "3N", "0..3", 0, 0)
    result, weights = fwbench.solve(graph, no_through=barred), graph.to_dense()
    for u, v in np.random.default_rng(0).integers(60, size=(300, 2)).tolist():
        if result.distances[u, v] < np.inf:
            path = result.path(u, v)
            assert (path[0], path[-1]) == (u, v)
            assert weights[path[:-1], path[1:]].sum() == result.distances[u, v]
            assert not set(path[1:-1]) & set(barred)
    assert pickle.loads(pickle.dumps(result)).path(0, 0) == [0]


def test_a_message_shows_a_numpy_label_as_it_was_written():
    with pytest.raises(ValueError, match=r"^there is no path from 1 to 0$"):
        fwbench.solve(Graph.from_edges(2, [(0, 1)])).path(np.int64(1), np.int64(0))
    with pytest.raises(ValueError, match=r"^there is no vertex 'Basel'$"):
        fwbench.solve(CHAIN).distance(np.str_("Basel"), "7")


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_durations_count_in_seconds_at_every_resolution(unit):
    durations = np.array([90], "m8[s]").astype(f"m8[{unit}]")
    series = pd.Series(durations)
    for weights in (durations, list(durations), series, list(series), [timedelta(seconds=90)]):
        assert Graph.from_arrays(2, [0], [1], weights).weights.tolist() == [90]
    table = pd.DataFrame({"from": [0], "to": [1], "time": series})
    assert fwbench.solve(table, weight="time").distances[0, 1] == 90
    network = nx.DiGraph([(0, 1, {"weight": durations[0]})])
    assert fwbench.solve(network).distances[0, 1] == 90
