"""fwbench compare"""

from pathlib import Path
from typing import Annotated, Any

import typer

from fwbench.algorithms.registry import METHODS
from fwbench.cli import flags
from fwbench.resources import usable_cores


@flags.reading_files
def command(
    files: Annotated[list[str], typer.Argument(help="Graph files.")],
    algorithms: flags.Algorithms = None,
    repeats: Annotated[int, typer.Option(help="Trials of each algorithm on each file.")] = 3,
    time_limit: Annotated[float, typer.Option(help="Seconds until a call is cut off.")] = 2.0,
    threads: flags.Threads = None,
    out: flags.Out = None,
    redo: flags.Redo = None,
    retry: flags.Retry = False,
    budget: flags.Budget = None,
    **reading: Any,
) -> None:
    """Find out which algorithm wins on your graphs."""
    from fwbench.cli.racing import conclude, fresh_folder, race
    from fwbench.harness.planning.experiment_file import ExperimentFile, validated
    from fwbench.harness.planning.finding import Places
    from fwbench.harness.planning.plan import make_plan
    from fwbench.harness.running.resume import Rerun
    from fwbench.report.output.terminal import print_overview

    reading["ends"] = list(reading["ends"]) if reading["ends"] else None
    names = [Path(file).name for file in files]
    keys = {
        "description": f"Which algorithm wins on {', '.join(names)}",
        "files": [
            {
                "path": file,
                "name": name if names.count(name) == 1 else f"{name} ({at + 1})",
                **reading,
            }
            for at, (file, name) in enumerate(zip(files, names, strict=True))
        ],
        "algorithms": flags.split(algorithms) if algorithms else list(METHODS),
        "baseline": None if algorithms else "fast",
        "graphs": repeats,
        "time_limit": time_limit,
        "budget": budget,
        "threads": usable_cores() if threads is None else threads,
    }
    here = (Path(),)
    source = ExperimentFile("compare", validated(keys), Places(here), here, None, keys, True)
    plan = make_plan(source)
    # A comparison is quick, so by default each one starts anew.
    folder = out or fresh_folder(f"compare-{Path(files[0]).stem}")
    contents = race(plan, folder, None, Rerun(tuple(redo or ()), retry))
    print_overview(contents)
    # A wrong answer fails the command. So does a crash, if the user chose the algorithms.
    conclude(contents.study.results, ("wrong", "error") if algorithms else ("wrong",))
