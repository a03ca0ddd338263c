"""Combining several runs of one study in a folder: the first, and the rest under runs/."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from fwbench.errors import InputError
from fwbench.stored.results import MORE_RUNS, RUN_FILE, TRIALS_FILE, Results, require_one_study


def combine(given: Sequence[Results], out: Path) -> None:
    """Copy the records. The folders that they come from are left as they are."""
    runs = [run for results in given for run in results.runs]
    require_one_study(runs)
    if len(runs) < 2:
        raise InputError(
            "combining needs at least two runs", advice="run the study again with another --out"
        )
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise InputError(f"{out} exists already", advice="choose another --out")
    # The first run goes last, so that a folder which opens has all its runs.
    for number, run in reversed(list(enumerate(runs, 1))):
        folder = out if number == 1 else out / MORE_RUNS / str(number)
        folder.mkdir(parents=True, exist_ok=True)
        for name in (TRIALS_FILE, RUN_FILE):
            shutil.copyfile(run.folder / name, folder / name)
