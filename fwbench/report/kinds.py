"""Every table and figure of a study by its kind. The report and `load_study` both draw on this."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeVar

from fwbench.errors import InputError, unknown_name
from fwbench.report.figures.chart import Chart
from fwbench.report.figures.content import chart_makers
from fwbench.report.measures import MEASURES, Measure, measure_table
from fwbench.report.study import Study
from fwbench.report.tables import summary
from fwbench.report.tables.subject import ANALYSES
from fwbench.report.tables.table import Table
from fwbench.reproduction import table1

T = TypeVar("T", Table, Chart)


def table_makers(study: Study) -> dict[str, Callable[[], Table]]:
    """By kind, in the report's order. A table has no rows if the trials give it nothing."""

    def of_measure(make: Callable[[Study], Measure]) -> Table:
        return measure_table(study, make(study))

    def made(make: Callable[[], Table]) -> Table:
        return replace(make(), formulas=study.formulas)

    makers: dict[str, Callable[[], Table]] = {}
    if study.experiment.table1:
        makers["table1"] = partial(table1.table1, study)
        makers["table1_comparison"] = partial(table1.comparison_table, study)
    for number, cell in enumerate(study.files, 1):
        makers[f"ranking-{number}"] = partial(summary.ranking_table, study, cell)
    makers |= {kind: partial(of_measure, make) for kind, make in MEASURES.items()}
    makers |= {kind: partial(make, study) for kind, make in (ANALYSES | summary.TABLES).items()}
    return {kind: partial(made, make) for kind, make in makers.items()}


def report_tables(study: Study) -> dict[str, Table]:
    return {kind: made for kind, make in table_makers(study).items() if (made := make()).rows}


def find_table(study: Study, kind: str) -> Table:
    return _find(table_makers(study), kind, "table", lambda table: bool(table.rows))


def find_chart(study: Study, kind: str) -> Chart:
    return _find(chart_makers(study), kind, "figure", lambda chart: bool(chart.panels))


def _find(
    makers: Mapping[str, Callable[[], T]], kind: str, noun: str, filled: Callable[[T], bool]
) -> T:
    def plain(name: str) -> str:
        return re.sub(r"[-_ ]|s$", "", str(name).lower())

    # "speedup" finds "speed-ups", and "sweep" the first sweep.
    alike = [name for name in makers if plain(kind) in (plain(name), name.partition("-")[0])]
    if alike and filled(made := makers[kind if kind in makers else alike[0]]()):
        return made
    choices = [name for name, make in makers.items() if filled(make())]
    if not alike:
        raise unknown_name(f"kind of {noun}", kind, choices)
    others = f"; they give {', '.join(choices)}" if choices else ""
    raise InputError(f"these trials give no {noun} of the kind {kind!r}{others}")
