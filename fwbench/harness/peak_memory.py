"""How far this process's resident memory rises during a call, native code included. Linux only."""

import ctypes
import re
from contextlib import suppress
from pathlib import Path


def reset() -> int | None:
    """Start a measurement. Returns the resident bytes, or None where there is no such gauge."""
    # Memory that the allocator keeps from earlier calls would hide part of the rise.
    with suppress(AttributeError, OSError):
        ctypes.CDLL(None).malloc_trim(0)
    try:
        Path("/proc/self/clear_refs").write_text("5")
    except OSError:
        return None
    return _status("VmRSS")


def rise_above(baseline: int) -> int:
    return max(0, _status("VmHWM") - baseline)


def _status(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])
