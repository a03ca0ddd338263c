"""When a drop-in may load or compile the solver.

Both take longer than most calls do. So the original answers at first, and a share of the time that
it takes becomes credit, which pays for loading and then for compiling, one kernel after another.
Whenever a program ends, it has taken at most about that share longer than with the original alone.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import TypeVar

from fwbench.runtime.progress import on_compile

T = TypeVar("T")

# The seconds that the original would take for a call. It is asked only if that matters.
Estimate = Callable[[], float]

_SHARE = 0.25

# Seconds, on a machine as fast as the one that the estimates assume.
_LOADING, _ONE_KERNEL, _ALL_KERNELS = 0.5, 1.0, 8.0


class Postponed(BaseException):
    """The original should answer this call. numba would take an `Exception` for its own failure."""


class Account:
    """The credit, in seconds, that this process may spend on loading and compiling."""

    def __init__(self, credit: float = 0.0) -> None:
        self.credit = credit
        self._kernel_missing = False

    def can_try(self, estimate: Estimate) -> bool:
        """Whether the solver is loaded and seems compiled, or the next step is affordable."""
        if self._kernel_missing:
            price = 2 * _ONE_KERNEL
        elif "fwbench.runtime.compiled" in sys.modules:
            return True
        else:
            price = _LOADING
        return self._affords(price, estimate)

    @contextmanager
    def trying(self, estimate: Estimate) -> Iterator[None]:
        """Raises `Postponed` if the block needs a kernel that the credit cannot pay for."""
        started, compiled = perf_counter(), False

        def permit() -> None:
            nonlocal compiled
            if not self._affords(perf_counter() - started + _ONE_KERNEL, estimate):
                raise Postponed
            compiled = True

        try:
            with on_compile(permit):
                yield
        except Postponed:
            self._kernel_missing = True
            self.credit -= perf_counter() - started
            raise
        self._kernel_missing = False
        if compiled:
            self.credit = max(0.0, self.credit - (perf_counter() - started))

    def run_original(self, original: Callable[[], T]) -> T:
        """Let the original answer, and add a share of its time to the credit."""
        started = perf_counter()
        try:
            return original()
        finally:
            self.credit += _SHARE * (perf_counter() - started)

    def _affords(self, price: float, estimate: Estimate) -> bool:
        """Whether the credit covers `price`, with what this call would add to it."""
        if self.credit >= price:
            return True
        seconds = estimate()
        return seconds >= _ALL_KERNELS or self.credit + _SHARE * seconds >= price


account = Account()
