"""A results folder seen cell by cell. A figure exists only where every planned trial is ok."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from fwbench.algorithms.registry import METHODS
from fwbench.report import statistics
from fwbench.report.statistics import Estimate, Sample
from fwbench.report.timings import Timings
from fwbench.report.view import View, formulas
from fwbench.reproduction import paper
from fwbench.stored.results import Results
from fwbench.stored.run import CellRecord

# A mean is too noisy to trust if its interval reaches this factor above it.
NOISY = 1.3

TUNED = ("blocked-fw", "fast")


@dataclass(frozen=True)
class Series:
    """Cells that differ only in density."""

    name: str
    cells: list[CellRecord]


class Ranking(NamedTuple):
    # The algorithms with whole results, fastest first.
    order: list[str]
    # The second's time over the first's.
    lead: Estimate | None

    @property
    def decided(self) -> bool:
        return self.lead is None or self.lead.low > 1

    @property
    def tied(self) -> bool:
        """A lead on a single graph is neither decided nor tied: it has no interval."""
        return self.lead is not None and self.lead.low <= 1


class Study:
    """`cells` and `algorithms` are those in view; the methods answer for any that was stored."""

    def __init__(self, results: Results, view: View | None = None) -> None:
        view = view or View()
        self.results, self.experiment = results, results.run.experiment
        self.cells, self.baseline = (
            view.cells(self.experiment),
            view.chosen_baseline(self.experiment),
        )
        entered = {name for cell in self.cells for name in cell.algorithms}
        self.algorithms = [name for name in view.picked(self.experiment) if name in entered]
        self.contenders = view.contenders(self.experiment)
        self.formulas = formulas(self.contenders.values())

        self.runs = [Timings(run) for run in results.runs]
        self._entered = {cell.key: cell.algorithms for cell in self.experiment.cells}
        generated = [cell for cell in self.cells if not cell.file]
        self._varying = [
            key
            for key in ("family", "n", "weights")
            if len({getattr(c, key) for c in generated}) > 1
        ]
        by_name: dict[str, list[CellRecord]] = {}
        for cell in generated:
            by_name.setdefault(self._series_name(cell), []).append(cell)
        self.series = [Series(name, cells) for name, cells in by_name.items()]
        self.files = [cell for cell in self.cells if cell.file]

    def label(self, algorithm: str) -> str:
        return self.contenders[algorithm].label if algorithm in self.contenders else algorithm

    def name(self, cell: CellRecord) -> str:
        """The shortest name that tells a cell from the others."""
        if cell.file or not self._varying:
            return cell.file or cell.density
        return f"{self._series_name(cell)}, {cell.density}"

    def trials(self, cell: CellRecord, algorithm: str) -> pd.DataFrame:
        """Of several runs: those of the first with a gap, or else of the very first."""
        run = min(self.runs, key=lambda run: run.times(cell, algorithm) is not None)
        return run.trials(cell, algorithm)

    def times(self, cell: CellRecord, algorithm: str) -> Sample | None:
        """A time for each graph of each run, or None: there is no mean over the survivors."""
        found = [own for run in self.runs if (own := run.times(cell, algorithm)) is not None]
        return np.concatenate(found) if len(found) == len(self.runs) else None

    def recorded(self, cell: CellRecord, algorithm: str, column: str) -> Sample | None:
        """The values of a column that only some trials record, such as attempts."""
        if self.times(cell, algorithm) is None:
            return None
        values = self.trials(cell, algorithm)[column].dropna().to_numpy(float)
        return values if len(values) else None

    def gap(self, cell: CellRecord, algorithm: str) -> str:
        """Why `times` is None."""
        if algorithm not in self._entered[cell.key]:
            return "not entered"
        statuses = Counter(self.trials(cell, algorithm)["status"])
        statuses["not run"] = cell.graphs - statuses.total()
        failures = {
            s: count for s, count in statuses.items() if count and s not in ("ok", "skipped")
        }
        if not failures:
            return "skipped"
        if len(failures) == 1 and not statuses["ok"]:
            return next(iter(failures))
        return ", ".join(f"{status} {count}/{cell.graphs}" for status, count in failures.items())

    def mean(self, cell: CellRecord, algorithm: str) -> Estimate | None:
        if self.times(cell, algorithm) is None:
            return None
        return statistics.across_runs([run.mean(cell, algorithm) for run in self.runs])

    def ratio(self, cell: CellRecord, top: str, bottom: str) -> Estimate | None:
        if self.times(cell, top) is None or self.times(cell, bottom) is None:
            return None
        return statistics.across_runs([run.ratio(cell, top, bottom) for run in self.runs])

    def average(self, cell: CellRecord, algorithm: str, column: str) -> float | None:
        values = self.recorded(cell, algorithm, column)
        return None if values is None else float(values.mean())

    def is_noisy(self, cell: CellRecord, algorithm: str) -> bool:
        """Within every run. What differs between runs is in the range, and is no fault."""
        if self.times(cell, algorithm) is None:
            return False
        return all(run.mean(cell, algorithm).margin > math.log(NOISY) for run in self.runs)

    def ranking(self, cell: CellRecord, among: Iterable[str] | None = None) -> Ranking:
        entered = cell.algorithms if among is None else among
        means = {name: mean.value for name in entered if (mean := self.mean(cell, name))}
        order = sorted(means, key=means.__getitem__)
        lead = self.ratio(cell, order[1], order[0]) if len(order) > 1 else None
        # In a close race, the paired calls know better than the two means.
        if lead and lead.value < 1:
            order[:2] = order[1], order[0]
            lead = self.ratio(cell, order[1], order[0])
        return Ranking(order, lead)

    def narrower_field(self) -> tuple[str, list[str]] | None:
        """The race behind the overall winner, which is often a foregone conclusion."""
        uses = {name: self.contenders[name].use for name in self.algorithms}
        untuned = [name for name, use in uses.items() if use not in TUNED]
        papers = [name for name in self.algorithms if name in paper.ALGORITHMS]
        if len(papers) < len(self.algorithms) and set(papers) >= set(paper.TABLE_1):
            return "of the paper's algorithms", papers
        # Users' functions alone may well be tuned code too.
        if 1 < len(untuned) < len(uses) and any(uses[name] in METHODS for name in untuned):
            return "without the tuned code", untuned
        return None

    def by_density(self) -> dict[str, list[CellRecord]]:
        """Runs of cells that differ only in density."""
        return _long_enough({series.name: series.cells for series in self.series}, 2)

    def by_size(self, least: int = 3) -> dict[str, list[CellRecord]]:
        """Runs of at least so many cells that differ only in N."""
        runs: dict[str, list[CellRecord]] = {}
        for cell in sorted((c for c in self.cells if not c.file), key=lambda cell: cell.n):
            parts = [getattr(cell, key) for key in self._varying if key != "n"]
            runs.setdefault(", ".join([*parts, cell.density]), []).append(cell)
        return _long_enough(runs, least)

    def _series_name(self, cell: CellRecord) -> str:
        parts = {"family": cell.family, "n": f"N = {cell.n}", "weights": f"{cell.weights} weights"}
        return ", ".join(parts[key] for key in self._varying or parts)


def _long_enough(runs: dict[str, list[CellRecord]], least: int) -> dict[str, list[CellRecord]]:
    # Among kinds of graph with one cell each, a pair is two more kinds, and no run.
    least = max(least, 2 + any(len(cells) == 1 for cells in runs.values()))
    return {name: cells for name, cells in runs.items() if len(cells) >= least}
