"""Real workers, and contenders whose time or memory is easy to get wrong."""

import os
import platform
import signal
import threading
import time
from collections import Counter

import pytest

from fwbench.report.findings import warnings
from fwbench.report.study import Study
from fwbench.stored.results import read_results
from tests.harness.experiments import run
from tests.support import ON_POSIX, wait_until

on_linux = pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="needs Linux with glibc")

AWKWARD = """
import os, pathlib, subprocess, sys, time
import numpy as np
from plug_ins import good, slow

class Lazy:
    def __init__(self, weights):
        self.weights = weights
    def __array__(self, dtype=None, copy=None):
        return slow(self.weights)

answers = {}
def remembering(weights):
    if (key := weights.tobytes()) not in answers:
        answers[key] = slow(weights)
    return answers[key]

seen = []
def wrong_in_one_lead_in(weights):
    # The small graph and the warm-up come first.
    seen.append(1)
    return good(weights) + (len(seen) == 3)

def with_child(weights):
    code = "import time; held = b'x' * 200_000_000; time.sleep(0.3)"
    if len(weights) != 32:
        subprocess.run([sys.executable, "-c", code])
    return good(weights)

def filling(weights):
    np.frombuffer(b"x" * 100_000_000)
    return good(weights)

def tells_its_process(weights):
    marker = pathlib.Path(__file__).with_name("pid")
    if len(weights) != 32 and not marker.exists():
        marker.write_text(f"{os.getpid()}\\n")
        time.sleep(0.5)
    return good(weights)

def placed(weights, name="new"):
    work = weights.copy()
    with open(pathlib.Path(__file__).with_name("log"), "a") as log:
        print(name, weights.ctypes.data % 4096, work.ctypes.data % 4096, file=log)
    return good(work)

hoard = []
def placed_in_a_used_heap(weights):
    answer = placed(weights, "used")
    hoard.append(np.empty(1001 + len(hoard)))
    return answer

def logs(weights, name):
    with open(pathlib.Path(__file__).with_name("log"), "a") as log:
        log.write(name)
    time.sleep(0.025)
    return good(weights)
"""


def race(folder, *functions, extra="", **keys):
    (folder / "awkward.py").write_text(AWKWARD)
    if functions:
        keys["algorithms"] = [f"awkward.py:{name}" for name in functions]
    return run(folder, extra, **{"graphs": 1} | keys)[0]


def warned(folder):
    return " ".join(warnings(Study(read_results(folder / "out"))))


def test_the_clock_runs_until_a_lazy_answer_has_its_values(tmp_path):
    assert min(race(tmp_path, "Lazy")["call_seconds"][0]) >= 0.1


@pytest.mark.parametrize("budget", [0.2, 6])
def test_a_contender_that_remembers_its_answers_is_named(tmp_path, budget):
    race(tmp_path, "remembering", "slow", graphs=3, budget=budget, precision=0.9)
    assert "first call of awkward.py:remembering was unlike the rest" in warned(tmp_path)
    assert "first call of awkward.py:slow" not in warned(tmp_path)


def test_the_untimed_call_before_a_short_one_is_verified(tmp_path):
    assert race(tmp_path, "wrong_in_one_lead_in")["status"].tolist() == ["wrong"]


@on_linux
def test_a_childs_memory_counts(tmp_path):
    assert 190e6 < race(tmp_path, "with_child")["peak_bytes"][0] < 260e6


@on_linux
def test_timed_calls_get_warm_memory_and_the_peak_is_still_seen(tmp_path):
    (trial,) = race(tmp_path, "filling").itertuples()
    assert trial.peak_bytes > 95e6
    assert max(trial.faults[: trial.calls]) < 40 < trial.faults[trial.calls]


@on_linux
def test_workers_with_unlike_heaps_get_one_layout_on_a_graph_and_another_on_the_next(tmp_path):
    race(tmp_path, "placed", "placed_in_a_used_heap", sizes=80, graphs=4, budget=0)
    places = Counter((tmp_path / "log").read_text().splitlines())
    timed = {place for place, calls in places.items() if calls >= 6}
    wanted = {f"{name} {at} {2048 + at}" for name in ("new", "used") for at in (0, 16, 32, 48)}
    # Now and then a small allocation gets in between. By chance, 1 trial in 65,536 would fit.
    assert len(timed & wanted) >= 5


def test_contenders_take_turns_call_by_call(tmp_path):
    entry = 'algorithms = [{ use = "awkward.py:logs", options = { name = ["a", "b"] } }]'
    trials = race(tmp_path, extra=entry, budget=60, precision=0.9)
    assert set(trials["stopped_by"]) == {"precision"}
    assert trials["measured"].nunique() == 1
    log = (tmp_path / "log").read_text()
    assert log.count("ab") >= trials["calls"].min() / 2 >= 2


@ON_POSIX
def test_a_suspended_worker_is_no_timeout(tmp_path):
    def suspend(marker=tmp_path / "pid"):
        wait_until(lambda: marker.exists() and marker.read_text())
        os.kill(int(marker.read_text()), signal.SIGSTOP)
        time.sleep(3)
        os.kill(int(marker.read_text()), signal.SIGCONT)

    (thread := threading.Thread(target=suspend)).start()
    trials = race(tmp_path, "tells_its_process", time_limit=2)
    thread.join()
    assert trials["status"].tolist() == ["ok"]
    assert "The machine was busy" in warned(tmp_path)
