"""`fwbench solve` on a part of the distances, and in blocks."""

import os
import shutil
import signal
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import fwbench
from fwbench.solver import answer, export
from tests.support import INF, ON_POSIX, assert_refused, oracle

# The short way from zone 1 to zone 3 leads through zone 2.
LINKS = [(1, 2, 1), (2, 3, 1), (1, 4, 3), (4, 3, 4), (3, 1, 2)]
TOWN = "<NUMBER OF ZONES> 3\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 4\n<NUMBER OF LINKS> 5\n"
TOWN += "<END OF METADATA>\n~ init_node term_node free_flow_time ;\n"
TOWN += "".join(f"{u} {v} {minutes} ;\n" for u, v, minutes in LINKS)
SOLVE_TOWN = ("solve", "town.tntp", "--weight", "free_flow_time")
RING = [(v, (v + 1) % 50, v % 7 + 1) for v in range(49)] + [(30, 0, 2)]


@pytest.fixture(autouse=True)
def _files(cli, monkeypatch):
    monkeypatch.setattr(answer, "BLOCK_BYTES", 1)
    Path("town.tntp").write_text(TOWN)
    Path("ring.csv").write_text("from,to,weight\n" + "".join(f"{u},{v},{w}\n" for u, v, w in RING))


def lines(outcome):
    assert outcome.returncode == 0, outcome.stderr
    return [" ".join(line.split()) for line in outcome.stdout.splitlines()]


def test_zones(cli):
    outcome = cli(*SOLVE_TOWN, "--zones", "--out", "d.csv", "--path", 1, 3)
    assert Path("d.csv").read_text() == ",1,2,3\n1,0,1,7\n2,inf,0,1\n3,2,inf,0\n"
    assert lines(outcome)[:2] == ["part 3 sources x 3 targets", "reachable pairs 4 of 6 (66.66%)"]
    assert lines(outcome)[-1] == "path of length 7: 1 -> 4 -> 3"
    assert "warning" not in outcome.stderr


def test_unused_zones_give_a_warning(cli, recwarn):
    assert "warning: town.tntp forbids paths through 3 vertices" in cli(*SOLVE_TOWN).stderr
    graph = fwbench.read_graph("town.tntp", "free_flow_time")
    assert fwbench.solve(graph, no_through=()).distance(1, 3) == 2
    assert fwbench.solve(graph, no_through=graph.no_through).distance(1, 3) == 7
    assert not recwarn
    for call in (fwbench.solve, fwbench.solve_blocks):
        with pytest.warns(fwbench.InputWarning, match="no_through=graph.no_through"):
            call(graph)


@pytest.mark.parametrize("dtype", ["float64", "float32", "uint8"])
def test_blocks_make_one_summary_and_one_file(cli, dtype):
    expected = oracle(50, RING)
    expected[expected > 100] = INF
    counted = expected[(expected < INF) & (expected > 0)]
    for name in ("d.npy", "d.csv", "d.txt"):
        said = lines(cli("solve", "ring.csv", "--cutoff", 100, "--dtype", dtype, "--out", name))
        assert said[0].startswith(f"reachable pairs {len(counted):,} of 2,450")
        assert said[1:3] == [
            "longest distance 100 among reachable pairs",
            f"mean distance {counted.mean():.6g}",
        ]
    saved, mark = np.load("d.npy"), 255 if dtype == "uint8" else INF
    assert saved.dtype == dtype
    assert np.array_equal(saved, np.minimum(expected, mark))
    assert np.array_equal(pd.read_csv("d.csv", index_col=0), expected)
    assert np.array_equal(np.genfromtxt("d.txt", filling_values=INF), expected)


@pytest.mark.parametrize(
    "content",
    [
        b"3\n1\n3",
        b'\xef\xbb\xbf"3"\r\n 1 \r\n\r\n3\r\n',
        b"# depots\n3\n1\n3\n",
        "3\n1\n3".encode("utf-16"),
    ],
)
def test_files_of_labels(cli, content):
    Path("from.txt").write_bytes(content)
    Path("to.txt").write_text("4\n3\n")
    said = lines(cli("solve", "ring.csv", "--sources", "from.txt", "--targets", "to.txt"))
    assert said[1] == "reachable pairs 4 of 4 (100%)"
    assert said[-4:] == ["4 3", "3 4 0", "1 9 5", "3 4 0"]


@pytest.mark.parametrize(
    ("content", "arguments", "words"),
    [
        ("1\n77x\n", ["--sources", "v.txt"], ["v.txt, line 2", "no vertex '77x'"]),
        ("\n", ["--targets", "v.txt"], ["v.txt", "names no vertex"]),
        ("1\n", ["--no-through", "none.txt"], ["none.txt", "No such file"]),
        ("1\n", ["--sources", "v.txt", "--out", "v.txt"], ["the input file"]),
        ("1\n", ["--targets", "v.txt", "--out", "d.txt"], ["use .csv or .npy"]),
        ("", ["--zones"], ["declares zones"]),
        ("", ["--cutoff", "nan"], ["cutoff must be a number"]),
        ("", ["--dtype", "text"], ["dtype must be"]),
        ("", ["--dtype", "int8", "--out", "d.npy"], ["int8 holds", "-128 to 126"]),
    ],
)
def test_bad_choices(cli, content, arguments, words):
    Path("v.txt").write_text(content)
    assert_refused(cli("solve", "ring.csv", *arguments), *words)
    assert len(list(Path().iterdir())) == 3


@pytest.mark.parametrize(
    ("name", "free", "words"), [("d.npy", 19_999, "at least 20 kB"), ("d.csv", 5000, "another")]
)
def test_the_disk_is_checked(cli, monkeypatch, name, free, words):
    Path("ring.csv").write_text(Path("ring.csv").read_text().replace(",1\n", ",1.0000001\n"))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(total=10**9, free=free))
    assert_refused(cli("solve", "ring.csv", "--out", name), name, words, "of disk")
    assert len(list(Path().iterdir())) == 2


@ON_POSIX
def test_a_terminated_command_leaves_no_partial_file(cli, monkeypatch):
    monkeypatch.setattr(export, "row_text", lambda _: os.kill(os.getpid(), signal.SIGTERM))
    assert cli("solve", "ring.csv", "--out", "d.csv").returncode == 128 + signal.SIGTERM
    assert len(list(Path().iterdir())) == 2
