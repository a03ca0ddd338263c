"""The end of a run, as plain text."""

import shutil
import sys
import textwrap

from fwbench.report.findings import broken, findings, warnings
from fwbench.report.kinds import find_table
from fwbench.report.study import Study
from fwbench.report.tables.summary import leading_kinds
from fwbench.report.tables.table import Table
from fwbench.report.view import View
from fwbench.reproduction.evidence import Verdict
from fwbench.stored.results import Results


def print_overview(results: Results, view: View | None = None) -> None:
    study = Study(results, view)
    failures = broken(study)
    for sentence in failures:
        print(sentence)
    for kind in leading_kinds(study):
        print_table(find_table(study, kind))
    print_sentences(findings(study)[len(failures) :], warnings(study))


def print_sentences(said: list[str], cautions: list[str]) -> None:
    print()
    for sentence in said + [f"Warning: {caution}" for caution in cautions]:
        _print_wrapped(sentence)


def print_verdicts(verdicts: list[Verdict]) -> None:
    print()
    for verdict in verdicts:
        print(f"{verdict.verdict:<15}{verdict.claim}")


def print_table(table: Table) -> None:
    """No figure is ever cut to fit the terminal."""
    # Escaped first, so that the columns line up whatever the output can encode.
    encoding = sys.stdout.encoding or "utf-8"
    texts = [table.header, *([str(cell) for cell in row] for row in table.entries())]
    rows = [[t.encode(encoding, "backslashreplace").decode(encoding) for t in row] for row in texts]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    head, *body = (
        "  ".join(
            cell.ljust(width) if at < table.text_columns else cell.rjust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )
    if table.apart:
        body.insert(-table.apart, "-" * len(head))
    print("", table.title, head, "-" * len(head), *body, sep="\n")
    _print_wrapped(table.full_note(bold=False))


def _print_wrapped(text: str) -> None:
    print(textwrap.fill(text, max(shutil.get_terminal_size().columns, 80), break_on_hyphens=False))
