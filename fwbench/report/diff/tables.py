"""A comparison of two runs in tables, a figure and sentences; and where the reference runs are."""

from dataclasses import replace
from pathlib import Path

from fwbench.errors import InputError
from fwbench.report.diff import changes
from fwbench.report.diff.comparison import Comparison
from fwbench.report.figures.content import measure_chart
from fwbench.report.measures import Measure, measure_table, overall, sample_note
from fwbench.report.output import files as output
from fwbench.report.output.page import Page
from fwbench.report.tables.table import Row, Table, entry
from fwbench.report.wording import listed, times
from fwbench.reproduction import paper
from fwbench.stored.results import RUN_FILE, Results, read_results

# In rows no interval hides another, but many cells need curves.
_MOST_ROWS = 12


def reference_run(name: str) -> Results:
    package = Path(__file__).parents[2]
    # A wheel holds them inside the package, and a checkout beside it.
    homes = package / "reference", package.parent / "results" / "reference"
    runs = {run.parent.name: run.parent for home in homes for run in home.glob(f"*/{RUN_FILE}")}
    if name not in runs:
        raise InputError(
            f"there is no reference run of {name!r}, only of {', '.join(sorted(runs))}; "
            "name a second folder to compare with"
        )
    return read_results(runs[name])


def reference_line(results: Results) -> str:
    """Tuned code wins everywhere, so the winners that count are among the paper's algorithms."""
    try:
        comparison = Comparison(results, reference_run(results.run.experiment.name))
    except InputError as error:
        return f"Not compared with the reference run: {str(error).partition(';')[0]}."
    said = [
        "Against the reference run: among the paper's algorithms, "
        f"{changes.headline(comparison, paper.ALGORITHMS)}.",
        *changes.verdicts(comparison),
        changes.conditions(comparison),
        f"More: python -m fwbench diff {results.folder}",
    ]
    return " ".join(said)


def cautions(comparison: Comparison) -> list[str]:
    return [
        f"Not compared: {why}: {listed(names)}." for why, names in comparison.left_out().items()
    ]


def tables(comparison: Comparison) -> list[Table]:
    differences = comparison.differences()
    title, header = "What differs in machine and software", ["what", "here", "there"]
    found = [
        _ratios(comparison),
        _winners(comparison),
        _overall(comparison),
        Table("differences", title, header, differences, text_columns=3),
    ]
    return [table for table in found if table.rows]


def build_diff(comparison: Comparison, title: str, folder: Path) -> None:
    if (folder / RUN_FILE).exists():
        raise InputError(f"{folder} holds a run and its report; choose another --out")
    study, measure = comparison.here, _measure(comparison)
    ratios = _ratios(comparison)
    shown = [*tables(comparison), measure_table(study, measure)]
    shown = [replace(table, formulas=study.formulas) for table in shown]
    folded = [table for table in shown if table.name == ratios.name]
    page = Page(
        "Two runs compared",
        title,
        changes.sentences(comparison),
        cautions(comparison),
        [table for table in shown if table not in folded],
        folded,
    )
    frame = ratios.to_frame(intervals=True).reset_index()
    files = {"ratios.csv": output.csv_bytes(frame)} | output.table_files(shown, "tables/")
    chart = measure_chart(study, measure, in_rows=len(study.cells) <= _MOST_ROWS)
    files |= output.figure_files(chart.pages(), page)
    output.write(folder, page, files)


def _measure(comparison: Comparison) -> Measure:
    baseline = comparison.here.label(comparison.baseline)
    what = f"Time relative to {baseline}" if comparison.rivals else "Time"
    return Measure(
        "changes",
        f"{what}, here over there",
        f"{what[0].lower()}{what[1:]}: here / there",
        comparison.change,
        comparison.gap,
        comparison.rivals or [comparison.baseline],
        times,
        best=None,
        is_ratio=True,
        note="Below 1x it is faster here.",
    )


def _ratios(comparison: Comparison) -> Table:
    here, there, baseline = comparison.here, comparison.there, comparison.baseline
    rows: list[Row] = []
    for cell in here.cells:
        for name in comparison.compared(cell):
            ratios = (
                here.ratio(cell, name, baseline),
                there.ratio(comparison.twin(cell), name, baseline),
            )
            change = comparison.change(cell, name)
            verdict = changes.direction(change) if change else comparison.gap(cell, name)
            numbers = (entry(number) if number else "" for number in (*ratios, change))
            rows.append([here.name(cell), here.label(name), verdict, *numbers])
    header = ["cell", "algorithm", "here it is", "here", "there", "here / there"]
    theirs = [comparison.twin(cell) for cell in here.cells]
    note = f"Here: {sample_note(here.cells)} There: {sample_note(theirs)}"
    title = f"Time as a multiple of that of {here.label(baseline)}"
    return Table("ratios", title, header, rows, note, text_columns=3)


def _overall(comparison: Comparison) -> Table:
    study, measure, rows = comparison.here, _measure(comparison), list[Row]()
    for name in [*comparison.rivals, comparison.baseline]:
        cells = [cell for cell in study.cells if comparison.change(cell, name)]
        if cells and (mean := overall(measure, cells, name)):
            what = "its ratio" if comparison.is_by_ratio(cells, name) else "its own time"
            count = f"{len(cells)} of {len(study.cells)}"
            rows.append([study.label(name), what, changes.direction(mean), count, entry(mean)])
    header = ["algorithm", "by", "here it is", "cells", "here / there"]
    return Table("overall", "Geometric means over the cells", header, rows, text_columns=3)


def _winners(comparison: Comparison) -> Table:
    study, rows = comparison.here, list[Row]()
    for cell in study.cells:
        ours, theirs, agreement = comparison.winners(cell)
        own = comparison.change(cell, comparison.baseline)
        winners = (study.label(name) or "none" for name in (ours, theirs))
        rows.append([study.name(cell), *winners, agreement, entry(own) if own else ""])
    header = ["cell", "here", "there", "winner", "baseline's time, here / there"]
    return Table("winners", "The fastest algorithm in each cell", header, rows, text_columns=4)
