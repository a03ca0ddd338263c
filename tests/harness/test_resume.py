import json
import shutil
import subprocess
import sys

import psutil
import pytest

from fwbench import InputError, load_results
from fwbench.algorithms import registry
from fwbench.harness import environment as harness_environment
from fwbench.stored.store import Store
from tests.harness.experiments import is_gone, run, write_experiment
from tests.support import (
    ON_POSIX,
    assert_refused,
    environment,
    fwbench,
    wait_until,
)

SLOW = {"algorithms": ["fw", "plug_ins.py:slow"], "graphs": 12}
TWO = {"algorithms": ["fw", "plug_ins.py:good"]}


def assert_resumes(folder, **keys):
    path = folder / "out" / "trials.csv"
    before = path.read_bytes().rpartition(b"\n")[0]
    kept = before.count(b"\n")
    trials, added = run(folder, **keys)
    assert path.read_bytes().startswith(before)
    assert 0 < kept < len(trials) == 2 * keys["graphs"] == kept + len(added)
    assert not trials.duplicated(["graph", "algorithm"]).any()
    assert set(trials["status"]) == {"ok"}


# Ctrl-C as its handler sees it. Windows cannot send a real one to a single process.
PRESSING_CTRL_C = """
import os, signal, threading, time
from fwbench.cli.main import main
def press():
    while not os.path.exists("pressed"):
        time.sleep(0.02)
    signal.raise_signal(signal.SIGINT)
# A test run in the background would pass on its own deafness to SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=press, daemon=True).start()
main()
"""


@pytest.mark.parametrize("is_killed", [True, False])
def test_after_a_kill_or_ctrl_c(is_killed, tmp_path):
    study, path = write_experiment(tmp_path, **SLOW), tmp_path / "out" / "trials.csv"
    with subprocess.Popen(
        [sys.executable, "-c", PRESSING_CTRL_C, "run", study, "--out", path.parent],
        env=environment(),
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        wait_until(lambda: path.exists() and path.read_text().count("\n") > 3)
        family = psutil.Process(process.pid).children(recursive=True)
        process.kill() if is_killed else (tmp_path / "pressed").touch()
        errors = process.communicate()[1]
    assert "Traceback" not in errors
    assert is_killed or (process.returncode, "the same command" in errors) == (130, True)
    wait_until(lambda: all(map(is_gone, family)), 30)
    assert_resumes(tmp_path, **SLOW)


@ON_POSIX
def test_after_a_full_disk_tears_the_last_line(tmp_path):
    import resource

    keys = {"algorithms": ["scipy-fw", "scipy-dijkstra"], "graphs": 14}
    run(tmp_path, out="kernels-are-cached", **keys | {"graphs": 1})
    outcome = fwbench(
        *("run", write_experiment(tmp_path, **keys), "--out", tmp_path / "out"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
    )
    assert_refused(outcome, "trials.csv", "Finished trials are kept")
    path = tmp_path / "out" / "trials.csv"
    assert path.stat().st_size == 5000
    # Rows vary in length, so the limit can fall exactly at the end of one.
    path.write_bytes(path.read_bytes().removesuffix(b"\n"))
    with pytest.warns(UserWarning, match="may be cut short"):
        assert_resumes(tmp_path, **keys)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    run(folder, **TWO)
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


def test_only_what_is_new_runs(folder):
    assert run(folder, **TWO)[1] == []
    trials, added = run(folder, algorithms=["dijkstra", *TWO["algorithms"]], graphs=3)
    assert sorted((t.graph, t.algorithm) for t in added if t.graph < 2) == [
        (0, "dijkstra"),
        (1, "dijkstra"),
    ]
    assert len(added) == 5
    assert trials.groupby("graph")["graph_digest"].nunique().tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"seed": 5}, "the seed was 0 and is now 5"),
        ({"time_limit": 1e-9}, "the time limit was 600 s and is now 1e-09 s"),
        (("machine", "cpu"), r"the machine was \(cpu another"),
        (("software", "numba"), "numba was another"),
        (("software", "fwbench code"), "fwbench code was another"),
    ],
)
def test_unlike_trials_are_never_mixed(folder, change, message):
    if isinstance(change, tuple):
        record = json.loads((folder / "out" / "run.json").read_text())
        record[change[0]][change[1]] = "another"
        (folder / "out" / "run.json").write_text(json.dumps(record))
    before = {path: path.read_bytes() for path in (folder / "out").rglob("*.*")}
    with pytest.raises(InputError, match=f"{message}.*Choose another --out"):
        run(folder, **TWO | (change if isinstance(change, dict) else {}))
    assert {path: path.read_bytes() for path in (folder / "out").rglob("*.*")} == before


def test_an_edited_graph_file_is_not_mixed_in(tmp_path):
    keys = {"algorithms": "fw", "sizes": [], "files": "g.csv"}
    (tmp_path / "g.csv").write_text("a,b,1\n")
    run(tmp_path, **keys)
    (tmp_path / "g.csv").write_text("a,b,2\n")
    with pytest.raises(InputError, match=r"the graph in g\.csv was"):
        run(tmp_path, **keys)


def test_an_absent_peer_is_skipped_and_its_arrival_is_noticed(tmp_path, monkeypatch):
    software = {k: v for k, v in harness_environment.software().items() if k != "igraph"}
    monkeypatch.setattr(harness_environment, "software", lambda: software)
    monkeypatch.setattr(registry, "find_spec", lambda _: None)
    trials, _ = run(tmp_path, algorithms="igraph-dijkstra", graphs=1)
    assert trials["status"].tolist() == ["skipped"]
    assert "igraph is not installed" in trials["detail"][0]
    monkeypatch.undo()
    pytest.importorskip("igraph")
    assert [trial.status for trial in run(tmp_path, algorithms="igraph-dijkstra", graphs=1)[1]] == [
        "ok"
    ]


def test_two_runs_cannot_share_a_folder(folder):
    with Store(folder / "out"):
        outcome = fwbench("run", folder / "study.toml", "--out", folder / "out")
    assert_refused(outcome, "another run is writing")
    assert len(load_results(folder / "out")) == 4


@pytest.mark.parametrize("name", ["trials.csv", "table1.csv", "report.html"])
def test_files_from_elsewhere_are_not_overwritten(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="would be overwritten"):
        Store(tmp_path)
    assert (tmp_path / name).read_text() == "mine"


def test_the_reference_results_are_off_limits(tmp_path):
    with pytest.raises(InputError, match="kept for the published results"):
        Store(tmp_path / "results" / "reference" / "table1")
