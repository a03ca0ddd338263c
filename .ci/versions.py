"""Run the tests that touch other libraries on the newest versions, and on the declared minimums."""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TESTS = [
    "tests/algorithms/test_every_method.py",
    "tests/algorithms/test_process.py",
    "tests/drop_in",
    "tests/harness/test_stored.py",
    "tests/reading",
    "tests/report/test_command_line.py",
    "tests/report/test_interface.py",
    "tests/solver/test_export.py",
    "tests/solver/test_inputs.py",
]


def newest_python() -> Path | None:
    """The newest on the PATH or in pyenv, if it is newer than this one."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    folders = [*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin")]
    found = [
        (int(named[1]), python)
        for folder in folders
        for python in folder.glob("python3.*")
        if (named := re.fullmatch(r"python3\.(\d+)", python.name))
    ]
    for minor, python in sorted(found, reverse=True):
        # A pyenv shim exists for every version, but starts only the selected ones.
        if minor > sys.version_info.minor and run(python, "-c", "", stderr=subprocess.DEVNULL):
            return python
    return None


def run(*command: object, **options: int) -> bool:
    return subprocess.run(list(map(str, command)), **options).returncode == 0


def passes(python: object, resolution: str, scratch: str) -> bool:
    folder, uv = Path(f".venv-{resolution}"), (sys.executable, "-m", "uv", "--quiet")
    own = folder / "bin" / "python"
    install = (*uv, "pip", "install", "--python", own)
    print(f"Testing with the {resolution} versions of the libraries, on {python}", flush=True)
    return (
        run(*uv, "venv", "--clear", "--python", python, folder)
        and run(*install, "--resolution", resolution, "--editable", ".[excel,parquet,peers]")
        # networkx 3.4 cannot read with pydot 4.
        and run(*install, "--resolution", resolution, "pydot>=3")
        and run(*install, "hypothesis", "polars", "pytest")
        and run(own, "-m", "pytest", "-q", "--basetemp", scratch, *TESTS)
    )


def main() -> None:
    if (newest := newest_python()) is None:
        print("There is no newer Python here, so the newest libraries go untested.", flush=True)
    wanted = [(newest, "highest")] * bool(newest) + [(sys.executable, "lowest-direct")]
    # One process for each, since two that shared an environment would both compile every kernel.
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:
        outcomes = list(pool.map(lambda pair: passes(*pair, f"{scratch}/{pair[1]}"), wanted))
    sys.exit(not all(outcomes))


if __name__ == "__main__":
    main()
