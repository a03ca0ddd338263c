"""One run against another. Times differ between machines, so ratios to a baseline are compared."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fwbench.errors import InputError
from fwbench.report import provenance, statistics
from fwbench.report.statistics import Estimate
from fwbench.report.study import Study
from fwbench.report.timings import Timings
from fwbench.report.view import View
from fwbench.stored.results import Results, measurements
from fwbench.stored.run import CellRecord
from fwbench.stored.trial import CELL_COLUMNS


class Comparison:
    """`here` is the first run, cut down to the cells and algorithms that `there` has too."""

    def __init__(
        self,
        first: Results,
        second: Results,
        view: View | None = None,
        study_type: type[Study] = Study,
    ) -> None:
        experiment = first.run.experiment
        self.first, self.second = first, second
        self._theirs = {cell.key: cell for cell in second.run.experiment.cells}
        shared = []
        for cell in experiment.cells:
            twin = self._theirs.get(cell.key)
            theirs = twin.algorithms if twin and twin.digest == cell.digest else []
            if names := [name for name in cell.algorithms if name in theirs]:
                shared.append(cell.model_copy(update={"algorithms": names}))
        if not shared:
            raise InputError("the two runs have no cell with an algorithm in common")
        common = experiment.model_copy(update={"cells": shared})
        usual = experiment.baseline, second.run.experiment.baseline, *common.algorithms
        common.baseline = next(name for name in usual if name in common.algorithms)
        cut_down = replace(first, run=first.run.model_copy(update={"experiment": common}))
        self.here = study_type(cut_down, view)
        self.there, self.baseline = Study(second), self.here.baseline
        self._shared = _shared(first.trials, second.trials)
        # Whether nothing at all was timed anew.
        self.identical = bool(self._shared) and all(
            self.is_shared(cell, name)
            for cell in self.here.cells
            for name in cell.algorithms
            if self.here.mean(cell, name) or self.there.mean(self.twin(cell), name)
        )
        compared = {name for cell in self.here.cells for name in self.compared(cell)}
        self.rivals = [name for name in self.here.algorithms if name in compared]

    def twin(self, cell: CellRecord) -> CellRecord:
        """The same cell in the other run."""
        return self._theirs[cell.key]

    def is_shared(self, cell: CellRecord, algorithm: str) -> bool:
        """Whether both folders hold these very trials, as after a rerun of another contender."""
        return (*cell.key, algorithm) in self._shared

    def compared(self, cell: CellRecord) -> list[str]:
        """Those with a ratio to compare. A kept trial would only be compared with itself."""
        rivals = [name for name in cell.algorithms if name != self.baseline]
        return [name for name in rivals if self.identical or not self.is_shared(cell, name)]

    def is_by_ratio(self, cells: list[CellRecord], algorithm: str) -> bool:
        """A baseline that was not timed again says nothing of how the machine has changed."""
        kept = all(self.is_shared(cell, self.baseline) for cell in cells)
        return algorithm != self.baseline and not kept

    def ratios(self, cell: CellRecord, algorithm: str) -> tuple[Estimate | None, Estimate | None]:
        """Its ratio to the baseline, here and there."""
        pair = algorithm, self.baseline
        return self.here.ratio(cell, *pair), self.there.ratio(self.twin(cell), *pair)

    def change(self, cell: CellRecord, algorithm: str) -> Estimate | None:
        """Its ratio to the baseline here over that there; for the baseline, its own time."""
        if self.is_shared(cell, algorithm) and not self.identical:
            return None
        if not all(self.ratios(cell, algorithm)):
            return None
        changes = (
            [self._change(new, old, cell, algorithm) for old in self.there.runs]
            for new in self.here.runs
        )
        return statistics.across_runs(list(map(statistics.across_runs, changes)))

    def over_cells(
        self, algorithm: str
    ) -> tuple[list[tuple[CellRecord, Estimate]], Estimate | None]:
        """Each cell that has a change, with that change; and their geometric mean."""
        found = [(c, change) for c in self.here.cells if (change := self.change(c, algorithm))]
        if not found:
            return [], None
        combined = self.here.is_combined or self.there.is_combined
        return found, statistics.geometric_mean([change for _, change in found], combined)

    def gap(self, cell: CellRecord, algorithm: str) -> str:
        """Why there is no change."""
        if self.is_shared(cell, algorithm):
            return "the same trials"
        here, there = self.here.gap(cell, algorithm), self.there.gap(self.twin(cell), algorithm)
        gaps = [f"{gap} {side}" for gap, side in ((here, "here"), (there, "there")) if gap]
        return ", ".join(gaps) or "no baseline"

    def winners(self, cell: CellRecord, among: Sequence[str] = ()) -> tuple[str, str]:
        """The fastest here and there, or "" where none finished."""
        names = [name for name in cell.algorithms if name in among or not among]
        here, there = self.here.ranking(cell, names), self.there.ranking(self.twin(cell), names)
        return next(iter(here.order), ""), next(iter(there.order), "")

    def agreement(self, cell: CellRecord) -> str:
        """Whether the winners are the same, in words."""
        ours, theirs = self.winners(cell)
        if not (ours and theirs):
            return "no result"
        if ours == theirs:
            return "same"
        leads = self.here.ratio(cell, theirs, ours), self.there.ratio(self.twin(cell), ours, theirs)
        close = any(lead and lead.low <= 1 for lead in leads)
        return "differs, in a close race" if close else "differs"

    def fresh_trials(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Here and there: the trials from rounds that the other folder lacks, or else all."""
        here, there = self.first.all_trials, self.second.all_trials
        return _fresh(here, there), _fresh(there, here)

    def differences(self) -> list[tuple[str, str, str]]:
        """What is not alike in machine, software and set-up: its name, here, and there."""
        ours, theirs = self._set_up(self.first), self._set_up(self.second)
        return [
            (name, ours.get(name, "not recorded"), theirs.get(name, "not recorded"))
            for name in ours | theirs
            if ours.get(name) != theirs.get(name)
        ]

    def left_out(self) -> dict[str, list[str]]:
        """What could not be compared, by the reason."""
        found, first, second = {}, Study(self.first), self.there
        for side, study, other in (("here", first, second), ("there", second, first)):
            graphs = {(cell.key, cell.digest) for cell in other.cells}
            cells = [study.name(c) for c in study.cells if (c.key, c.digest) not in graphs]
            names = [name for name in study.algorithms if name not in other.algorithms]
            found[f"algorithms that are only {side}"] = names
            found[f"graphs that are only {side}"] = cells
        return {reason: names for reason, names in found.items() if names}

    def _change(self, new: Timings, old: Timings, cell: CellRecord, algorithm: str) -> Estimate:
        """Between one run here and one there."""
        sides, pair = ((new, cell), (old, self.twin(cell))), (algorithm, self.baseline)
        ours, theirs = (list(run.trials(c, algorithm)["graph_digest"]) for run, c in sides)
        # The repeats on a file do not come in pairs.
        in_pairs = ours == theirs and not cell.file and cell.graphs > 1
        if self.is_by_ratio([cell], algorithm):
            if in_pairs:
                return statistics.change(*(run.paired(c, *pair)[:2] for run, c in sides))
            return statistics.quotient(*(run.ratio(c, *pair) for run, c in sides))
        if in_pairs:
            ones = np.ones(cell.graphs)
            return statistics.change(*((run.seconds(c, algorithm), ones) for run, c in sides))
        return statistics.quotient(*(run.mean(c, algorithm) for run, c in sides))

    def _set_up(self, results: Results) -> dict[str, str]:
        """The facts that `differences` compares."""
        run = results.run
        facts = {name: str(value) for name, value in run.machine.items()}
        # On a cluster, the trials ran elsewhere than the command.
        if any(facts.get("cpu", "") not in used for used in set(results.trials["hardware"])):
            facts["workers"] = provenance.machines(results)
        both = self.first.run.packages.keys() & self.second.run.packages.keys()
        facts |= run.software | {name: run.packages[name] for name in sorted(both)}
        facts |= {"commit": (run.commit or "unknown")[:12], "seed": str(run.seed)}
        for name in self.here.algorithms:
            facts[f"settings of {name}"] = provenance.settings(run.experiment.contender(name))
            if code := run.plug_ins.get(name):
                facts[f"code of {name}"] = code
        return facts


def _fresh(trials: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    fresh = trials[~trials["measured"].isin(other["measured"])]
    return fresh if len(fresh) else trials


def _shared(here: pd.DataFrame, there: pd.DataFrame) -> set[tuple[object, ...]]:
    """The cells and contenders whose trials are the same ones, apart from any added graphs."""
    ours, theirs = measurements(here), measurements(there)
    common, only_here, only_there = (
        {row[: len(CELL_COLUMNS) + 1] for row in rows}
        for rows in (ours & theirs, ours - theirs, theirs - ours)
    )
    return common - (only_here & only_there)
