"""A real two-worker Dask cluster on 127.0.0.1."""

import os
import signal
import socket

import pytest

from fwbench import InputError
from fwbench.harness import cluster, environment
from tests.harness.experiments import run

distributed = pytest.importorskip("distributed")

KEYS = {"algorithms": ["fw", "plug_ins.py:slow", "dijkstra"], "weights": ["negative"], "graphs": 8}
SAME = ["graph", "algorithm", "graph_digest", "status", "hardware"]


@pytest.fixture
def two_workers():
    with distributed.LocalCluster(
        host="127.0.0.1",
        n_workers=2,
        threads_per_worker=1,
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as started:
        yield started


def comparable(trials):
    return trials[SAME].sort_values(SAME).to_numpy().tolist()


def test_same_trials_as_a_local_run_even_if_a_worker_is_killed(tmp_path, two_workers, monkeypatch):
    address = two_workers.scheduler_address
    local, _ = run(tmp_path, out="local", **KEYS)
    whole, _ = run(tmp_path, out="whole", scheduler=address, **KEYS)
    assert set(local["status"]) == {"ok", "skipped"}
    assert comparable(whole) == comparable(local)

    killed = []

    def kill_a_busy_worker(_):
        busy = [w.name for w in list(two_workers.scheduler.workers.values()) if w.processing]
        if not killed:
            killed.append(two_workers.workers[busy[0]].pid)
            os.kill(killed[0], signal.SIGKILL)

    survived, _ = run(
        tmp_path, out="killed", scheduler=address, on_trial=kill_a_busy_worker, **KEYS
    )
    assert killed
    assert comparable(survived) == comparable(local)

    more = KEYS | {"algorithms": [*KEYS["algorithms"], "johnson"]}
    assert {t.algorithm for t in run(tmp_path, out="whole", scheduler=address, **more)[1]} == {
        "johnson"
    }

    monkeypatch.setattr(environment, "software", lambda: {"numba": "0.1"})
    with pytest.raises(InputError, match=r"a Dask worker has numba .* but this run has 0\.1"):
        run(tmp_path, out="other", scheduler=address, **KEYS)


def test_no_scheduler_at_the_address(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 1)
    # A port of our own, on which nothing listens.
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            run(tmp_path, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}", algorithms="fw")
