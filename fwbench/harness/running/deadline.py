"""When a worker has run out of time."""

import time

import psutil

from fwbench.harness.messages import UNTIMED_LIMIT, Outcome
from fwbench.harness.system import is_stopped, waits
from fwbench.harness.worker.stopwatch import largest_rise
from fwbench.stored.trial import STALLED

# A worker that is only just late reports that itself, and so need not be replaced.
_LIMIT_GRACE = 0.3

# Time for which the worker was kept from running counts against no limit, up to this much.
_LONGEST_HOLD_UP = 60.0


class Deadline:
    """The end of a phase, which is put off while the worker compiles or is kept from running."""

    def __init__(self, limit: float, worker: psutil.Process) -> None:
        self._worker, self._last_check = worker, time.monotonic()
        self._end = self._last_check + limit + _LIMIT_GRACE
        self._compiling_since: float | None = None
        self._waits: dict[str, float] | None = None
        self._held_up = 0.0

    @property
    def compiling(self) -> bool:
        return self._compiling_since is not None

    def note_compiling(self, active: bool) -> None:
        now = time.monotonic()
        if self._compiling_since is not None:
            self._end += now - self._compiling_since
        self._compiling_since = now if active else None

    def has_passed(self) -> bool:
        now, waited = time.monotonic(), waits(self._worker.pid)
        # A check that comes a second late means that this process was suspended too.
        if is_stopped(self._worker) or now > self._last_check + 1:
            self._held_up += now - self._last_check
        elif self._waits is not None:
            self._held_up += largest_rise(self._waits, waited) or 0
        self._last_check, self._waits = now, waited
        if self._compiling_since:
            return now > self._compiling_since + UNTIMED_LIMIT
        return now > self._end + min(self._held_up, _LONGEST_HOLD_UP)

    def time_out(self, detail: str, peak_bytes: int) -> Outcome:
        """The outcome, which says if the machine is to blame."""
        outcome = Outcome("timeout", detail, peak_bytes=peak_bytes)
        if self._held_up >= _LONGEST_HOLD_UP:
            outcome.remark = STALLED
            outcome.detail += (
                f", but the machine was busy: the worker could not run for {self._held_up:.0f} s"
            )
        return outcome
