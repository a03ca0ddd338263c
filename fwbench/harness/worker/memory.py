"""This process's memory: kept warm for timed calls, and given back to measure a call's peak.

What fresh memory costs depends on what ran before. A virtual machine's host takes freed pages back
within seconds, and filling them again is then many times slower. Keeping the heap needs glibc.
"""

import ctypes
import mmap
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np
import psutil

from fwbench.harness.system import LIBC, peak_bytes, reset_peak

# glibc's mallopt parameters. The pad keeps the heaps of other threads, which are 64 MiB each.
_TRIM_THRESHOLD, _TOP_PAD, _MMAP_THRESHOLD, _MMAP_MAX = -1, -2, -3, -4
_KEEPING = {_TRIM_THRESHOLD: -1, _TOP_PAD: 2**26, _MMAP_MAX: 0}
# Where glibc's own thresholds settle in a program that uses large arrays.
_USUAL = {_TRIM_THRESHOLD: 2**26, _TOP_PAD: 2**17, _MMAP_THRESHOLD: 2**25, _MMAP_MAX: 2**16}

_PAGE, _HUGE_PAGE = 2**12, 2**21
_CHUNK_HEADER, _STUBS = 8, 4
_MOST_BALLAST = 2**28

# A heap that is never trimmed has gaps, so a call needs more of it than its peak.
ROOM_FOR_GAPS = 1.25

_IS_GLIBC = hasattr(LIBC, "gnu_get_libc_version")
if _IS_GLIBC:
    LIBC.malloc.restype = LIBC.realloc.restype = ctypes.c_void_p
    LIBC.malloc.argtypes, LIBC.free.argtypes = [ctypes.c_size_t], [ctypes.c_void_p]
    LIBC.realloc.argtypes = [ctypes.c_void_p, ctypes.c_size_t]

# A contender whose environment tunes malloc is timed as it asks.
_TUNED = any(name.startswith(("MALLOC_", "GLIBC_TUNABLES")) for name in os.environ)


def warm(peak: int, faults: int = 0) -> None:
    """Keep freed memory from now on, and hold enough of it for a call with this peak.

    If its last call still had `faults`, it takes memory past malloc, as a child process does. The
    most that can be done then is to hand the system pages that were in use a moment ago.
    """
    _configure_malloc(_KEEPING)
    size = int(ROOM_FOR_GAPS * peak)
    np.empty(size, np.uint8)[:: mmap.PAGESIZE] = 0
    if _HUGE_PAGE < peak < 2 * faults * _HUGE_PAGE:
        with mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE) as pages:
            with suppress(AttributeError, OSError):
                pages.madvise(mmap.MADV_HUGEPAGE)
            np.frombuffer(pages, np.uint8)[:: mmap.PAGESIZE] = 0


@contextmanager
def next_block_at(size: int, offset: int) -> Iterator[None]:
    """Within this, malloc's next block of `size` bytes starts at this offset in a page.

    numpy's vector loops can run a third faster on a block that starts a cache line. Left to
    itself, a heap gives the same block call after call, so one worker would be lucky throughout.
    """
    with ExitStack() as stubs:
        # Each stub shortens the gap that the block would take, or uses up one that it just fits.
        for _ in range(_STUBS if _IS_GLIBC and not _TUNED and size > 3 * _PAGE else 0):
            if not (block := LIBC.malloc(size)):
                break
            length = _PAGE + (offset - block) % _PAGE - _CHUNK_HEADER
            stubs.callback(LIBC.free, LIBC.realloc(block, length))
        yield


def release() -> None:
    """Give freed memory back to the system, now and from now on."""
    _configure_malloc(_USUAL)
    if _IS_GLIBC:
        LIBC.malloc_trim(0)
    elif hasattr(LIBC, "malloc_zone_pressure_relief"):
        # macOS: from every zone, as much as it can.
        LIBC.malloc_zone_pressure_relief(None, ctypes.c_size_t(0))


class Peak:
    """How far the resident bytes rise, at most, from now on.

    Where the system's record of the peak cannot be reset, ballast fills the memory up to it. If
    that would take too much, the figure is that at the end, or the supervisor's highest sample.
    """

    def __init__(self) -> None:
        # Memory that is kept from earlier calls would hide part of the rise.
        release()
        reset_peak()
        gap = peak_bytes() - _resident()
        self._ballast = mmap.mmap(-1, gap if 0 < gap <= _MOST_BALLAST else 1)
        np.frombuffer(self._ballast, np.uint8)[:: mmap.PAGESIZE] = 1
        self._baseline, self._record = _resident(), peak_bytes()

    def finish(self) -> int:
        with self._ballast:
            record = peak_bytes()
            return max(0, (record if record > self._record else _resident()) - self._baseline)


def _configure_malloc(parameters: dict[int, int]) -> None:
    if _IS_GLIBC and not _TUNED:
        for parameter, value in parameters.items():
            LIBC.mallopt(parameter, value)


def _resident() -> int:
    return int(psutil.Process().memory_info().rss)
