"""Reproduce or test on any system. It needs only Python, and sets up .venv itself.

python tasks.py reproduce [OPTIONS OF fwbench reproduce]
python tasks.py test [OPTIONS OF pytest]
python tasks.py lint | benchmarks-once | install | install-tools
"""

import os
import signal
import subprocess
import sys
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def module(*arguments: str, **variables: str) -> None:
    """Run a module in .venv, and stop if it fails."""
    done = subprocess.run([PYTHON, "-m", *arguments], cwd=ROOT, env=os.environ | variables)
    if done.returncode:
        sys.exit(done.returncode)


def install(mark: str = "has-package", extras: str = "") -> None:
    """Unless that was done since pyproject.toml last changed."""
    done = VENV / mark
    if done.exists() and done.stat().st_mtime >= (ROOT / "pyproject.toml").stat().st_mtime:
        return
    if not any(PYTHON.parent.glob("pip*")):
        venv.create(VENV, symlinks=os.name != "nt", with_pip=True)
    module("pip", "install", "--quiet", "--editable", f".{extras}")
    done.touch()
    (VENV / "has-package").touch()


def install_tools() -> None:
    install("has-tools", "[dask,dev,excel,notebooks,parquet,peers]")


def reproduce(*options: str) -> None:
    install()
    module("fwbench", "reproduce", *options)


def lint() -> None:
    install_tools()
    module("ruff", "check", ".")
    module("ruff", "format", "--check", ".")
    module("mypy")


def benchmarks_once() -> None:
    """In two halves at once, since nobody reads these times.

    asv gets a home and a results folder of its own, so that your description of the machine and
    your history stay as they are.
    """
    install_tools()
    (home := ROOT / ".asv" / "once").mkdir(parents=True, exist_ok=True)

    def asv(*arguments: str) -> None:
        variables = {"HOME": str(home), "USERPROFILE": str(home)}
        module("asv", "--config", ".ci/asv-once.json", *arguments, **variables)

    def half(names: str) -> None:
        asv("run", "--python=same", "--quick", "--show-stderr", "--bench", names)

    asv("machine", "--yes")
    with ThreadPoolExecutor() as pool:
        list(pool.map(half, ["track_", "^(?!.*track_)"]))


def test(*options: str) -> None:
    """The benchmarks go first, beside the linters: they fill the kernels' cache for the tests."""
    install_tools()
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda task: task(), [benchmarks_once, lint]))
    module("pytest", "-q", "-n", "2", "--dist", "worksteal", *options)


TASKS = (reproduce, test, lint, benchmarks_once, install, install_tools)

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("fwbench needs Python 3.11 or later: start this with one, such as python3.12")
    # Ctrl-C reaches the task too, which then ends in its own way.
    signal.signal(signal.SIGINT, lambda *_: None)
    name, *options = sys.argv[1:] or [""]
    chosen = {task.__name__.replace("_", "-"): task for task in TASKS}.get(name)
    if chosen is None or (options and chosen not in (reproduce, test)):
        sys.exit(__doc__)
    chosen(*options)
