"""The paper's Table 1, regenerated, and set beside the published values."""

from functools import partial

import pandas as pd

from fwbench.report.figures.chart import Chart
from fwbench.report.figures.content import measure_chart
from fwbench.report.kinds import Kind
from fwbench.report.measures import Measure, capped_note
from fwbench.report.statistics import Estimate
from fwbench.report.study import Study
from fwbench.report.tables.table import Entry, Table, TableRow, entry
from fwbench.report.wording import figure, times
from fwbench.reproduction import paper
from fwbench.reproduction.methods import TUNED
from fwbench.stored.run import CellRecord

_OTHER_GRAPHS = f"The paper's values are for random graphs with N = {paper.N} and unit weights."


def kinds(study: Study) -> list[Kind]:
    """What a study with ``table1 = true`` adds to its report."""
    comparison = partial(_comparison, study)
    return [
        Kind("table1", partial(_table, study), frame=partial(_frame, study), printed=True),
        Kind("table1_comparison", partial(_comparison_table, study), frame=comparison),
        Kind("percent", figure=partial(_chart, study)),
    ]


def percentage(study: Study, cell: CellRecord, algorithm: str) -> Estimate | None:
    """Of fw's time."""
    ratio = study.ratio(cell, algorithm, "fw")
    return ratio.scaled(100) if ratio else None


def finding(study: Study) -> str:
    """How near the table comes to the paper's."""
    if not _has_the_papers_graphs(study):
        return f"{_OTHER_GRAPHS} Percentages on other graphs need not match."
    cells, same = _comparison(study), []
    for cell in study.cells:
        if cell.density in set(cells["density"]):
            theirs = min(paper.TABLE_1, key=lambda name: paper.TABLE_1[name][cell.density])
            same.append(study.ranking(cell, paper.TABLE_1).order[:1] == [theirs])
    return (
        f"{cells['within_2x'].sum()} of {len(cells)} entries are within 2x of the paper's, and the "
        f"winner is the same in {same.count(True)} of {len(same)} columns."
    )


def _has_the_papers_graphs(study: Study) -> bool:
    return all((c.family, c.n, c.weights) == ("random", paper.N, "unit") for c in study.cells)


def _published(cell: CellRecord, algorithm: str) -> Estimate | None:
    value = paper.TABLE_1.get(algorithm, {}).get(cell.density)
    return Estimate(value) if value else None


def _table(study: Study) -> Table:
    """Each of the paper's rows stands under ours."""

    def ours(cell: CellRecord, algorithm: str) -> Entry:
        gap = study.gap(cell, algorithm) or f"fw: {study.gap(cell, 'fw')}"
        share = percentage(study, cell, algorithm)
        found = entry(share, figure, gap)
        if algorithm == "fw":
            return found._replace(interval="")
        return found._replace(noisy=bool(share) and study.is_noisy(cell, algorithm))

    tuned = [name for name in study.algorithms if name in TUNED]
    rows, quoted = list[TableRow](), []
    for name in [*(name for name in study.algorithms if name not in TUNED), *tuned]:
        rows.append([study.label(name), *(ours(cell, name) for cell in study.cells)])
        if name in paper.TABLE_1:
            theirs = (entry(_published(cell, name), str, "-") for cell in study.cells)
            quoted.append(len(rows))
            rows.append(["(paper)", *(value._replace(interval="") for value in theirs)])
    note = study.note + capped_note(study)
    if not _has_the_papers_graphs(study):
        note += f" {_OTHER_GRAPHS}"
    if tuned:
        note += f" Not from the paper, and set apart: {', '.join(map(study.label, tuned))}."
    title = "Mean time as a percentage of fw's"
    header = ["algorithm", *(cell.density for cell in study.cells)]
    return Table(
        "table1",
        title,
        header,
        rows,
        note,
        footer_rows=len(tuned),
        intervals=False,
        quoted_rows=quoted,
    )


def _frame(study: Study) -> pd.DataFrame:
    """Our rows alone, under the algorithms' names."""
    rows = []
    for name in sorted(study.algorithms, key=lambda name: name in TUNED):
        found = {cell.density: entry(percentage(study, cell, name)) for cell in study.cells}
        rows.append(
            {"algorithm": name} | {key: value.estimate.value for key, value in found.items()}
        )
    return pd.DataFrame(rows)


def _comparison(study: Study) -> pd.DataFrame:
    """A row for each published value that we have too."""
    rows = []
    for name in (name for name in paper.TABLE_1 if name in study.algorithms):
        for cell in study.cells:
            ours, theirs = percentage(study, cell, name), _published(cell, name)
            if ours and theirs:
                factor = ours.value / theirs.value
                rows.append((name, cell.density, theirs.value, *ours, factor, 0.5 <= factor <= 2))
    columns = ["algorithm", "density", "paper", "measured", "low", "high", "factor", "within_2x"]
    return pd.DataFrame(rows, columns=columns)


def _comparison_table(study: Study) -> Table:
    rows: list[TableRow] = []
    for name, density, theirs, *ours, factor, near in _comparison(study).itertuples(index=False):
        figures = f"{theirs:g}", entry(Estimate(*ours), figure), times(factor)
        rows.append([study.label(name), density, *figures, "yes" if near else "no"])
    header = ["algorithm", "density", "paper", "measured", "ratio", "within 2x"]
    title = "Percentage of fw's time, entry by entry against the paper"
    return Table("table1_comparison", title, header, rows, study.note, text_columns=2)


def _chart(study: Study) -> Chart:
    title = "Time as a percentage of fw's; hollow markers are the paper's"
    names = [name for name in study.algorithms if name in paper.ALGORITHMS]
    value = partial(percentage, study)
    measure = Measure("percent", title, "% of fw's time", value, names, study.gap)
    return measure_chart(study, measure, _published, f"paper (N = {paper.N})")
