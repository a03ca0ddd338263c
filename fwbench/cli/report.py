"""fwbench report"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fwbench.cli import flags
from fwbench.errors import InputError, clipped

if TYPE_CHECKING:
    from fwbench.report.view import View
    from fwbench.stored.results import Results

Picked = Annotated[
    str | None, typer.Option("--algorithms", metavar="A,B", help="Only these, in this order.")
]
Labels = Annotated[
    list[str] | None,
    typer.Option("--label", metavar="NAME=TEXT", help="What to call an algorithm. Repeatable."),
]
Baseline = Annotated[str | None, typer.Option(metavar="A", help="What ratios are taken against.")]
Maths = Annotated[bool, typer.Option("--maths", "--math", help="$...$ in a label is LaTeX.")]


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="A results folder, or a folder of them.")
    ] = Path("results/reference"),
    algorithms: Picked = None,
    labels: Labels = None,
    baseline: Baseline = None,
    maths: Maths = False,
    intervals: Annotated[
        bool | None, typer.Option(help="In every table, or in none. Default: for ratios.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. Default: beside the trials.")
    ] = None,
) -> None:
    """Redraw every table, figure and verdict from stored trials. Nothing is run."""
    from fwbench.report.output.build import build_report, build_verdict
    from fwbench.report.output.terminal import print_overview, print_verdicts
    from fwbench.stored.results import RUN_FILE, TRIALS_FILE, read_results

    out = out or folder
    if any((folder / name).exists() for name in (RUN_FILE, TRIALS_FILE)):
        results = read_results(folder)
        view = view_of(results, algorithms, labels, baseline, maths)
        build_report(results, view, out, intervals)
        print_overview(results, view)
    else:
        studies = [read_results(run.parent) for run in sorted(folder.glob(f"*/{RUN_FILE}"))]
        if not studies:
            raise InputError(f"{folder} is not a results folder, and holds none")
        if algorithms is not None or labels or baseline:
            raise InputError(
                f"--algorithms, --label and --baseline need one study, such as {studies[0].folder}"
            )
        for results in studies:
            view = view_of(results, None, None, None, maths)
            build_report(results, view, out / results.folder.name, intervals)
            print(f"rebuilt {out / results.folder.name}")
        print_verdicts(build_verdict(out, studies))
    print(f"\nreport: {out / 'report.html'}")


def view_of(
    results: "Results",
    algorithms: str | None,
    labels: list[str] | None,
    baseline: str | None,
    maths: bool,
) -> "View":
    from fwbench.report.view import View

    known = [name for c in results.run.experiment.contenders for name in (c.name, c.base)]
    texts = {}
    for pair in labels or ():
        # Both a name and a text may hold "=".
        fitting = (name for name in known if pair.startswith(f"{name}="))
        name = max(fitting, key=len, default=pair.partition("=")[0])
        if not (text := pair[len(name) + 1 :].strip()):
            raise InputError(f"--label takes NAME=TEXT, not {clipped(pair)}")
        texts[name.strip()] = text
    return View(None if algorithms is None else flags.split(algorithms), texts, baseline, maths)
