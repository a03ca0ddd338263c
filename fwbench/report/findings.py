"""What a reader should learn first, in sentences."""

from collections import Counter, defaultdict

from fwbench.algorithms.registry import METHODS
from fwbench.report import machine, sampling
from fwbench.report.statistics import Estimate, geometric_mean
from fwbench.report.study import Study
from fwbench.report.wording import duration, listed, span, with_interval
from fwbench.reproduction import paper
from fwbench.reproduction.table1 import comparison_frame
from fwbench.stored.run import CellRecord


def warnings(study: Study) -> list[str]:
    """Reasons not to take the numbers at face value."""
    trials, said = study.results.all_trials, machine.warnings(study) + sampling.warnings(study)
    if len(wrong := trials[trials["status"] == "wrong"]):
        names = listed(sorted(map(study.label, set(wrong["algorithm"]))))
        said.append(f"Wrong answers, which have no mean: {len(wrong):,}, from {names}.")
    planned = sum(cell.graphs * len(cell.algorithms) for cell in study.experiment.cells)
    planned *= len(study.runs)
    if planned > len(trials):
        said.append(f"Unfinished: {planned - len(trials):,} of {planned:,} trials are left.")
    noisy = [
        f"{study.label(a)} on {study.name(c)}"
        for c in study.cells
        for a in c.algorithms
        if study.is_noisy(c, a)
    ]
    if noisy:
        remedy = "Run them on a calm machine" if machine.was_busy(trials) else "Add graphs"
        said.append(
            f"Too noisy to trust closely, from the machine or from unlike graphs: "
            f"{listed(noisy, 3)}. {remedy} to narrow these."
        )
    if single := sum(cell.graphs == 1 for cell in study.cells):
        said.append(f"Cells with a single graph, which cannot show how graphs differ: {single}.")
    if (kinds := trials["hardware"].nunique()) > 1:
        said.append(f"Graphs ran on {kinds} kinds of machine. Compare ratios, not times.")
    for name in study.algorithms:
        if (tolerance := study.contenders[name].tolerance) is not None:
            said.append(f"{study.label(name)} was verified only to a tolerance of {tolerance:g}.")
    return said


def findings(study: Study) -> list[str]:
    said = broken(study)
    if study.experiment.table1:
        said += _against_the_paper(Study(study.results))
    cells = [cell for series in study.series for cell in series.cells]
    said += _winners(study, cells, study.algorithms, "Of the rest, " if broken(study) else "")
    if narrower := study.narrower_field():
        said += _winners(study, cells, narrower[1], f"{narrower[0].capitalize()}, ")
    said += [recommendation(study, cell) for cell in study.files]
    return said + sampling.findings(study) + machine.findings(study)


def broken(study: Study) -> list[str]:
    """These come before any winner, since a broken contender is not a slow one."""
    said = []
    for name, trials in study.results.all_trials.groupby("algorithm", sort=False):
        failed = trials[trials["status"].isin(("wrong", "error"))]
        if len(failed) and name in study.algorithms:
            first = failed.iloc[0]
            said.append(
                f"{study.label(name)} failed {len(failed):,} of its {len(trials):,} trials "
                f"({first['status']}: {first['detail']})."
            )
    return said


def recommendation(study: Study, cell: CellRecord) -> str:
    ranking = study.ranking(cell)
    if not ranking.order or (mean := study.mean(cell, ranking.order[0])) is None:
        return f"On {cell.file}, no algorithm finished. A higher time limit may help."
    best = ranking.order[0]
    second = "".join(map(study.label, ranking.order[1:2]))
    said = f"On {cell.file}, use {study.label(best)}: it takes {duration(mean.value)}"
    if ranking.lead is None:
        said += ", and no other algorithm finished."
    elif not ranking.tied:
        said += f", and {second}, the next, takes {with_interval(ranking.lead)} as long."
    else:
        said += f", though these trials cannot tell it apart from {second}."
    return said + f" In Python: fwbench.solve(graph, method={best!r})." * (best in METHODS)


def _winners(study: Study, cells: list[CellRecord], among: list[str], opening: str) -> list[str]:
    won, leads = defaultdict[str, list[str]](list), defaultdict[str, list[Estimate]](list)
    tied = []
    for cell in cells:
        ranking = study.ranking(cell, among)
        if ranking.tied:
            top = " and ".join(map(study.label, ranking.order[:2]))
            tied.append(f"{study.name(cell)} ({top})")
        elif ranking.order:
            won[ranking.order[0]].append(study.name(cell))
            leads[ranking.order[0]] += [ranking.lead] if ranking.lead else []
    said = []
    for winner, count in Counter({name: len(own) for name, own in won.items()}).most_common():
        where = "every cell" if count == len(cells) else f"{count} of {len(cells)} cells"
        where += f" ({listed(won[winner], 9)})" * (count < len(cells) and len(study.series) == 1)
        margin = f", by {_margin(leads[winner])}" if leads[winner] else ""
        said.append(f"{study.label(winner)} is fastest in {where}{margin}.")
    if tied:
        said.append(f"The top two cannot be told apart at {listed(tied, 3)}.")
    return [opening + " ".join(said)] if said else []


def _margin(leads: list[Estimate]) -> str:
    mean, every = geometric_mean(leads), span([lead.value for lead in leads])
    if not mean.has_interval:
        return every
    return with_interval(mean) + f" in the geometric mean, from {every}" * (len(leads) > 1)


def _against_the_paper(study: Study) -> list[str]:
    cells = comparison_frame(study)
    if study.cells[0].n != paper.N:
        return [f"N is {study.cells[0].n} here and {paper.N} in the paper, so percentages differ."]
    same = [
        study.ranking(cell, paper.TABLE_1).order[:1]
        == [min(paper.TABLE_1, key=lambda name: paper.TABLE_1[name][cell.density])]
        for cell in study.cells
        if cell.density in set(cells["density"])
    ]
    return [
        f"{cells['within_2x'].sum()} of {len(cells)} cells are within 2x of the paper's, and the "
        f"winner is the same in {sum(same)} of {len(same)} columns."
    ]
