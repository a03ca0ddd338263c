"""fwbench run"""

from pathlib import Path
from typing import Annotated

import typer

from fwbench.cli import flags


def command(
    experiment: Annotated[str, typer.Argument(help="A name from 'fwbench list', or a TOML file.")],
    out: flags.Out = None,
    scheduler: flags.Scheduler = None,
    dry_run: flags.DryRun = False,
) -> None:
    """Run an experiment, or go on with it. An experiment that names code runs that code."""
    from fwbench.cli.racing import conclude, print_plan, race
    from fwbench.harness.experiment_file import load_experiment
    from fwbench.harness.plan import make_plan
    from fwbench.report.terminal import print_overview

    plan = make_plan(load_experiment(experiment))
    folder = out or Path("results", plan.name)
    if dry_run:
        print_plan(plan, folder)
        return
    results = race(plan, folder, scheduler)
    print_overview(results)
    conclude(results)
