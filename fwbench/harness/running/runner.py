"""Running an experiment into a results folder, or going on with one."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from fwbench.errors import InputError
from fwbench.harness import environment
from fwbench.harness.messages import Inspect
from fwbench.harness.planning.contenders import PlugIn
from fwbench.harness.planning.plan import Job, Plan
from fwbench.harness.running.cluster import Cluster
from fwbench.harness.running.local import Local
from fwbench.harness.running.process import require_posix
from fwbench.harness.running.race import Finished
from fwbench.harness.running.resume import Rerun, Review, review
from fwbench.resources import require_memory
from fwbench.stored.results import RUN_FILE, TRIALS_FILE, read_records
from fwbench.stored.run import FORMAT_VERSION, RunRecord
from fwbench.stored.store import Store
from fwbench.stored.trial import Trial, cell_name


@dataclass
class Run:
    """A run that has passed every check, and holds its folder."""

    plan: Plan
    jobs: list[Job]
    review: Review
    # Where the folder's earlier state was copied, if trials were replaced.
    set_aside: Path | None
    record: RunRecord
    store: Store
    executor: Local | Cluster

    def execute(self, on_trial: Callable[[Trial], None]) -> None:
        """Run the jobs. Each trial is stored, and then passed to `on_trial`."""
        if not self.jobs:
            return
        started, clock = time.perf_counter(), Counter(self.record.clock)
        for trial, _, spent in self._trials():
            self.store.add(trial)
            clock.update(spent)
            on_trial(trial)
        clock.update({"wall": time.perf_counter() - started})
        self.record.clock = {
            purpose: round(seconds, 2) for purpose, seconds in sorted(clock.items())
        }
        self.store.describe(self.record)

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
            name, loaded = trial.algorithm, finished.files
            known = self.record.experiment.contender(name).files
            for file, digest in loaded.items():
                if known.get(file, digest) != digest:
                    raise InputError(
                        f"{file}, which {name} loads, changed during the run or differs between "
                        "machines. Finished trials are kept",
                        advice="run the same command again",
                    )
            if loaded.keys() - known.keys():
                known |= loaded
                self.store.describe(self.record)
            yield finished


@contextmanager
def open_run(
    plan: Plan, folder: Path, scheduler: str | None = None, rerun: Rerun | None = None
) -> Iterator[Run]:
    """Check everything, lock the folder, and set aside the trials that will be replaced."""
    rerun = rerun or Rerun()
    require_posix()
    if not scheduler:
        largest = max(plan.cells, key=lambda cell: cell.memory(1))
        require_memory(largest.memory(1), f"verifying and timing graphs of {largest.n:,} vertices")
    with Cluster(scheduler) if scheduler else Local() as executor:
        # Before the folder is made, so that a mistake leaves nothing behind.
        plan.named(rerun.redo)
        record = describe_run(plan, executor)
        with Store(folder) as store:
            found = review_folder(plan, folder, record, executor, rerun)
            set_aside = store.begin(record, found.kept)
            yield Run(plan, plan.jobs(found.kept), found, set_aside, record, store, executor)


def describe_run(plan: Plan, executor: Local | Cluster) -> RunRecord:
    """The content of run.json. Making it loads the plug-ins, and so finds their mistakes."""
    experiment = plan.record()
    for contender in plan.contenders.values():
        if isinstance(contender.method, PlugIn):
            experiment.contender(contender.name).files = executor.inspect(Inspect(contender)).files
    return RunRecord(
        format_version=FORMAT_VERSION,
        started=environment.now(),
        seed=plan.experiment.seed,
        threads=max(plan.experiment.threads),
        machine=executor.machine,
        software=environment.software(),
        packages=environment.packages(),
        commit=environment.commit(),
        clock={},
        experiment=experiment,
    )


def review_folder(
    plan: Plan, folder: Path, record: RunRecord, executor: Local | Cluster, rerun: Rerun
) -> Review:
    """Decide which stored trials stand, without writing. `record` takes over their history."""
    changed = dict.fromkeys(plan.named(rerun.redo), "--redo")
    if not all((folder / name).exists() for name in (RUN_FILE, TRIALS_FILE)):
        return Review()
    earlier, trials = read_records(folder)
    for before in earlier.experiment.contenders:
        contender = plan.contenders.get(before.name)
        if contender and isinstance(contender.method, PlugIn) and before.name not in changed:
            now = record.experiment.contender(before.name)
            files = executor.inspect(Inspect(contender, tuple(before.files))).files | now.files
            if edited := [name for name, found in files.items() if before.files.get(name) != found]:
                changed[before.name] = f"{', '.join(sorted(edited))} changed"
            else:
                now.files = files
    found = review(plan, folder, earlier, trials, record, changed, rerun.retry)
    if found.kept:
        record.started, record.commit = earlier.started, earlier.commit
        record.clock, record.drift = earlier.clock, earlier.drift
    return found
