"""Running an experiment into a results folder, or going on with one."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from fwbench.errors import InputError
from fwbench.harness.planning.earlier import Earlier
from fwbench.harness.planning.plan import Job, Plan
from fwbench.harness.running.cluster import Cluster
from fwbench.harness.running.local import Local
from fwbench.harness.running.race import Finished
from fwbench.harness.running.resume import Rerun, Review, review
from fwbench.harness.running.survey import Survey, edited_files, survey
from fwbench.resources import require_memory
from fwbench.stored.results import RUN_FILE, TRIALS_FILE, read_records
from fwbench.stored.store import Store
from fwbench.stored.trial import Trial, cell_name


@dataclass
class Run:
    """A run that has passed every check, and holds its folder."""

    survey: Survey
    jobs: list[Job]
    review: Review
    # Where the folder's earlier state was copied, if trials were replaced.
    set_aside: Path | None
    store: Store
    executor: Local | Cluster

    def execute(self, on_trial: Callable[[Trial], None]) -> None:
        """Run the jobs. Each trial is stored, and then passed to `on_trial`."""
        if not self.jobs:
            return
        record = self.survey.record
        started, clock = time.perf_counter(), Counter(record.clock)
        for trial, _, spent in self._trials():
            self.store.add(trial)
            clock.update(spent)
            on_trial(trial)
        clock.update({"wall": time.perf_counter() - started})
        record.clock = {purpose: round(seconds, 2) for purpose, seconds in sorted(clock.items())}
        self.store.describe(record)

    def write_copies(self) -> None:
        keeper = self.survey.keeper
        self.store.keep(keeper.unwritten, keeper.record.programs)
        keeper.unwritten.clear()

    def _trials(self) -> Iterator[Finished]:
        """A trial is passed on only once run.json knows all the code that it ran."""
        graphs = {(trial.key, trial.graph): trial.graph_digest for trial in self.review.kept}
        for finished in self.executor.run(self.jobs):
            trial = finished.trial
            if graphs.get((trial.key, trial.graph), trial.graph_digest) != trial.graph_digest:
                raise InputError(
                    f"graph {trial.graph} of {cell_name(trial.key)} is not the one that the stored "
                    "trials ran on, so its generator has changed. Choose another --out"
                )
            if self.survey.note(trial.algorithm, finished.files):
                self.store.describe(self.survey.record)
                self.write_copies()
            yield finished


@contextmanager
def open_run(
    plan: Plan,
    folder: Path,
    scheduler: str | None = None,
    rerun: Rerun | None = None,
    against: Earlier | None = None,
) -> Iterator[Run]:
    """Check everything, lock the folder, and set aside the trials that will be replaced."""
    rerun = rerun or Rerun()
    if not scheduler:
        largest = max(plan.cells, key=lambda cell: cell.memory(1))
        require_memory(largest.memory(1), f"verifying and timing graphs of {largest.n:,} vertices")
    with Cluster(scheduler) if scheduler else Local() as executor:
        # Before the folder is made, so that a mistake leaves nothing behind.
        plan.named(rerun.redo)
        found = survey(plan, executor, against)
        with Store(folder) as store:
            reviewed = review_folder(found, folder, executor, rerun)
            set_aside = store.begin(found.record, reviewed.kept)
            run = Run(found, found.plan.jobs(reviewed.kept), reviewed, set_aside, store, executor)
            run.write_copies()
            yield run


def review_folder(found: Survey, folder: Path, executor: Local | Cluster, rerun: Rerun) -> Review:
    """Decide which stored trials stand, without writing. The record takes over their history."""
    plan, record = found.plan, found.record
    changed = dict.fromkeys(plan.named(rerun.redo), "--redo")
    if not all((folder / name).exists() for name in (RUN_FILE, TRIALS_FILE)):
        return Review()
    earlier, trials = read_records(folder)
    for before in earlier.experiment.contenders:
        contender = plan.contenders.get(before.name)
        if contender and contender.code.IS_USERS and before.name not in changed:
            edited, files = edited_files(contender, before, executor)
            if edited:
                changed[before.name] = f"{', '.join(edited)} changed"
            else:
                found.note(before.name, files)
    reviewed = review(plan, folder, earlier, trials, record, changed, rerun.retry)
    if reviewed.kept:
        record.started, record.commit = earlier.started, earlier.commit
        record.clock, record.drift = earlier.clock, earlier.drift
        # Only a large graph may have led to some imports.
        found.keeper.add_import_folders(earlier.sources.import_folders if earlier.sources else [])
    return reviewed
