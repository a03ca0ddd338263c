"""Keeping a warm worker process, and enforcing the time and memory limits from outside it."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import weakref
from contextlib import suppress
from typing import IO, Any, Self

import psutil

from fwbench.harness.measure import UNTIMED_LIMIT
from fwbench.harness.messages import Compiling, Hold, Inspect, Measure, Outcome, Phase
from fwbench.resources import available_memory, format_bytes

_THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")

# A stuck worker cannot notice that the run has died, so a guard does: its input then closes.
_GUARD = "import os, sys; sys.stdin.read(); os.killpg(int(sys.argv[1]), 9)"

_POLL_SECONDS = 0.025
_POLLS_PER_CHILD_SCAN = 20

# The worker reports a near miss itself, and so stays warm.
_LIMIT_GRACE = 0.3

# Without a stated limit, a trial may take this share of the free memory.
_FREE_MEMORY_SHARE = 0.85


class Supervisor:
    """Runs requests in a worker, which it replaces after any failure."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._worker: _Worker | None = None
        self._held: Hold | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        worker, self._worker, self._held = self._worker, None, None
        if worker is not None:
            worker.kill()

    def ask(
        self, request: Measure | Inspect, graph: Hold | None = None, memory_limit: int | None = None
    ) -> Outcome:
        try:
            outcome = self._deliver(graph)
            if outcome.status == "ok":
                assert self._worker is not None
                outcome = self._worker.exchange(request, memory_limit)
        except BaseException:
            self.close()
            raise
        # Code that failed may have left threads, memory or damage behind.
        if outcome.status != "ok" and not outcome.stopped_cleanly:
            self.close()
        return outcome

    def _deliver(self, graph: Hold | None) -> Outcome:
        if self._worker is not None and self._worker.process.poll() is not None:
            self.close()
        if self._worker is None:
            self._worker = _Worker(self.threads)
        elif graph is self._held:
            return Outcome("ok")
        self._held = graph
        # The old graph goes first, so that the worker never holds two.
        outcome = self._worker.exchange(None)
        return self._worker.exchange(graph) if graph and outcome.status == "ok" else outcome


class _Worker:
    def __init__(self, threads: int) -> None:
        environment = os.environ | {
            f"{name}_NUM_THREADS": str(threads) for name in _THREAD_VARIABLES
        }
        # It must import the same fwbench as this process did.
        environment["PYTHONPATH"] = os.pathsep.join(entry or "." for entry in sys.path)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fwbench.harness.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            pipesize=2**20,
            env=environment,
            start_new_session=True,
        )
        self._guard = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _GUARD, str(self.process.pid)],
            stdin=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.kill = weakref.finalize(self, _kill, self.process, self._guard)
        self._gauge, self._children = psutil.Process(self.process.pid), list[psutil.Process]()
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        listening = self.process.stdout, self._replies
        threading.Thread(target=_listen, args=listening, daemon=True).start()

    def exchange(self, request: Any, memory_limit: int | None = None) -> Outcome:
        free = int(_FREE_MEMORY_SHARE * available_memory())
        with suppress(BrokenPipeError):
            assert self.process.stdin is not None
            pickle.dump(request, self.process.stdin, protocol=5)
            self.process.stdin.flush()
        limit = min(memory_limit or free, free)
        outcome = self._await(limit, free)
        if outcome.status == "ok" and (outcome.peak_bytes or 0) > limit:
            return _over_memory(limit, outcome.peak_bytes)
        return outcome

    def _await(self, memory_limit: int, free: int) -> Outcome:
        """Watch the worker until it answers. Only a contender's own code counts against limits."""
        phase, polls = Phase("starting", UNTIMED_LIMIT), 0
        deadline, paused_at = time.monotonic() + phase.limit, None
        baseline, peak = self._resident(), 0
        while True:
            try:
                message = self._replies.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                polls += 1
                rise = self._resident(scan=polls % _POLLS_PER_CHILD_SCAN == 0) - baseline
                peak = max(peak, rise)
                allowed = memory_limit if phase.resident and paused_at is None else free
                if rise > allowed:
                    return _over_memory(allowed, peak)
                if time.monotonic() > (
                    deadline if paused_at is None else paused_at + UNTIMED_LIMIT
                ):
                    detail = f"{phase.name} took over {phase.limit:g} s"
                    return Outcome("timeout", detail, peak_bytes=peak)
                if self.process.poll() is None:
                    continue
                message = None
            now = time.monotonic()
            match message:
                case Phase():
                    phase, deadline = message, now + message.limit + _LIMIT_GRACE
                    baseline = message.resident or baseline
                case Compiling(active=True):
                    paused_at = now
                case Compiling():
                    deadline, paused_at = deadline + now - (paused_at or now), None
                    baseline = self._resident()
                case Outcome():
                    return message
                case _:
                    return self._death(phase, peak)

    def _death(self, phase: Phase, peak: int) -> Outcome:
        try:
            code = self.process.wait(timeout=5)
        except subprocess.TimeoutExpired:
            return Outcome("error", f"the worker stopped answering during {phase.name}")
        if code == -signal.SIGKILL:
            return Outcome(
                "memory", "the worker was killed, as when memory runs out", peak_bytes=peak
            )
        cause = f"crashed ({signal.strsignal(-code)})" if code < 0 else f"exited with code {code}"
        return Outcome("error", f"the worker {cause} during {phase.name}", peak_bytes=peak)

    def _resident(self, scan: bool = False) -> int:
        total = 0
        with suppress(psutil.Error):
            total = self._gauge.memory_info().rss
            self._children = self._gauge.children(recursive=True) if scan else self._children
        for child in self._children:
            with suppress(psutil.Error):
                total += child.memory_full_info().uss
        return total


def _listen(stream: IO[bytes], replies: queue.SimpleQueue[Any]) -> None:
    with stream, suppress(Exception):
        while True:
            replies.put(pickle.load(stream))
    replies.put(None)


def _kill(worker: subprocess.Popen[bytes], guard: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(worker.pid, signal.SIGKILL)
    guard.kill()
    for process in (guard, worker):
        process.wait()
        with suppress(OSError):
            assert process.stdin is not None
            process.stdin.close()


def _over_memory(limit: int, peak: int | None) -> Outcome:
    return Outcome("memory", f"it needed more than {format_bytes(limit)}", peak_bytes=peak)
