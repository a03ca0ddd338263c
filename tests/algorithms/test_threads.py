import multiprocessing
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import fwbench
from fwbench.graphs.generate import generate
from fwbench.runtime import progress
from fwbench.runtime import team as teams
from fwbench.runtime.team import Team
from tests.support import ON_POSIX, wait_until


def checksum(seed, method="fast", threads=3):
    graph = generate("random", 600, "2lgN.N", "integer", seed, 0)
    return fwbench.solve(graph, method, threads).distances.sum()


@pytest.mark.parametrize("method", ["fast", "blocked-fw"])
def test_concurrent_callers(method):
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(checksum, range(8), [method] * 8))
    assert found == [checksum(seed, "dijkstra") for seed in range(8)]


@ON_POSIX
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_after_a_fork():
    before = [checksum(seed) for seed in range(2)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(checksum, range(2)).get(timeout=120) == before


@pytest.mark.parametrize("method", ["fast", "blocked-fw", "fw", "improved-fw", "johnson"])
def test_an_interrupt_ends_the_solve_and_spoils_no_other(method):
    def interrupt(stage, fraction):
        raise KeyboardInterrupt

    token = progress.listener.set(interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            # With one thread, the caller is sure to get a task and so to report.
            checksum(0, method, threads=1)
    finally:
        progress.listener.reset(token)
    assert checksum(0, method) == checksum(0, "dijkstra")


@pytest.fixture
def four_cores(monkeypatch):
    monkeypatch.setattr(teams, "usable_cores", lambda: 4)


@pytest.mark.usefixtures("four_cores")
@pytest.mark.parametrize("failing", [0, 1])
def test_a_failure_reaches_the_caller_once_every_member_has_stopped(failing):
    both_busy, finished = threading.Barrier(2, timeout=60), []

    def work(task, member):
        both_busy.wait()
        if member == failing:
            raise MemoryError
        wait_until(lambda: team.stopped)
        finished.append(member)

    with pytest.raises(MemoryError), Team(2) as team:
        team.run(9, work)
    assert finished == [1 - failing]


@pytest.mark.usefixtures("four_cores")
@pytest.mark.parametrize(("threads", "members"), [(1, 1), (3, 3), (32, 4)])
def test_each_task_runs_once_on_no_more_threads_than_cores(threads, members):
    together, done = threading.Barrier(members, timeout=60), []

    def work(task, member):
        together.wait()
        done.append((task, member, threading.get_ident()))

    with Team(threads) as team:
        team.run(24, work)
    assert sorted(task for task, *_ in done) == list(range(24))
    assert len({entry[1:] for entry in done}) == team.threads == members


@pytest.mark.usefixtures("four_cores")
def test_idle_helpers_end():
    Team(4).run(4, lambda task, member: None)
    assert teams._idle
    wait_until(lambda: not teams._idle)


@pytest.mark.usefixtures("four_cores")
def test_the_caller_does_the_work_if_no_thread_can_start(monkeypatch):
    def refuse():
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(teams, "_take_helper", refuse)
    done = []
    Team(4).run(3, lambda *task_and_member: done.append(task_and_member))
    assert done == [(0, 0), (1, 0), (2, 0)]
