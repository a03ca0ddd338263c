"""The tables that every experiment gets: winners, rankings, failures and summary.csv."""

import numpy as np
import pandas as pd

from fwbench.report.measures import NOISY_MARK, noise_note, sample_note
from fwbench.report.statistics import Estimate
from fwbench.report.study import Study
from fwbench.report.tables.table import Entry, Row, Table, entry
from fwbench.report.wording import duration
from fwbench.resources import format_bytes
from fwbench.stored.run import CellRecord
from fwbench.stored.trial import CELL_COLUMNS


def summary_frame(study: Study) -> pd.DataFrame:
    """A row for each cell and algorithm, for summary.csv."""
    rows, unknown = [], (np.nan,) * 3
    for cell in study.cells:
        for algorithm in cell.algorithms:
            times = study.times(cell, algorithm)
            mean = study.mean(cell, algorithm) or unknown
            ratio = study.ratio(cell, algorithm, study.baseline) or unknown
            rows.append(
                {column: getattr(cell, column) for column in (*CELL_COLUMNS, "edges", "graphs")}
                | {"algorithm": algorithm}
                | dict(zip(("mean_seconds", "mean_low", "mean_high"), mean, strict=True))
                | {"median_seconds": np.nan if times is None else np.median(times)}
                | dict(zip(("ratio_to_baseline", "ratio_low", "ratio_high"), ratio, strict=True))
                | {"peak_bytes": study.average(cell, algorithm, "peak_bytes")}
                | {"noisy": study.is_noisy(cell, algorithm)}
                | {"missing": study.gap(cell, algorithm) if times is None else ""}
            )
    return pd.DataFrame(rows)


def leading_kinds(study: Study) -> list[str]:
    """The tables that a reader sees first."""
    rankings = [f"ranking-{number + 1}" for number in range(len(study.files))]
    return (
        ["table1"] * study.experiment.table1
        + rankings
        + ["times"] * (bool(study.series) and not study.experiment.table1)
    )


def ranking_table(study: Study, cell: CellRecord) -> Table:
    order, rows = study.ranking(cell).order, list[Row]()
    for algorithm in order:
        times, ratio = study.times(cell, algorithm), study.ratio(cell, algorithm, order[0])
        found = study.mean(cell, algorithm)
        assert times is not None
        assert ratio is not None
        assert found is not None
        mean, median = found.value, float(np.median(times))
        peak = study.average(cell, algorithm, "peak_bytes")
        rows.append(
            [
                study.label(algorithm),
                Entry(
                    NOISY_MARK * study.is_noisy(cell, algorithm) + duration(mean), Estimate(mean)
                ),
                Entry(duration(median), Estimate(median)),
                Entry("fastest", ratio) if algorithm == order[0] else entry(ratio),
                "" if peak is None else Entry(format_bytes(peak), Estimate(peak)),
            ]
        )
    for algorithm in cell.algorithms:
        if algorithm not in order:
            details = [detail for detail in study.trials(cell, algorithm)["detail"] if detail]
            gap = study.gap(cell, algorithm)
            rows.append([study.label(algorithm), gap, "", "".join(details[:1]), ""])
    origin = "; ".join(filter(None, (cell.credit, cell.source)))
    return Table(
        f"ranking-{study.files.index(cell) + 1}",
        f"{cell.file}: {cell.n:,} vertices, {cell.edges:,} edges",
        ["algorithm", "mean", "median", "against the fastest", "peak memory"],
        rows,
        sample_note([cell]) + noise_note(rows) + f" Data: {origin}." * bool(origin),
    )


def _winners(study: Study) -> Table:
    rows: list[Row] = []
    for cell in study.cells:
        ranking = study.ranking(cell)
        first, second, *_ = [*map(study.label, ranking.order), "none", "none"]
        apart = "yes" if ranking.decided else "no" if ranking.tied else "one graph"
        ending: Row = [apart, entry(ranking.lead)] if ranking.lead else ["", ""]
        rows.append([study.name(cell), first, second, *ending])
    header = ["cell", "fastest", "second", "told apart", "lead"]
    title = "The fastest algorithm in each cell"
    return Table("winners", title, header, rows, sample_note(study.cells), text_columns=4)


def _failures(study: Study) -> Table:
    rows = []
    for cell in study.cells:
        for algorithm in cell.algorithms:
            if study.times(cell, algorithm) is not None:
                continue
            trials, about = (
                study.trials(cell, algorithm),
                [study.name(cell), study.label(algorithm)],
            )
            for status, alike in trials[trials["status"] != "ok"].groupby("status"):
                count = f"{len(alike)} of {cell.graphs}"
                rows.append([*about, str(status), alike["detail"].iloc[0], count])
            if (left := cell.graphs - len(trials)) > 0:
                rows.append([*about, "not run", "", f"{left} of {cell.graphs}"])
    header = ["cell", "algorithm", "status", "first cause", "trials"]
    return Table("failures", "Trials without a time", header, rows, text_columns=4)


def _inputs(study: Study) -> Table:
    rows = [
        [cell.file, cell.credit, cell.source, cell.sha256, f"{cell.n:,}", f"{cell.edges:,}"]
        for cell in study.files
        if cell.credit or cell.source or cell.sha256
    ]
    header = ["file", "credit", "source", "SHA-256", "vertices", "edges"]
    return Table("inputs", "The input files", header, rows, text_columns=6)


TABLES = {"winners": _winners, "failures": _failures, "inputs": _inputs}
