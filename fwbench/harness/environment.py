"""The machine and the software of a run. Nothing here names a user, a host or a path."""

import hashlib
import json
import platform
import re
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import psutil

from fwbench import __version__
from fwbench.resources import usable_cores

_PACKAGE = Path(__file__).parents[1]
_MEASURED_CODE = ("algorithms", "graphs", "harness", "solver")
_LIBRARIES = ("numpy", "scipy", "numba", "llvmlite", "networkx", "rustworkx", "igraph", "networkit")


@cache
def machine() -> dict[str, str | int]:
    return {
        "cpu": _cpu_name(),
        "cores": usable_cores(),
        "memory_gb": round(psutil.virtual_memory().total / 10**9),
        "system": f"{platform.system()} {platform.machine()}",
    }


def hardware() -> str:
    return "{cpu}, {cores} cores, {memory_gb} GB, {system}".format(**machine())


@cache
def software() -> dict[str, str]:
    """Versions, and a digest of the code that makes, solves and times the graphs."""
    digest = hashlib.sha256()
    for folder in _MEASURED_CODE:
        for file in sorted((_PACKAGE / folder).rglob("*.py")):
            digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    versions = {
        "fwbench": __version__,
        "fwbench code": digest.hexdigest()[:12],
        "python": platform.python_version(),
    }
    for library in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[library] = metadata.version(library)
    return versions


def commit() -> str | None:
    """The commit of this checkout, or the one that pip installed from."""
    if (_PACKAGE.parent / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            edited = _git("status", "--porcelain", "--", *_MEASURED_CODE)
            return _git("rev-parse", "HEAD") + ("+edits" if edited else "")
    with suppress(metadata.PackageNotFoundError, KeyError):
        origin = json.loads(metadata.distribution("fwbench").read_text("direct_url.json") or "{}")
        return str(origin["vcs_info"]["commit_id"])
    return None


def _git(*arguments: str) -> str:
    command = ["git", "-C", str(_PACKAGE), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def _cpu_name() -> str:
    """The model, which virtual machines blur, and the design that kernels are compiled for."""
    from llvmlite.binding import get_host_cpu_name
    from numba.core import config

    model = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        model = re.findall(r"model name\s*:\s*(.+)", Path("/proc/cpuinfo").read_text())[0]
    return f"{' '.join(model.split())} ({config.CPU_NAME or get_host_cpu_name()})"
