"""A study as this project reports it: what the general report cannot know of our own methods."""

import os
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

from fwbench.algorithms.registry import METHODS
from fwbench.report.figures import content
from fwbench.report.interface import StoredStudy
from fwbench.report.kinds import Kind
from fwbench.report.study import Study, Subgroup
from fwbench.report.tables import subject
from fwbench.report.tables.table import Table
from fwbench.reproduction import claims, methods, paper, table1
from fwbench.reproduction.evidence import NOT_TESTED
from fwbench.stored.results import read_results

# What each idea in the paper's method adds, and what the simpler remedy does.
_STEPS = {
    "the lists": ("fw", "improved-fw-unordered"),
    "then the pivot order": ("improved-fw-unordered", "improved-fw"),
    "both": ("fw", "improved-fw"),
    "a row skip (scipy-fw)": ("fw", "scipy-fw"),
    "a row skip, vectorised (fw-skip)": ("fw", "fw-skip"),
}


def load_study(folder: str | os.PathLike[str]) -> StoredStudy:
    """Open a results folder, to make tables and figures from it. Nothing is run or written."""
    return StoredStudy(read_results(Path(folder).expanduser()), OurStudy)


class OurStudy(Study):
    FIXED_LOOKS = methods.LOOKS

    def adapt_kinds(self, general: dict[str, Kind]) -> list[Kind]:
        first = []
        if self.experiment.table1:
            first = table1.kinds(self)
            general["times"] = replace(general["times"], printed=False)
            general["speed-ups"] = replace(general["speed-ups"], reports_figure=False)
        if self.view.subject is None:
            general |= {kind.name: kind for kind in self._about_our_methods()}
        verdicts = (Kind(name, partial(self._claims, name), unfolded=True) for name in claims.SETS)
        return [*first, *general.values(), *verdicts]

    def more_findings(self) -> list[str]:
        return [table1.finding(self._unfiltered)] if self.experiment.table1 else []

    def subgroup(self) -> Subgroup | None:
        """The race behind the overall winner, which is often a foregone conclusion."""
        uses = {name: self.contenders[name].use for name in self.algorithms}
        untuned = [name for name, use in uses.items() if use not in methods.TUNED]
        papers = [name for name in self.algorithms if name in paper.ALGORITHMS]
        if len(papers) < len(self.algorithms) and set(papers) >= set(paper.TABLE_1):
            return Subgroup("of the paper's algorithms", papers)
        # Users' functions alone may well be tuned code too.
        if 1 < len(untuned) < len(uses) and any(uses[name] in METHODS for name in untuned):
            return Subgroup("without the tuned code", untuned)
        return None

    @cached_property
    def _unfiltered(self) -> Study:
        """What is said of the paper rests on all the trials, whatever is in view."""
        return Study(self.results)

    def _claims(self, name: str) -> Table:
        table = claims.table(name, [self._unfiltered])
        tested = any(row[1] != NOT_TESTED for row in table.rows)
        return table if tested else replace(table, rows=[])

    def _about_our_methods(self) -> list[Kind]:
        """Unless the reader names a subject, it is `fast` or the paper's method."""
        shown, found = self.algorithms, []
        if "fast" in shown:
            peers = [name for name in shown if self.contenders[name].use in methods.PEERS]
            found.append(Kind("lead", partial(subject.lead, self, "fast", peers, "library")))
        if paper.METHOD not in shown:
            return found
        found.append(Kind("crossovers", partial(subject.crossovers, self, paper.METHOD)))
        steps = {name: pair for name, pair in _STEPS.items() if set(pair) <= set(shown)}
        if "the lists" in steps:
            title = "Speed-up over fw from each idea"
            found.append(Kind("gains", partial(subject.steps_table, self, title, steps)))
        # Below a few megabytes, the gauge's granularity shows.
        cells = [cell for series in self.by_size().values() for cell in series if cell.n >= paper.N]
        bound = claims.memory_bound(self)
        table = partial(subject.memory, self, paper.METHOD, cells, bound)
        figure = partial(content.memory, self, paper.METHOD, bound)
        return [*found, Kind("memory", table, figure, reports_figure=bool(cells))]
