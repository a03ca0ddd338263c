"""Timing one call, together with the signs that something else got in its way."""

import gc
import os
import signal
import time
from collections.abc import Callable
from typing import Any

from fwbench.harness import system
from fwbench.stored.calls import CallRecord


class Stopwatch:
    def __init__(self) -> None:
        # Whether the process was stopped and continued during the call.
        self._suspended = False
        self.started = time.perf_counter()

    def notice_suspensions(self) -> None:
        if not system.WINDOWS:
            signal.signal(signal.SIGCONT, lambda *_: setattr(self, "_suspended", True))

    def time(self, call: Callable[[], Any]) -> tuple[CallRecord, Any]:
        """The call's record, and its answer."""
        # As in timeit: one contender's garbage must not be collected on another's clock.
        gc.disable()
        try:
            self._suspended = False
            self._steal, self._waits = _steal(), system.waits(os.getpid())
            self._usage = system.usage()
            self.started = time.perf_counter()
            answer = call()
            ended = time.perf_counter()
        finally:
            gc.enable()
        return self.read(ended), answer

    def read(self, now: float) -> CallRecord:
        """The record of the call up to `now`."""
        seconds = now - self.started
        totals: Any = zip(system.usage(), self._usage, strict=True)
        used = system.Usage._make(None if old is None else new - old for new, old in totals)
        waited = largest_rise(self._waits, system.waits(os.getpid()))
        # A call that never slept wanted a core throughout, whatever kept it from one.
        if self._suspended or used.sleeps == 0:
            waited = max(waited or 0, round(seconds - used.cpu_seconds, 6))
        is_long = seconds >= system.SHORTEST_FOR_CPU_TIME
        return CallRecord(
            seconds,
            cpu_seconds=round(used.cpu_seconds, 6) if is_long else None,
            waited_seconds=waited,
            steal_seconds=largest_rise(self._steal, _steal()),
            faults=used.faults,
            switches=used.switches,
        )


def largest_rise(before: dict[Any, float], after: dict[Any, float]) -> float | None:
    """The most that any one counter rose. Threads and cores run side by side, so do not add up."""
    rises = (max(0.0, round(value - before.get(key, 0), 6)) for key, value in after.items())
    return max(rises, default=None)


def _steal() -> dict[int, float]:
    """For each core, the seconds that a virtual machine's host has taken from it."""
    cores = system.core_times() if system.LINUX else {}
    return {core: times.steal for core, times in cores.items()}
