"""The cores and memory that this process may use, container limits included."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise, product
from pathlib import Path

from fwbench.errors import TooLargeError

CGROUP_ROOT = Path("/sys/fs/cgroup")
CGROUP_MEMBERSHIP = Path("/proc/self/cgroup")

# Asking the system costs more than solving a small graph, so small needs are not checked.
ALWAYS_FITS = 32 * 2**20

# Limit, usage, and the page cache in that usage, which gives way: for cgroup v2, then v1.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ("inactive_file", "active_file")),
    # Beyond this one, a process is not killed but slowed down.
    ("memory.high", "memory.current", ("inactive_file", "active_file")),
    (
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_inactive_file", "total_active_file"),
    ),
)


def usable_cores() -> int:
    """The cores that this process may run on, capped by its container's CPU quota.

    Apple's efficiency cores are left out, since our threads spin while they wait for the slowest.
    """
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([allowed or 1, *_cpu_quotas(), *_performance_cores()])


def available_memory() -> int:
    """The bytes that this process can still allocate without swapping or being killed."""
    import psutil

    room = [psutil.virtual_memory().available, *_cgroup_memory_room()]
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        address_space, _ = process.rlimit(psutil.RLIMIT_AS)
        if address_space != psutil.RLIM_INFINITY:
            room.append(address_space - process.memory_info().vms)
    return max(0, min(room))


def fits_in_memory(needed: int) -> bool:
    return needed <= ALWAYS_FITS or needed <= available_memory()


def require_memory(needed: int, purpose: str, advice: str = "") -> None:
    """Refuse `purpose`, a noun phrase, if it needs more bytes than are available."""
    if needed > ALWAYS_FITS and needed > (available := available_memory()):
        raise TooLargeError(
            f"{purpose} needs {format_bytes(needed)} of memory, "
            f"but only {format_bytes(available)} is available",
            advice=advice,
        )


def require_result_fits(n: int) -> None:
    """Refuse a vertex count whose float64 distance matrix would not fit."""
    require_memory(8 * int(n) ** 2, f"the distance matrix of {n:,} vertices")


def format_bytes(size: float) -> str:
    """A size in decimal units, such as '437 MB'."""
    for power, unit in enumerate(("bytes", "kB", "MB", "GB", "TB", "PB", "EB")):
        if size < 999.5 * 1000**power:
            return f"{size / 1000**power:.3g} {unit}"
    return "over 1,000 EB"


def _cgroup_folders(controller: str) -> Iterator[Path]:
    """This process's control groups and their ancestors, any of which may hold the limit."""
    with suppress(OSError):
        for line in CGROUP_MEMBERSHIP.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                relative = Path(group.lstrip("/"))
                # Controllers that share a mount may be listed in another order than it has.
                mounts = {controllers, ",".join(sorted(controllers.split(",")))}
                for mount, folder in product(mounts, (relative, *relative.parents)):
                    yield CGROUP_ROOT / mount / folder


def _cgroup_memory_room() -> Iterator[int]:
    """The bytes left under each memory limit that applies."""
    for folder in _cgroup_folders("memory"):
        for limit_file, usage_file, cached in _MEMORY_FILES:
            # A missing file, or the word "max", means that there is no limit here.
            with suppress(OSError, ValueError):
                room = int((folder / limit_file).read_text())
                with suppress(OSError, ValueError):
                    room -= int((folder / usage_file).read_text())
                    words = (folder / "memory.stat").read_text().split()
                    room += sum(int(size) for name, size in pairwise(words) if name in cached)
                yield room


@cache
def _cpu_quotas() -> tuple[int, ...]:
    """Each CPU quota that applies, in cores."""
    quotas = []
    for folder in _cgroup_folders("cpu"):
        for files in (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us")):
            with suppress(OSError, ValueError):
                words = " ".join((folder / name).read_text() for name in files).split()
                quota, period = map(int, words)
                if quota > 0:
                    quotas.append(math.ceil(quota / period))
    return tuple(quotas)


@cache
def _performance_cores() -> tuple[int, ...]:
    """Their number on a Mac that has several kinds of core. Level 0 is the fastest."""
    if sys.platform != "darwin":
        return ()
    import ctypes

    count = ctypes.c_int(0)
    size = ctypes.c_size_t(ctypes.sizeof(count))
    ask = ctypes.CDLL(None).sysctlbyname
    failed = ask(
        b"hw.perflevel0.logicalcpu",
        ctypes.pointer(count),
        ctypes.pointer(size),
        None,
        ctypes.c_size_t(0),
    )
    return () if failed or count.value < 1 else (count.value,)
