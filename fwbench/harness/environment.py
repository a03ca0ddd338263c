"""The machine and the software of a run. No record of them names a user, a host or a path."""

import hashlib
import json
import platform
import re
import subprocess
import tomllib
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path

import psutil

from fwbench import __version__
from fwbench.algorithms.registry import METHODS
from fwbench.harness.measured_code import MEASURED_CODE, code_digest
from fwbench.resources import usable_cores

_PACKAGE = Path(__file__).parents[1]

# The optional library of each method that has one.
PEER_OF = {name: method.requires for name, method in METHODS.items() if method.requires}
_LIBRARIES = ("numpy", "scipy", "numba", "llvmlite", "networkx", *dict.fromkeys(PEER_OF.values()))


def now(timespec: str = "seconds") -> str:
    return datetime.now(UTC).isoformat(timespec=timespec)


@cache
def machine() -> dict[str, str | int]:
    return {
        "cpu": _cpu_name(),
        "cores": usable_cores(),
        "memory_gb": round(psutil.virtual_memory().total / 10**9),
        "system": f"{platform.system()} {platform.machine()}",
    }


def hardware() -> str:
    """The machine in one line, as each trial records it."""
    return "{cpu}, {cores} cores, {memory_gb} GB, {system}".format(**machine())


@cache
def software() -> dict[str, str]:
    """Versions, and a digest of the code that solves and times the graphs."""
    versions = {
        "fwbench": __version__,
        "fwbench code": code_digest(),
        "python": platform.python_version(),
    }
    for library in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[library] = metadata.version(library)
    return versions


@cache
def packages() -> dict[str, str]:
    """The version of each library that fwbench needs or races, and of all that those need."""
    versions: dict[str, str] = {}
    waiting = [*_own_requirements(), *_LIBRARIES]
    while waiting:
        requirement = waiting.pop()
        name = re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()
        with suppress(metadata.PackageNotFoundError):
            if name not in versions and "extra ==" not in requirement:
                versions[name] = metadata.version(name)
                waiting += metadata.requires(name) or ()
    return dict(sorted(versions.items()))


def _own_requirements() -> list[str]:
    """A checkout's own list comes first: what pip noted at install time may be stale."""
    with suppress(OSError, KeyError, tomllib.TOMLDecodeError):
        project = tomllib.loads((_PACKAGE.parent / "pyproject.toml").read_text("utf-8"))["project"]
        if project["name"] == "fwbench":
            return list(project["dependencies"])
    with suppress(metadata.PackageNotFoundError):
        return metadata.requires("fwbench") or []
    return []


def commit() -> str | None:
    """The commit of this checkout, or the one that pip installed from."""
    if (_PACKAGE.parent / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            head = _git("rev-parse", "HEAD")
            return f"{head}+edits" if _git("status", "--porcelain", "--", *MEASURED_CODE) else head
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
    from numba import config

    model = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        model = re.findall(r"model name\s*:\s*(.+)", Path("/proc/cpuinfo").read_text())[0]
    design = config.CPU_NAME or get_host_cpu_name()
    if config.CPU_FEATURES is not None:
        design += f" with features {hashlib.sha256(config.CPU_FEATURES.encode()).hexdigest()[:6]}"
    return f"{' '.join(model.split())} ({design})"
