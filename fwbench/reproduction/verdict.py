"""The page with the verdict on every claim, from a folder of results folders."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fwbench.report.output.files import table_files, write
from fwbench.report.output.page import Page
from fwbench.report.study import Study
from fwbench.report.tables.table import markdown_text
from fwbench.reproduction import claims, paper
from fwbench.reproduction.evidence import Verdict


def build_verdict(folder: Path, studies: Sequence[Study]) -> list[Verdict]:
    """Write the tables of claims and the errata."""
    tables = [claims.table(name, studies) for name in claims.SETS]
    counts = Counter(found.verdict for found in claims.judge(studies, claims.PAPER_CLAIMS))
    findings = [
        f"{verdict.capitalize()}: {count} of the paper's {counts.total()} claims."
        for verdict, count in counts.most_common()
    ]
    page = Page(
        "The verdict on the paper",
        "Toroslu (2021), Improving The Floyd-Warshall All Pairs Shortest Paths Algorithm",
        findings or ["No study here was run under the conditions of one of the paper's claims."],
        tables=[table for table in tables if table.rows],
        lists={"The paper's errata": list(paper.ERRATA)},
        studies={study.results.folder.name: study.experiment.description for study in studies},
    )
    errata = "".join(f"- {markdown_text(erratum)}\n" for erratum in paper.ERRATA)
    files = {"errata.md": f"**The paper's errata**\n\n{errata}".encode()}
    short = replace(tables[0], header=["claim", "verdict"], note="", text_columns=2)
    files["verdict.md"] = (
        replace(short, rows=[row[:2] for row in short.rows]).to_markdown().encode()
    )
    write(folder, page, files | table_files(page.tables, ""))
    return claims.judge(studies)
