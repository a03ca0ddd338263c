"""What differs between operating systems in running a race, where psutil does not hide it.

A gauge that a system lacks is None.
"""

import ctypes
import os
import re
import signal
import struct
import subprocess
import sys
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import psutil

LINUX, WINDOWS = sys.platform == "linux", sys.platform == "win32"
ONLINE_CORES = Path("/sys/devices/system/cpu/online")

if not WINDOWS:
    import fcntl
    import resource

# What this process has loaded, the C library included.
LIBC: Any = None if WINDOWS else ctypes.CDLL(None)
_KERNEL32: Any = vars(ctypes)["WinDLL"]("kernel32") if WINDOWS else None

# Windows counts processor time in ticks of 1/64 s, so it says little of a call shorter than ten.
SHORTEST_FOR_CPU_TIME = 10 / 64 if WINDOWS else 0

# A stuck worker cannot notice that the run has died, so a guard does: its input then closes.
_GUARD = """
import os, sys, time
sys.stdin.read()
try:
    os.killpg(int(sys.argv[1]), 9) if hasattr(os, "killpg") else time.sleep(1)
finally:
    import shutil
    shutil.rmtree(sys.argv[2])
"""

# Windows: a process that the terminal's Ctrl-C does not reach, and one that shows no error dialog.
_NEW_PROCESS_GROUP, _NO_DIALOGS = 0x200, 0x8003
_WINDOWS_CRASHES = {
    0xC0000005: "Access violation",
    0xC000001D: "Illegal instruction",
    0xC00000FD: "Stack overflow",
    0xC0000135: "A DLL is missing",
    0xC0000409: "Aborted",
}


class _PosixFamily:
    """A Python process and all that it starts. None of them outlives this process."""

    def __init__(self, arguments: list[str], variables: dict[str, str], scratch: str) -> None:
        """`scratch` is a folder that must go if this process dies."""
        self.leader = _start_python(arguments, variables, stdout=subprocess.PIPE)
        self.observed = psutil.Process(self.leader.pid)
        guarding = ["-I", "-S", "-c", _GUARD, str(self.leader.pid), scratch]
        self._guard = _start_python(guarding, dict(os.environ), stderr=subprocess.DEVNULL)
        self._adopt()

    def children(self) -> list[psutil.Process]:
        return descendants(self.observed)

    def suspend(self) -> None:
        self._signal(signal.SIGSTOP)

    def resume(self) -> None:
        self._signal(signal.SIGCONT)

    def kill(self) -> None:
        self._end()
        self._guard.kill()
        for process in (self._guard, self.leader):
            process.wait()
            with suppress(OSError):
                assert process.stdin is not None
                process.stdin.close()

    def _adopt(self) -> None:
        # A wide pipe carries a matrix faster. Only Linux offers one, and it may refuse.
        with suppress(AttributeError, OSError):
            fcntl.fcntl(self.leader.stdin or -1, fcntl.F_SETPIPE_SZ, 2**20)

    def _end(self) -> None:
        self._signal(signal.SIGKILL)

    def _signal(self, number: int) -> None:
        # psutil would signal them one by one, and miss those whose parent has ended.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.leader.pid, number)


class _WindowsFamily(_PosixFamily):
    """A job object stands for the process group. The system ends it when its handle closes."""

    _PROCESS_LIST, _LIMITS, _KILL_ON_CLOSE, _MOST_LISTED = 3, 9, 0x2000, 1024

    def children(self) -> list[psutil.Process]:
        # Two 32-bit counts come before the numbers of the processes.
        listing = ctypes.create_string_buffer(8 + 8 * self._MOST_LISTED)
        ask = _KERNEL32.QueryInformationJobObject
        ask(self._job, self._PROCESS_LIST, listing, len(listing), None)
        found, (_, count) = [], struct.unpack_from("II", listing)
        for pid in {*struct.unpack_from(f"{count}Q", listing, 8)} - {self.leader.pid}:
            with suppress(psutil.Error):
                found.append(psutil.Process(pid))
        return found

    def suspend(self) -> None:
        # Windows counts suspensions, so each needs a resumption of its own.
        for process in (self.observed, *self.children()):
            with suppress(psutil.Error, OSError):
                process.suspend()
                self._suspended.append(process)

    def resume(self) -> None:
        while self._suspended:
            with suppress(psutil.Error, OSError):
                self._suspended.pop().resume()

    def _adopt(self) -> None:
        self._suspended: list[psutil.Process] = []
        # Handles have 32 significant bits, so they pass as plain integers.
        self._job = _KERNEL32.CreateJobObjectW(None, None)
        limits = struct.pack("16xI124x", self._KILL_ON_CLOSE)
        is_limited = _KERNEL32.SetInformationJobObject(self._job, self._LIMITS, limits, len(limits))
        handle = int(vars(self.leader)["_handle"])
        if not (is_limited and _KERNEL32.AssignProcessToJobObject(self._job, handle)):
            self.kill()
            raise OSError("Windows refused a job object, without which a worker could be left over")

    def _end(self) -> None:
        _KERNEL32.TerminateJobObject(self._job, 1)
        _KERNEL32.CloseHandle(self._job)
        self.leader.kill()


Family = _WindowsFamily if WINDOWS else _PosixFamily


def _start_python(
    arguments: list[str], variables: dict[str, str], **options: Any
) -> subprocess.Popen[bytes]:
    """This very Python, with a pipe for its input, and out of the reach of Ctrl-C."""
    python = sys.executable
    options |= {"creationflags": _NEW_PROCESS_GROUP} if WINDOWS else {"start_new_session": True}
    if WINDOWS and sys.prefix != sys.base_prefix:
        # An environment's python.exe only starts the real one, which is the one to be watched.
        python, variables = (
            vars(sys)["_base_executable"],
            variables | {"__PYVENV_LAUNCHER__": python},
        )
    return subprocess.Popen([python, *arguments], stdin=subprocess.PIPE, env=variables, **options)


def prepare_to_fail() -> None:
    """A crash leaves no dump and opens no dialog. If memory runs out, this process goes first."""
    if WINDOWS:
        _KERNEL32.SetErrorMode(_NO_DIALOGS)
        return
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")


def was_killed(exit_code: int) -> bool:
    return not WINDOWS and exit_code == -signal.SIGKILL


def ending(exit_code: int) -> str:
    """How a process ended, in words."""
    cause = signal.strsignal(-exit_code) if exit_code < 0 else _WINDOWS_CRASHES.get(exit_code)
    return f"crashed ({cause})" if cause else f"exited with code {exit_code}"


def is_stopped(process: psutil.Process) -> bool:
    """Whether a signal has stopped it. Windows has none, and would list every thread to answer."""
    with suppress(psutil.Error):
        return not WINDOWS and process.status() == psutil.STATUS_STOPPED
    return False


class Usage(NamedTuple):
    """This process's running totals, with those of its finished children except on Windows."""

    cpu_seconds: float
    faults: int | None = None
    switches: int | None = None
    # Elsewhere than on Linux, a process may sleep without its being counted.
    sleeps: int | None = None


def usage() -> Usage:
    """psutil has these only to the nearest tick."""
    if WINDOWS:
        return Usage(time.process_time())
    both = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    return Usage(
        sum(used.ru_utime + used.ru_stime for used in both),
        sum(used.ru_minflt + used.ru_majflt for used in both),
        sum(used.ru_nvcsw + used.ru_nivcsw for used in both),
        sum(used.ru_nvcsw for used in both) if LINUX else None,
    )


def waits(pid: int) -> dict[str, float]:
    """For each thread of a process, the seconds that it has waited for a core, if that is known."""
    found = {}
    with suppress(OSError):
        for thread in Path(f"/proc/{pid}/task").iterdir() if LINUX else ():
            with suppress(OSError, IndexError):
                found[thread.name] = int((thread / "schedstat").read_bytes().split()[1]) / 1e9
    return found


def reset_peak() -> None:
    """Only Linux can, and not in every sandbox."""
    if LINUX:
        with suppress(OSError):
            Path("/proc/self/clear_refs").write_text("5")


def peak_bytes() -> int:
    """The most that this process has had resident."""
    if WINDOWS:
        return int(psutil.Process().memory_info().peak_wset)
    # On Linux, getrusage would give the parent's peak if that was higher.
    with suppress(OSError, IndexError):
        return 1024 * int(re.findall(rb"VmHWM:\s*(\d+)", Path("/proc/self/status").read_bytes())[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1024 if LINUX else 1)


def mapped_libraries() -> set[str]:
    """The files that this process has mapped as code, on Linux."""
    with suppress(OSError):
        maps = os.fsdecode(Path("/proc/self/maps").read_bytes()) if LINUX else ""
        found = re.findall(r"^\S+ ..x. \S+ \S+ \S+ +(/.*)$", maps, re.MULTILINE)
        return {file for file in found if not file.endswith(" (deleted)")}
    return set()


def descendants(process: psutil.Process) -> list[psutil.Process]:
    """psutil reads every process's parent, which a cluster may forbid for other users' ones."""
    with suppress(psutil.Error, OSError):
        return list(process.children(recursive=True))
    found = []
    with suppress(OSError):
        for listing in Path(f"/proc/{process.pid}/task").glob("*/children"):
            for pid in listing.read_text().split():
                with suppress(psutil.Error):
                    child = psutil.Process(int(pid))
                    found += [child, *descendants(child)]
    return found


def own_bytes(child: psutil.Process) -> int:
    """The memory that it shares with no other. Where the system will not tell, it is all."""
    try:
        return int(child.memory_full_info().uss)
    except (psutil.AccessDenied, OSError):
        return int(child.memory_info().rss)


def core_times() -> dict[int, Any]:
    """psutil's times for each core that this process may run on."""
    times, online = psutil.cpu_times(percpu=True), _online_cores()
    cores = dict(zip(online, times, strict=True) if len(online) == len(times) else enumerate(times))
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else cores
    return {core: times for core, times in cores.items() if core in allowed}


@cache
def _online_cores() -> list[int]:
    """Their numbers, which psutil leaves out. Linux lists them as in "0-3,6"."""
    with suppress(OSError, ValueError):
        spans = (part.split("-") for part in ONLINE_CORES.read_text().split(","))
        return [core for span in spans for core in range(int(span[0]), int(span[-1]) + 1)]
    return []
