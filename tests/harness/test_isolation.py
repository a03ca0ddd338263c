"""Real worker processes, and plug-ins that misbehave in them."""

import statistics
import subprocess
import sys

import psutil
import pytest

from fwbench.harness.running import supervisor
from tests.harness.experiments import is_gone, run, write_experiment
from tests.support import ON_POSIX, WINDOWS, command, environment, wait_until

FAULTS = {
    "hang": ("timeout", "a call took over 2 s"),
    "segfault": ("error", "Access violation" if WINDOWS else "Segmentation fault"),
    "leave": ("error", "exited with code 3"),
    "hog": ("memory", "more than 150 MB"),
    "raises": ("error", "ValueError: =bad input at plug_ins.py"),
    "wrong": ("wrong", "d(0, 0) is 1e-06, not 0.0"),
    "nothing": ("wrong", "it returned None"),
    "wrong_when_repeated": ("wrong", "d(0, 0) is 1.0"),
}


def test_each_fault_is_recorded_and_harms_no_other_trial(tmp_path):
    names = [f'"plug_ins.py:{name}"' for name in [*FAULTS, "good"]]
    names += ['{use = "plug_ins.py:vandal", input = "graph"}', '"fw"', '"dijkstra"']
    names += ['{use = "plug_ins:from_sparse", input = "sparse", name = "mine"}']
    algorithms = f"algorithms = [{', '.join(names)}]"
    trials, _ = run(tmp_path, algorithms, graphs=1, time_limit=2, memory_limit="150 MB")

    assert len(trials) == len(names)
    for trial in trials.itertuples():
        status, detail = FAULTS.get(trial.algorithm.removeprefix("plug_ins.py:"), ("ok", ""))
        assert trial.status == status, trial
        assert detail in trial.detail
        assert (trial.seconds > 0) == (status == "ok")
    for name in ("trials.csv", "run.json"):
        assert str(tmp_path) not in (tmp_path / "out" / name).read_text()


FORKING = """
import os, sys
from plug_ins import good

def forking(end):
    def solve(weights):
        if (child := os.fork()) == 0:
            return end(weights)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert code == (7 if end is exit_7 else 0) or end is fail
        return good(weights)
    return solve

def exit_7(weights): sys.exit(7)
def fail(weights): raise ValueError
exits, returns, raises = forking(exit_7), forking(good), forking(fail)
"""


@ON_POSIX
def test_a_forked_child_ends_however_it_leaves_the_contender(tmp_path):
    (tmp_path / "forks.py").write_text(FORKING)
    names = [f"forks.py:{name}" for name in ("exits", "returns", "raises")]
    trials, _ = run(tmp_path, algorithms=names, time_limit=20, budget=0)
    assert trials["status"].tolist() == ["ok"] * 6


def test_no_process_outlives_a_killed_run(tmp_path):
    study, marker = write_experiment(tmp_path, algorithms=["plug_ins.py:hang"]), tmp_path / "hung"
    with subprocess.Popen(
        command("run", study), cwd=tmp_path, env=environment(HANG_MARKER=str(marker))
    ) as process:
        wait_until(marker.exists)
        family = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    # The guard, the worker and its child. Windows adds the launchers of an environment.
    assert len(family) >= 3
    wait_until(lambda: all(map(is_gone, family)), 30)


def test_what_a_trial_records(tmp_path):
    keys = {"algorithms": ["fw", "dijkstra", "johnson-lazy", "fast"], "weights": "negative"}
    trials, _ = run(tmp_path, sizes=600, threads=2, counted_graphs=1, **keys)
    by = trials.set_index(["algorithm", "graph"])
    assert by.loc["dijkstra", "status"].tolist() == ["skipped"] * 2
    assert by.loc["fw", "attempts"].dropna().tolist() == [600**3]
    assert [by.loc[(name, 0), "threads"] for name in ("fw", "fast")] == [1, 2]
    assert by.loc[("fw", 0), "peak_bytes"] > 0
    assert trials.groupby("graph")["graph_digest"].nunique().tolist() == [1, 1]
    assert trials["graph_digest"].nunique() == 2
    for trial in trials[trials["status"] == "ok"].itertuples():
        assert len(trial.call_seconds) == trial.calls
        assert trial.seconds == pytest.approx(statistics.median(trial.call_seconds), rel=1e-4)
        assert "warm-up" in trial.discarded_as or trial.graph > 0
        every = trial.calls + len(trial.discarded_seconds)
        for gauge in ("cpu_seconds", "waited_seconds", "steal_seconds", "faults", "switches"):
            assert len(getattr(trial, gauge)) in (
                [every] if sys.platform == "linux" else [0, every]
            )
        assert min(trial.core_probe, trial.memory_probe, *trial.cpu_seconds) > 0
    # In place or not, a contender's memory includes its result.
    assert trials["peak_bytes"].dropna().min() > 0.9 * 8 * 600**2


def test_our_own_kernels_stop_at_the_time_limit(tmp_path):
    trials, _ = run(tmp_path, algorithms=["fw", "fast"], sizes=3000, graphs=1, time_limit=1)
    assert dict(trials[["algorithm", "status"]].to_numpy()) == {"fw": "timeout", "fast": "ok"}


def test_an_entry_point(tmp_path, monkeypatch):
    (info := tmp_path / "mine-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: mine\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[fwbench.algorithms]\nmy-fw = plug_ins:good\n")
    monkeypatch.syspath_prepend(tmp_path)
    trials, _ = run(tmp_path, algorithms=["my-fw"], graphs=1)
    assert trials[["algorithm", "status"]].to_numpy().tolist() == [["my-fw", "ok"]]


def test_workers_get_the_environment_that_we_control(tmp_path, monkeypatch):
    for name in ("MALLOC_TRIM_THRESHOLD_", "OMP_PROC_BIND", "OMP_NUM_THREADS", "LICENCE"):
        monkeypatch.setenv(name, "7")
    (tmp_path / "spy.py").write_text(
        "import os\n"
        "def tell(weights, threads):\n"
        "    names = 'MALLOC_TRIM_THRESHOLD_ OMP_PROC_BIND OMP_NUM_THREADS LICENCE'.split()\n"
        "    raise ValueError([threads, *map(os.getenv, names)])\n"
    )
    algorithms = """algorithms = [
        "spy.py:tell",
        { use = "spy.py:tell", name = "own", threads = 1, environment = {OMP_PROC_BIND = "true"} },
    ]"""
    trials, _ = run(tmp_path, algorithms, graphs=1, threads=2)
    told = dict(trials[["algorithm", "detail"]].to_numpy())
    assert "[2, None, None, '2', '7']" in told["spy.py:tell"]
    assert "[1, None, 'true', '1', '7']" in told["own"]


@ON_POSIX
def test_a_pipe_that_cannot_be_widened(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr("fcntl.fcntl", refuse)
    assert run(tmp_path, algorithms="fw", graphs=1)[0]["status"].tolist() == ["ok"]


@pytest.mark.parametrize(("seconds_of_service", "workers"), [(0, 2), (1e9, 1)])
def test_each_graph_of_a_cell_gets_new_workers_unless_the_run_is_short(
    tmp_path, monkeypatch, seconds_of_service, workers
):
    monkeypatch.setattr(supervisor, "_SECONDS_OF_SERVICE", seconds_of_service)
    # A Dask worker that ran in this process keeps its own warm.
    seen, earlier = set(), set(psutil.Process().children())

    def note_workers(trial):
        for child in set(psutil.Process().children()) - earlier:
            if not is_gone(child) and "fwbench.harness.worker.main" in " ".join(child.cmdline()):
                seen.add((trial.graph, child.pid))

    run(tmp_path, algorithms=["fw"], densities=["N", "2N"], on_trial=note_workers)
    assert len(seen) == 2
    assert len({pid for _, pid in seen}) == workers
