"""Small experiments, run without the reports."""

import json
import shutil

import psutil

from fwbench import load_results
from fwbench.harness.experiment_file import load_experiment
from fwbench.harness.plan import make_plan
from fwbench.harness.runner import open_run
from tests.support import DATA

SMALL = {"sizes": [12], "densities": ["2N"], "weights": ["integer"], "graphs": 2}


def write_experiment(folder, extra="", **keys):
    if not (folder / "plug_ins.py").exists():
        shutil.copy(DATA / "plug_ins.py", folder)
    lines = [f"{key} = {json.dumps(value)}" for key, value in (SMALL | keys).items()]
    (folder / "study.toml").write_text("\n".join([*lines, extra]))
    return folder / "study.toml"


def run(folder, extra="", *, out="out", scheduler=None, on_trial=None, **keys):
    """Returns all trials, and those that this run added."""
    plan, added = make_plan(load_experiment(str(write_experiment(folder, extra, **keys)))), []
    with open_run(plan, folder / out, scheduler) as started:
        started.execute(lambda trial: (added.append(trial), on_trial and on_trial(trial)))
    return load_results(folder / out), added


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
