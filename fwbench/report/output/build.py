"""A study's tables, figures and page, from its stored trials."""

from dataclasses import replace
from pathlib import Path

from fwbench.errors import InputError
from fwbench.report import provenance
from fwbench.report.findings import findings, warnings
from fwbench.report.kinds import kinds, labelled
from fwbench.report.output.files import Files, csv_bytes, figure_files, table_files, write
from fwbench.report.output.page import Page
from fwbench.report.study import Study
from fwbench.stored.results import RUN_FILE, TRIALS_FILE


def build_report(study: Study, out: Path | None = None, intervals: bool | None = None) -> None:
    """Write every kind that the trials can give, beside them or into `out`."""
    results, experiment = study.results, study.experiment
    if out and (out / RUN_FILE).exists() and not out.samefile(results.folder):
        raise InputError(f"{out} holds another run and its report", advice="choose another --out")
    page = Page(experiment.name, experiment.description, findings(study), warnings(study))
    page.facts[""] = provenance.run_facts(results)
    page.facts["Contenders"] = {
        study.label(name): provenance.settings(study.contenders[name]) for name in study.algorithms
    }
    page.facts |= {f"Input: {cell.file}": provenance.file_facts(cell) for cell in study.files}

    files: Files = {}
    data = {provenance.REQUIREMENTS_FILE: provenance.requirements(results.run)}
    for kind in kinds(study):
        if kind.frame:
            data[f"{kind.name}.csv"] = csv_bytes(kind.frame())
        if kind.figure and kind.reports_figure:
            files |= figure_files(labelled(study, kind.figure()), page)
        table = labelled(study, kind.table()) if kind.table and kind.reports_table else None
        if table is None or not table.rows:
            continue
        if intervals is not None:
            table = replace(table, intervals=intervals)
        files |= table_files([table], "" if kind.frame else "tables/")
        if kind.name == "failures":
            page.failures = table
        elif kind.printed or kind.unfolded:
            page.tables.append(table)
        else:
            page.more_tables.append(table)
    page.downloads = {TRIALS_FILE: (results.folder / TRIALS_FILE).read_bytes()} | data
    write(out or results.folder, page, data | files)
