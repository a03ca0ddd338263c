"""A contender's calls, inside the worker: warm up, time, verify and count."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import ExitStack, suppress
from operator import index
from typing import Any

import numpy as np
import psutil

from fwbench.algorithms.algorithm import Algorithm
from fwbench.errors import InputError
from fwbench.graphs.generate import generate
from fwbench.harness.code import generator
from fwbench.harness.code.code import Code
from fwbench.harness.code.user_code import UserCode
from fwbench.harness.messages import (
    UNTIMED_LIMIT,
    Compiling,
    Draw,
    Hold,
    Inspect,
    Measure,
    Outcome,
    Phase,
)
from fwbench.harness.planning.contenders import Contender
from fwbench.harness.system import WINDOWS
from fwbench.harness.verify import Reference, mismatch
from fwbench.harness.worker import memory
from fwbench.harness.worker.stopwatch import Stopwatch
from fwbench.runtime import progress
from fwbench.runtime.compiled import internals
from fwbench.stored.calls import COMPILED, WARM_UP, CallRecord

# A call this short, its input included, would feel whose data the caches hold. So it follows an
# untimed call of its own, the lead-in.
_LEAD_IN_BELOW = 0.02

# A function that compiles on every call is timed as it is, after this many tries.
_MOST_COMPILING_CALLS = 3

_WARM_UP_GRACE = 5.0

# Within a page: how far a call's input moves from graph to graph, which is malloc's least step, and
# how far its first working matrix lies from its input.
_LAYOUT_STEP, _LAYOUT_GAP = 16, 2048


class _TimedOut(BaseException):
    """A call has passed its time limit. No `except Exception` in a contender can catch this."""


class _WrongAnswer(Exception):
    """Its text says how the answer differs from the reference."""


class _CompilerWatch:
    """Notices numba compiling or loading its cache, in built-in and in users' code."""

    def __init__(self, reply: Callable[[Any], None]) -> None:
        self.reply, self.depth, self.seen = reply, 0, False
        if internals is not None:
            internals.watch_compiler(self._started, self._ended)

    def _started(self) -> None:
        self.depth, self.seen = self.depth + 1, True
        if self.depth == 1:
            self.reply(Compiling(True))

    def _ended(self) -> None:
        self.depth -= 1
        if self.depth == 0:
            self.reply(Compiling(False))


class Worker:
    """What a worker process keeps between requests. `reply` sends a message to its supervisor."""

    def __init__(self, reply: Callable[[Any], None]) -> None:
        self._reply, self._compiler, self._stopwatch = reply, _CompilerWatch(reply), Stopwatch()
        self._warm: dict[str, Algorithm] = {}
        self._code: UserCode | None = None
        self._clock = defaultdict[str, float](float)
        # The page faults of each contender's last timed call.
        self._faults = Counter[str]()
        self._process = psutil.Process()
        # The check loads now, since a user's modules may hide some that it needs.
        mismatch(np.zeros((1, 1)), Reference(np.zeros((1, 1)), 0.0, 0.0))
        self.hold(None)
        self._stopwatch.notice_suspensions()

    def hold(self, held: Hold | None) -> None:
        """Take another graph. With None, give back all the memory that can be spared."""
        self._held = held
        # The contenders whose calls on this graph are short enough to need a lead-in.
        self._short: set[str] = set()
        self._compiling_calls = Counter[str]()
        if self._code:
            self._code.note_libraries()
        if held is None:
            memory.release()

    def inspect(self, request: Inspect) -> Outcome:
        """Load a contender. The mistakes of a user's code then show, and its files are reported."""
        contender = request.contender
        self._load(contender)
        contender.code.load_counting(contender.record.options, Counter())
        return self._with_files(contender.code, request.files)

    def draw(self, request: Draw) -> Outcome:
        code, options = request.generator.code, request.generator.record.options
        self._enter(code)
        code.function(code.name)
        self._reply(Phase("drawing a graph", request.time_limit + _WARM_UP_GRACE, self._resident()))
        graph = generator.draw(code, options, request.cell, request.seed, request.graph)
        outcome = self._with_files(code)
        outcome.graph = graph
        return outcome

    def measure(self, request: Measure) -> Outcome:
        self._clock.clear()
        held = self._held
        assert held is not None
        if tolerance := request.contender.record.tolerance:
            held = held._replace(reference=held.reference.loosened(tolerance))
        try:
            algorithm = self._warm.get(request.contender.name) or self._warm_up(request)
            step = self._count if request.purpose == "counts" else self._verified_call
            outcome = step(algorithm, request, held)
            # A program is read anew for each call, and may have been rebuilt meanwhile.
            if self._code and request.contender.code.IS_PROCESS and request.purpose == "memory":
                self._code.note_again()
        except _TimedOut:
            detail = f"a call took over {request.time_limit:g} s"
            outcome = Outcome("timeout", detail, stopped_cleanly=True)
        except _WrongAnswer as fault:
            outcome = Outcome("wrong", str(fault))
        finally:
            # A look for new libraries would outlast a short call, whose warm-up has had one.
            if self._code and (request.purpose != "time" or not self._short):
                self._code.note_libraries()
        outcome.clock = Counter(self._clock)
        return outcome

    def _enter(self, code: Code) -> None:
        self._reply(Phase("loading", UNTIMED_LIMIT))
        if code.IS_USERS and self._code is None:
            self._code = UserCode(code.enter(), self._reply)

    def _load(self, contender: Contender) -> Algorithm:
        self._enter(contender.code)
        return contender.code.load(contender.record.options)

    def _with_files(self, code: Code, earlier: tuple[str, ...] = ()) -> Outcome:
        """With the files that `code` names, and these. Those that it loads are reported at once."""
        if self._code is None:
            return Outcome("ok")
        self._code.note_libraries()
        names = [*map(self._code.name, code.depends), *earlier]
        return Outcome("ok", files={name: self._code.describe(name) for name in names})

    def _count(self, algorithm: Algorithm, request: Measure, held: Hold) -> Outcome:
        """The counts of one more call, untimed but verified, if it can count."""
        contender, counts = request.contender, Counter[Any]()
        if (counting := contender.code.load_counting(contender.record.options, counts)) is None:
            return Outcome("ok")
        self._reply(Phase("counting", UNTIMED_LIMIT + 10 * request.time_limit))
        started = time.perf_counter()
        answer = counting.distances(held.graph, contender.record.threads)
        self._clock["counting"] = time.perf_counter() - started
        _verify(answer, held)
        return Outcome("ok", counts={_plain(name): _plain(count) for name, count in counts.items()})

    def _resident(self) -> int:
        return int(self._process.memory_info().rss)

    def _warm_up(self, request: Measure) -> Algorithm:
        """Import and compile on a small graph. A failure here will show again on the real one."""
        started = time.perf_counter()
        algorithm = self._warm[request.contender.name] = self._load(request.contender)
        if request.contender.code.IS_PROCESS:
            return algorithm
        small = generate("random", 32, "4N", "unit", seed=0, index=0)
        self._reply(Phase("the warm-up", request.time_limit + _WARM_UP_GRACE, self._resident()))
        with suppress(Exception):
            algorithm.distances(small, request.contender.record.threads)
        self._clock["warm_up"] += time.perf_counter() - started
        return algorithm

    def _verified_call(self, algorithm: Algorithm, request: Measure, held: Hold) -> Outcome:
        """The outcome's last call is the one asked for. Any before it compiled something."""
        outcome, name, timed = Outcome("ok"), request.contender.name, request.purpose == "time"
        code = request.contender.code
        while True:
            if timed:
                peak = request.peak_bytes or held.reference.distances.nbytes
                memory.warm(peak, self._faults[name])
            watched = None if timed or code.IS_PROCESS else memory.Peak()
            with ExitStack() as layout:
                call, answer = self._call(algorithm, request, held, layout)
            outcome.peak_bytes = watched.finish() if watched else None
            compiled = self._compiler.seen and self._compiling_calls[name] < _MOST_COMPILING_CALLS
            if call.seconds - call.lost_seconds > request.time_limit and not compiled:
                raise _TimedOut
            self._reply(Phase("verification", UNTIMED_LIMIT))
            _verify(algorithm.to_distances(answer), held, request.contender.record.threads)
            call = _as_accounted(call, code, answer, outcome)
            del answer
            if timed and not compiled:
                self._faults[name] = call.faults or 0
            else:
                call = call._replace(discarded_as=COMPILED if compiled else WARM_UP)
            self._clock["warm_up" if call.discarded_as else "timed"] += call.whole_seconds
            outcome.calls.append(call)
            if not compiled:
                return outcome
            self._compiling_calls[name] += 1

    def _call(
        self, algorithm: Algorithm, request: Measure, held: Hold, layout: ExitStack
    ) -> tuple[CallRecord, Any]:
        """Prepare a fresh input and time one call on it. Returns its record and its answer."""
        name, threads = request.contender.name, request.contender.record.threads
        self._reply(Phase("preparing the input", UNTIMED_LIMIT))
        # All contenders meet one layout of memory on a graph, and another on the next.
        size = held.reference.distances.nbytes if request.purpose == "time" else 0
        offset = _LAYOUT_STEP * request.graph
        resident, started = self._resident(), time.perf_counter()
        layout.enter_context(memory.next_block_at(size, offset))
        call = algorithm.prepare(held.graph, threads)
        layout.enter_context(memory.next_block_at(size, offset + _LAYOUT_GAP))
        preparing = time.perf_counter() - started
        self._reply(Phase("a call", request.time_limit, resident))
        if name in self._short and request.purpose == "time":
            started = time.perf_counter()
            answer = call()
            self._clock["warm_up"] += time.perf_counter() - started
            _verify(algorithm.to_distances(answer), held)
            del call, answer
            call = algorithm.prepare(held.graph, threads)

        def stop_when_late(*_: object) -> None:
            now = time.perf_counter()
            late = now - self._stopwatch.started - request.time_limit
            if late <= 0 or self._compiler.seen:
                return
            if late > self._stopwatch.read(now).lost_seconds:
                raise _TimedOut

        # Our own kernels stop between slices, which spares a new worker. Others are killed.
        token = progress.listener.set(stop_when_late)
        self._compiler.seen = False
        try:
            record, answer = self._stopwatch.time(call)
        finally:
            progress.listener.reset(token)
        if preparing + record.seconds < _LEAD_IN_BELOW and not request.contender.code.IS_PROCESS:
            self._short.add(name)
        return record, answer


def _verify(distances: Any, held: Hold, threads: int = 1) -> None:
    if fault := mismatch(distances, held.reference, threads, held.graph.labels):
        raise _WrongAnswer(fault)


def _as_accounted(call: CallRecord, code: Code, answer: Any, outcome: Outcome) -> CallRecord:
    """With the time that a program reports, if it does. Its counts and clock go to `outcome`."""
    if not code.IS_PROCESS:
        return call
    seconds, counts = code.account(answer)
    if seconds and seconds > call.seconds:
        raise InputError(
            f"it reported {seconds:.3g} s, but its whole process took {call.seconds:.3g} s",
            advice="report seconds, and on a wall clock",
        )
    outcome.counts = counts
    outcome.clocks.add("reported" if seconds else "process")
    # Windows does not add a child's processor time to its parent's.
    call = call._replace(cpu_seconds=None) if WINDOWS else call
    return call._replace(seconds=seconds or call.seconds, process_seconds=call.seconds)


def _plain(value: Any) -> int | str:
    """An integer or text, which the supervisor can take in without the user's code."""
    with suppress(TypeError):
        return index(value)
    return str(value)
