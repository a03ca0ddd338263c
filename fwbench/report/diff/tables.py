"""A comparison of two runs in tables and a figure, and the folder that holds them."""

from pathlib import Path

from fwbench.errors import InputError
from fwbench.report.diff import changes
from fwbench.report.diff.comparison import Comparison
from fwbench.report.figures.content import measure_chart
from fwbench.report.kinds import labelled
from fwbench.report.measures import Measure
from fwbench.report.output.files import csv_bytes, figure_files, table_files, write
from fwbench.report.output.page import Page
from fwbench.report.study import sample_note
from fwbench.report.tables.general import cell_table, measure_table
from fwbench.report.tables.table import Table, TableRow, entry
from fwbench.stored.results import RUN_FILE

# In rows no interval hides another, but many cells need curves.
_MOST_ROWS = 12


def tables(comparison: Comparison) -> list[Table]:
    """Those that the terminal shows."""
    title, header = "What differs in machine and software", ["what", "here", "there"]
    differences = Table("differences", title, header, comparison.differences(), text_columns=3)
    found = _ratios(comparison), _winners(comparison), _overall(comparison), differences
    return [table for table in found if table.rows]


def build_diff(comparison: Comparison, title: str, folder: Path) -> None:
    if (folder / RUN_FILE).exists():
        raise InputError(f"{folder} holds a run and its report", advice="choose another --out")
    study, measure = comparison.here, _measure(comparison)
    made = [*tables(comparison), measure_table(study, measure)]
    shown = [labelled(study, table, "diff") for table in made]
    page = Page("Two runs compared", title, changes.sentences(comparison))
    page.warnings = changes.cautions(comparison)
    page.tables = [table for table in shown if table.name != "ratios"]
    page.more_tables = [table for table in shown if table.name == "ratios"]
    frame = _ratios(comparison).to_frame(intervals=True).reset_index()
    files = {"ratios.csv": csv_bytes(frame)} | table_files(shown, "tables/")
    chart = measure_chart(study, measure, in_rows=len(study.cells) <= _MOST_ROWS)
    write(folder, page, files | figure_files(labelled(study, chart, "diff"), page))


def _measure(comparison: Comparison) -> Measure:
    """The change of each ratio to the baseline, or of the baseline's time if it ran alone."""
    study = comparison.here
    what = f" relative to {study.label(study.baseline)}" if comparison.rivals else ""
    words = "changes", f"Time{what}, here over there", f"time{what}: here / there"
    names = comparison.rivals or [study.baseline]
    note = f"{study.conditions} Below 1x it is faster here."
    return Measure(*words, comparison.change, names, comparison.gap, note, best=None, is_ratio=True)


def _ratios(comparison: Comparison) -> Table:
    study, rows = comparison.here, list[TableRow]()
    for cell in study.cells:
        for name in comparison.compared(cell):
            change = comparison.change(cell, name)
            verdict = changes.direction(change) if change else comparison.gap(cell, name)
            numbers = map(entry, (*comparison.ratios(cell, name), change))
            rows.append([study.row_name(cell), study.label(name), verdict, *numbers])
    header = ["algorithm", "here it is", "here", "there", "here / there"]
    theirs = sample_note([comparison.twin(cell) for cell in study.cells])
    note = f"{study.conditions} Here: {sample_note(study.cells)} There: {theirs}"
    title = f"Time as a multiple of that of {study.label(study.baseline)}"
    return cell_table(study, "ratios", title, header, rows, note=note, text_columns=3)


def _overall(comparison: Comparison) -> Table:
    study, rows = comparison.here, list[TableRow]()
    for name in [*comparison.rivals, comparison.baseline]:
        found, mean = comparison.over_cells(name)
        if mean:
            cells = [cell for cell, _ in found]
            what = "its ratio" if comparison.is_by_ratio(cells, name) else "its own time"
            count = f"{len(cells)} of {len(study.cells)}"
            rows.append([study.label(name), what, changes.direction(mean), count, entry(mean)])
    header = ["algorithm", "by", "here it is", "cells", "here / there"]
    return Table("overall", "Geometric means over the cells", header, rows, text_columns=3)


def _winners(comparison: Comparison) -> Table:
    study, rows = comparison.here, list[TableRow]()
    for cell in study.cells:
        winners = (study.label(name) or "none" for name in comparison.winners(cell))
        change = entry(comparison.change(cell, comparison.baseline))
        rows.append([study.row_name(cell), *winners, comparison.agreement(cell), change])
    title = "The fastest algorithm in each cell"
    header = ["here", "there", "winner", "baseline's time, here / there"]
    return cell_table(study, "winners", title, header, rows, note=study.conditions, text_columns=4)
