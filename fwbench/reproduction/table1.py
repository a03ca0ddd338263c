"""The paper's Table 1, regenerated, and set beside the published values."""

import numpy as np
import pandas as pd

from fwbench.report.measures import NOISY_MARK, capped_note, noise_note
from fwbench.report.statistics import Estimate
from fwbench.report.study import TUNED, Study
from fwbench.report.tables.table import Entry, Row, Table, entry
from fwbench.report.wording import figure, times
from fwbench.reproduction import paper
from fwbench.stored.run import CellRecord


def percentage(study: Study, cell: CellRecord, algorithm: str) -> Estimate | None:
    ratio = study.ratio(cell, algorithm, "fw")
    return ratio and ratio.scaled(100)


def table1_frame(study: Study) -> pd.DataFrame:
    def value(cell: CellRecord, algorithm: str) -> float:
        return (percentage(study, cell, algorithm) or Estimate(np.nan)).value

    return pd.DataFrame(
        {"algorithm": name} | {cell.density: value(cell, name) for cell in study.cells}
        for name in _row_order(study)
    )


def comparison_frame(study: Study) -> pd.DataFrame:
    rows = []
    for algorithm, published in paper.TABLE_1.items():
        for cell in study.cells if algorithm in study.algorithms else ():
            if cell.density in published and (ours := percentage(study, cell, algorithm)):
                theirs = published[cell.density]
                factor = ours.value / theirs
                rows.append((algorithm, cell.density, theirs, *ours, factor, 0.5 <= factor <= 2))
    columns = ["algorithm", "density", "paper", "measured", "low", "high", "factor", "within_2x"]
    return pd.DataFrame(rows, columns=columns)


def table1(study: Study) -> Table:
    """Each of the paper's rows stands under ours."""

    def written(cell: CellRecord, algorithm: str) -> str | Entry:
        if (ours := percentage(study, cell, algorithm)) is None:
            whole = study.times(cell, algorithm) is not None
            return f"fw: {study.gap(cell, 'fw')}" if whole else study.gap(cell, algorithm)
        noisy = algorithm != "fw" and study.is_noisy(cell, algorithm)
        text = NOISY_MARK * noisy + figure(ours.value)
        return Entry(text, ours) if algorithm == "fw" else entry(ours, figure)._replace(text=text)

    rows, first = list[Row](), study.cells[0]
    for algorithm in _row_order(study):
        rows.append([study.label(algorithm), *(written(cell, algorithm) for cell in study.cells)])
        if published := paper.TABLE_1.get(algorithm):
            theirs = (published.get(cell.density) for cell in study.cells)
            rows.append(["(paper)", *(Entry(str(v), Estimate(v)) if v else "-" for v in theirs)])
    apart = [study.label(name) for name in study.algorithms if name in TUNED]
    note = f"{first.graphs} graphs a cell, {first.weights} weights, {_threads(study)}. "
    note += f"The paper's rows are for N = {paper.N}. " * (first.n != paper.N)
    note += f"Not from the paper, and set apart: {', '.join(apart)}. " * bool(apart)
    return Table(
        "table1",
        f"Mean time as a percentage of fw's, N = {first.n}",
        ["algorithm", *(cell.density for cell in study.cells)],
        rows,
        note.strip() + noise_note(rows) + capped_note(study),
        apart=len(apart),
        intervals=False,
    )


def comparison_table(study: Study) -> Table:
    rows: list[Row] = [
        [
            study.label(row.algorithm),
            row.density,
            f"{row.paper:g}",
            entry(Estimate(row.measured, row.low, row.high), figure),
            times(row.factor),
            "yes" if row.within_2x else "no",
        ]
        for row in comparison_frame(study).itertuples()
    ]
    header = ["algorithm", "density", "paper", "measured", "ratio", "within 2x"]
    title = "Percentage of fw's time, cell by cell against the paper"
    return Table("table1_comparison", title, header, rows, text_columns=2)


def _row_order(study: Study) -> list[str]:
    return sorted(study.algorithms, key=lambda name: name in TUNED)


def _threads(study: Study) -> str:
    threads = study.results.run.threads
    return "one thread" if threads == 1 else f"up to {threads} threads"
