"""A folder's tables, figures and page, from its stored trials."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from fwbench.errors import InputError
from fwbench.report import provenance
from fwbench.report.figures.content import report_charts
from fwbench.report.findings import findings, warnings
from fwbench.report.kinds import report_tables
from fwbench.report.output import files as output
from fwbench.report.output.page import Page
from fwbench.report.study import Study
from fwbench.report.tables.summary import leading_kinds, summary_frame
from fwbench.report.tables.table import markdown_text
from fwbench.report.view import View
from fwbench.reproduction import paper, table1
from fwbench.reproduction.claims import claims_tables, judge
from fwbench.reproduction.evidence import Verdict
from fwbench.stored.results import RUN_FILE, TRIALS_FILE, Results


def build_report(
    results: Results,
    view: View | None = None,
    out: Path | None = None,
    intervals: bool | None = None,
) -> None:
    if out and (out / RUN_FILE).exists() and not out.samefile(results.folder):
        raise InputError(f"{out} holds another run and its report; choose another --out")
    study = Study(results, view)
    tables = report_tables(study)
    if intervals is not None:
        tables = {kind: replace(table, intervals=intervals) for kind, table in tables.items()}
    # A verdict rests on all the trials, whatever is in view.
    claims = {table.name: table for table in claims_tables(judge([Study(results)]))}
    tables |= claims

    frames = {"summary.csv": summary_frame(study)}
    if study.experiment.table1:
        frames["table1.csv"] = table1.table1_frame(study)
        frames["table1_comparison.csv"] = table1.comparison_frame(study)
    data = {name: output.csv_bytes(frame) for name, frame in frames.items()}
    data[provenance.REQUIREMENTS_FILE] = provenance.requirements(results.run)

    files = dict(data)
    for kind, table in tables.items():
        files |= output.table_files([table], "" if kind.startswith("table1") else "tables/")
    failures, leading = tables.pop("failures", None), [*leading_kinds(study), *claims]
    contenders = (study.contenders[name] for name in study.algorithms)
    page = Page(
        study.experiment.name,
        study.experiment.description,
        findings(study),
        warnings(study),
        [table for kind, table in tables.items() if kind in leading],
        [table for kind, table in tables.items() if kind not in leading],
        failures=failures,
        facts={
            "": provenance.run_facts(results),
            "Contenders": {c.label: provenance.settings(c) for c in contenders},
            **{f"Input: {cell.file}": provenance.file_facts(cell) for cell in study.files},
        },
        downloads={TRIALS_FILE: (results.folder / TRIALS_FILE).read_bytes()} | data,
    )
    files |= output.figure_files(report_charts(study), page)
    output.write(out or results.folder, page, files)


def build_verdict(folder: Path, studies: list[Results]) -> list[Verdict]:
    """The tables of claims and the errata, from a folder of results folders."""
    verdicts = judge(map(Study, studies))
    tables = claims_tables(verdicts)
    counts = Counter(verdict.verdict for verdict in verdicts if verdict.own)
    page = Page(
        "The verdict on the paper",
        "Toroslu (2021), Improving The Floyd-Warshall All Pairs Shortest Paths Algorithm",
        [
            f"{verdict.capitalize()}: {count} of the paper's {counts.total()} claims."
            for verdict, count in counts.most_common()
        ],
        tables=tables,
        errata=paper.ERRATA,
        studies={study.folder.name: study.run.experiment.description for study in studies},
    )
    files = output.table_files(tables, "")
    errata = "".join(f"- {markdown_text(erratum)}\n" for erratum in paper.ERRATA)
    files["errata.md"] = f"**The paper's errata**\n\n{errata}".encode()
    output.write(folder, page, files)
    return verdicts
