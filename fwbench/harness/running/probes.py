"""Gauging the machine while a graph is timed: two fixed tasks, and what else uses the cores.

Probe times are compared between runs, so a change to either task takes a new format version.
"""

import time
from contextlib import suppress
from functools import cache
from statistics import median
from timeit import timeit

import numpy as np
import psutil
from numpy.typing import NDArray

from fwbench.harness.system import LINUX, core_times, descendants
from fwbench.runtime.compiled import kernel
from fwbench.stored.calls import TICK_SECONDS

_SECONDS_BETWEEN_PROBES = 0.5

_BUSY_STATES = ("user", "nice", "system", "irq", "softirq")
# Waking an idle core shows as steal time and harms no call. What calls lose is gauged with them.
_OTHER_STATES = ("idle", "iowait", "steal")


class Probes:
    """The readings for one graph's rounds, which begin when this is made."""

    def __init__(self, with_programs: bool = False) -> None:
        # Only Linux tells what the finished children of another process have used.
        self._sees_all_ours = LINUX or not with_programs
        self._core: list[float] = []
        self._memory: list[float] = []
        self._probe()
        self._before = _core_seconds()

    def probe_if_due(self) -> None:
        if time.monotonic() > self._last + _SECONDS_BETWEEN_PROBES:
            self._probe()

    def columns(self) -> dict[str, float | None]:
        """The fields of a `Trial` that hold the readings."""
        self._probe()
        now = _core_seconds()
        others, offered = (new - old for new, old in zip(now, self._before, strict=True))
        # Each core's count may be off by a tick, in both readings.
        others -= 2 * TICK_SECONDS * len(core_times())
        share = min(1, others / offered) if others > 0 and offered > 0 else 0
        return {
            "core_probe": median(self._core),
            "memory_probe": median(self._memory),
            "others_share": round(share, 3) if self._sees_all_ours else None,
        }

    def _probe(self) -> None:
        small, large = _probe_data()
        self._core.append(timeit(lambda: _relax(small, 8), number=1))
        self._memory.append(timeit(large.max, number=1))
        self._last = time.monotonic()


@cache
def _probe_data() -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """A matrix for the first-level cache, and 64 MB that most last-level caches cannot hold."""
    small = np.ones((56, 56))
    _relax(small, 1)
    return small, np.ones(8_000_000, np.int64)


@kernel
def _relax(matrix: NDArray[np.float64], passes: int) -> None:
    """Scalar code that keeps a core's units full, and so slows down when they are shared."""
    n = len(matrix)
    for _ in range(passes):
        for k in range(n):
            for i in range(n):
                for j in range(n):
                    if matrix[i, j] > matrix[i, k] + matrix[k, j]:
                        matrix[i, j] = matrix[i, k] + matrix[k, j]


def _core_seconds() -> tuple[float, float]:
    """Running totals: what other processes took of our cores, and all their time."""
    cores, own = core_times().values(), psutil.Process()
    busy = sum(getattr(times, state, 0) for times in cores for state in _BUSY_STATES)
    rest = sum(getattr(times, state, 0) for times in cores for state in _OTHER_STATES)
    ours = 0.0
    for process in (own, *descendants(own)):
        with suppress(psutil.Error):
            used = process.cpu_times()
            ours += used.user + used.system + used.children_user + used.children_system
    return busy - ours, busy + rest
