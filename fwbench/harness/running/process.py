"""One worker process, seen from outside, where the time and memory limits are enforced."""

import queue
import shutil
import subprocess
import tempfile
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import psutil

from fwbench.harness import system
from fwbench.harness.code.program import SCRATCH_VARIABLE
from fwbench.harness.code.user_code import Loaded
from fwbench.harness.messages import (
    UNTIMED_LIMIT,
    Compiling,
    Hold,
    Measure,
    Outcome,
    Phase,
    receive,
    send,
)
from fwbench.harness.running.deadline import Deadline
from fwbench.resources import ALWAYS_FITS, available_memory, format_bytes

# It runs the same fwbench as this process does, whatever its search path would find. Collecting
# garbage would slow its imports.
_WORKER = (
    "import gc, sys; gc.disable(); "
    "sys.path.insert(0, sys.argv.pop()); import fwbench; del sys.path[0]; "
    "from fwbench.harness.worker.main import serve; serve()"
)

# Looking takes a little of the machine, so a timed call is watched less closely than others.
_POLL_SECONDS, _CLOSE_POLL_SECONDS = 0.05, 0.01
_SECOND_LOOK_SECONDS = 0.02
_POLLS_PER_CHILD_SCAN = 20

# Without a stated limit, a trial may take this share of the free memory.
_FREE_MEMORY_SHARE = 0.85


class WorkerProcess:
    """It is suspended between requests, so that its threads cannot run during a rival's call."""

    def __init__(self, variables: dict[str, str]) -> None:
        scratch = tempfile.mkdtemp(prefix="fwbench-")
        arguments = ["-P", "-c", _WORKER, str(Path(__file__).parents[3])]
        self._family = system.Family(arguments, variables | {SCRATCH_VARIABLE: scratch}, scratch)
        self.kill = weakref.finalize(self, _kill, self._family.kill, scratch)
        self._process, self._children = self._family.leader, list[psutil.Process]()
        # The files that a user's code has loaded in it.
        self.files: dict[str, Loaded] = {}
        # The reference that it holds: weakly, so that a graph does not outlive its job here.
        self._held: Callable[[], object] = lambda: None
        # About what it would give back with its graph.
        self.spare_bytes = self._free = 0
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        listening = self._process.stdout, self._replies
        threading.Thread(target=_listen, args=listening, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def hold(self, graph: Hold | None) -> Outcome:
        """Send it this graph, unless it has it. With None, have it drop its graph."""
        if graph is not None and self._held() is graph.reference.distances:
            return Outcome("ok")
        # The old graph goes first, so that the worker never holds two.
        outcome = self.exchange(None)
        self._held, self.spare_bytes = lambda: None, 0
        if graph is None or outcome.status != "ok":
            return outcome
        distances = graph.reference.distances
        self._held, self.spare_bytes = weakref.ref(distances), distances.nbytes
        return self.exchange(graph)

    def exchange(self, request: Any, memory_limit: int | None = None) -> Outcome:
        """Have it carry out a request."""
        self.begin(request)
        if not isinstance(request, Measure):
            return self.finish()
        limit = min(memory_limit or self._free, self._free)
        outcome = self.finish(limit, closely=request.purpose == "memory")
        self.spare_bytes = max(self.spare_bytes, outcome.peak_bytes or request.peak_bytes or 0)
        if outcome.status == "ok" and (outcome.peak_bytes or 0) > limit:
            return _over_memory(limit, outcome.peak_bytes)
        return outcome

    def begin(self, request: Any) -> None:
        """Wake it, and send it a request."""
        # Asking the system takes longer than a short call, so a small one keeps the last answer.
        peak = request.peak_bytes if isinstance(request, Measure) else None
        if peak is None or peak > ALWAYS_FITS:
            self._free = int(_FREE_MEMORY_SHARE * available_memory())
        self._family.resume()
        # If it has died, its replies end too.
        with suppress(OSError):
            send(request, self._process.stdin)

    def finish(self, memory_limit: int | None = None, closely: bool = False) -> Outcome:
        """Await the outcome, and suspend it again."""
        outcome = self._await(memory_limit or self._free, closely)
        self._family.suspend()
        return outcome

    def _await(self, memory_limit: int, closely: bool) -> Outcome:
        """Watch the worker until it answers. Only a contender's own code counts against limits."""
        phase, polls = Phase("starting", UNTIMED_LIMIT), 0
        deadline = Deadline(phase.limit, self._family.observed)
        baseline, peak = self._resident(), 0
        interval = _CLOSE_POLL_SECONDS if closely else _POLL_SECONDS
        while True:
            try:
                message = self._replies.get(timeout=interval)
            except queue.Empty:
                polls += 1
                rise = self._resident(closely or polls % _POLLS_PER_CHILD_SCAN == 0) - baseline
                limited = phase.resident and not deadline.compiling
                allowed = memory_limit if limited else self._free
                if rise > allowed:
                    # Under Wine, the figure for a process that is dying can be any number.
                    time.sleep(_SECOND_LOOK_SECONDS)
                    rise = min(rise, self._resident() - baseline) if self.is_alive else 0
                peak = max(peak, rise) if limited else peak
                if rise > allowed:
                    return _over_memory(allowed, rise)
                if deadline.has_passed() and self._replies.empty():
                    return deadline.time_out(f"{phase.name} took over {phase.limit:g} s", peak)
                if self.is_alive or not self._replies.empty():
                    continue
                message = None
            match message:
                case Phase():
                    phase, deadline = message, Deadline(message.limit, self._family.observed)
                    if phase.resident:
                        baseline, peak = phase.resident, 0
                case Compiling():
                    deadline.note_compiling(message.active)
                    if not message.active:
                        baseline = self._resident()
                case Loaded():
                    self.files[message.name] = message
                case Outcome():
                    # The worker's own figure is exact, but does not see its children.
                    if message.peak_bytes is not None or (closely and message.clocks and peak):
                        message.peak_bytes = max(message.peak_bytes or 0, peak)
                    return message
                case _:
                    return self._death(phase, peak)

    def _death(self, phase: Phase, peak: int) -> Outcome:
        """The outcome for a worker whose replies have ended."""
        try:
            code = self._process.wait(timeout=5)
        except subprocess.TimeoutExpired:
            return Outcome("error", f"the worker stopped answering during {phase.name}")
        if system.was_killed(code):
            return Outcome(
                "memory", "the worker was killed, as when memory runs out", peak_bytes=peak
            )
        detail = f"the worker {system.ending(code)} during {phase.name}"
        return Outcome("error", detail, peak_bytes=peak)

    def _resident(self, scan: bool = False) -> int:
        """The bytes that the worker and its children hold. `scan` looks for new children."""
        total = 0
        with suppress(psutil.Error, OSError):
            total = self._family.observed.memory_info().rss
            if scan:
                self._children = self._family.children()
        for child in self._children:
            with suppress(psutil.Error, OSError):
                total += system.own_bytes(child)
        return total


def _listen(stream: IO[bytes], replies: queue.SimpleQueue[Any]) -> None:
    """Pass on the worker's messages, and then None."""
    with stream, suppress(Exception):
        while True:
            replies.put(receive(stream))
    replies.put(None)


def _kill(kill_family: Callable[[], None], scratch: str) -> None:
    kill_family()
    shutil.rmtree(scratch, ignore_errors=True)


def _over_memory(limit: int, peak: int | None) -> Outcome:
    return Outcome("memory", f"it needed more than {format_bytes(limit)}", peak_bytes=peak)
