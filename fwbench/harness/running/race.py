"""Running one job: build the graph and its reference, then let the contenders take turns on it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from statistics import median
from typing import Any, NamedTuple

from fwbench.errors import InputError
from fwbench.files import spreadsheet_safe
from fwbench.graphs.generate import seeded
from fwbench.harness import environment
from fwbench.harness.messages import Hold, Inspect, Measure, Outcome, Purpose
from fwbench.harness.planning.contenders import Contender
from fwbench.harness.planning.plan import Job, graph_digest
from fwbench.harness.running.probes import Probes
from fwbench.harness.running.rounds import Goal, Rounds
from fwbench.harness.running.supervisor import Supervisor
from fwbench.harness.verify import reference_for
from fwbench.harness.worker.plug_in import PlugIn
from fwbench.stored.calls import CallRecord, as_columns
from fwbench.stored.trial import Cell, Trial

# How the detail of a skipped trial starts, if no second try could help.
UNFIT = "it cannot take"

# A call that takes over this share of a graph's budget is too dear to make untimed on every graph.
_DEAR_SHARE = 0.1

_LONGEST_DETAIL = 300
_FOLDERS = re.compile(r"(?<![\w.])/(?:[^/\s'\"]+/)+")


class Finished(NamedTuple):
    trial: Trial
    # Digests of the files that its code came from, and its seconds by purpose.
    files: dict[str, str]
    clock: Counter[str]


@dataclass
class _Entry:
    """What is known so far of one contender's trial."""

    contender: Contender
    status: str = "ok"
    detail: str = ""
    peak_bytes: int | None = None
    counts: dict[str, int] = field(default_factory=dict)
    untimed: list[CallRecord] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)
    clock: Counter[str] = field(default_factory=Counter)


def run_job(job: Job, supervisor: Supervisor, cores: int) -> Iterator[Finished]:
    """`cores` work on the reference, while nothing is being timed."""
    race = _Race(job, supervisor, cores)
    for index, trials in groupby(job.trials, key=lambda trial: trial[0]):
        supervisor.renew(index)
        yield from race.run(index, [contender for _, contender in trials])
    supervisor.release_memory()


class _Race:
    """The trials on one graph. On a file, it is run once for each repeat."""

    def __init__(self, job: Job, supervisor: Supervisor, cores: int) -> None:
        self._job, self._cell, self._supervisor, graph = job, job.cell, supervisor, job.graph()
        self._held = Hold(graph, reference_for(graph, cores))
        self._goal = Goal.for_one_of(job.cell.graphs, job.cell.precision, job.cell.budget)
        self._shared: dict[str, Any] = job.cell.model_dump(include=set(Cell.model_fields)) | {
            "edges": graph.edge_count,
            "reachable": self._held.reference.reachable_pairs,
            "graph_digest": graph_digest(graph),
            "hardware": environment.hardware(),
        }
        self._hopeless: dict[str, str] = {}

    def run(self, index: int, contenders: list[Contender]) -> Iterator[Finished]:
        """A failure comes at once. The rest come together, when the rounds are over."""
        entries = {}
        for entry in map(_Entry, contenders):
            self._rehearse(entry, counted=index < self._cell.counted_graphs)
            if entry.status == "ok":
                entries[entry.contender.name] = entry
            else:
                yield self._finished(entry, index)
        if not entries:
            return
        rng = seeded("rounds", self._job.seed, *self._cell.key, index)
        rounds = Rounds(list(entries), self._job.baseline, self._goal, rng)
        began, probes = environment.now("milliseconds"), Probes()
        for name in rounds:
            outcome = self._ask(entries[name], "time")
            if outcome.status == "ok":
                rounds.record(name, outcome.calls[-1])
            else:
                rounds.drop(name)
                yield self._finished(entries[name], index)
            probes.probe_if_due()
        conditions = probes.columns() | {"measured": began}
        for name, calls in rounds.calls.items():
            yield self._finished(
                entries[name],
                index,
                seconds=median(calls.seconds.values()),
                calls=len(calls.counted),
                stopped_by=calls.stopped_by,
                **as_columns(calls.counted, entries[name].untimed + calls.discarded),
                **conditions,
            )

    def _rehearse(self, entry: _Entry, counted: bool) -> None:
        """The untimed calls: one that warms up and shows the peak memory, and one that counts."""
        name, method = entry.contender.name, entry.contender.method
        if method.refusal(self._held.graph):
            entry.status, entry.detail = "skipped", f"{UNFIT} {method.weights_refused}"
            return
        if reason := method.missing() or self._hopeless.get(name):
            entry.status, entry.detail = "skipped", reason
            return
        earlier = self._supervisor.rehearsed.get((self._cell.key, name))
        dear = earlier and earlier.calls[-1].seconds > _DEAR_SHARE * self._goal.seconds
        # A user's function may compile in ways that we cannot see, in each new worker.
        if not dear or self._job.memory_limit or isinstance(method, PlugIn):
            outcome = self._ask(entry, "memory")
            if outcome.status == "ok":
                self._supervisor.rehearsed[self._cell.key, name] = outcome
        if counted and entry.status == "ok":
            self._ask(entry, "counts")

    def _ask(self, entry: _Entry, purpose: Purpose) -> Outcome:
        earlier = self._supervisor.rehearsed.get((self._cell.key, entry.contender.name))
        peak = earlier.peak_bytes if earlier else None
        request = Measure(entry.contender, purpose, self._cell.time_limit, peak)
        outcome = self._supervisor.ask(request, self._held, self._job.memory_limit)
        entry.status, entry.detail = outcome.status, outcome.detail
        if outcome.peak_bytes is not None:
            entry.peak_bytes = max(entry.peak_bytes or 0, outcome.peak_bytes)
        entry.counts |= outcome.counts
        entry.untimed += [call for call in outcome.calls if call.discarded_as]
        entry.clock.update(outcome.clock)
        entry.files |= outcome.files
        if outcome.status in ("timeout", "memory"):
            self._hopeless[entry.contender.name] = f"not repeated: {outcome.detail}"
        return outcome

    def _finished(self, entry: _Entry, index: int, **timing: Any) -> Finished:
        columns: dict[str, Any] = self._shared | (entry.counts if timing else {}) | timing
        trial = Trial(
            graph=index,
            algorithm=entry.contender.name,
            threads=entry.contender.record.threads,
            status=entry.status,
            detail=_publishable(entry.detail),
            peak_bytes=entry.peak_bytes,
            **columns,
        )
        return Finished(trial, entry.files, entry.clock)


def inspect_plug_in(request: Inspect, supervisor: Supervisor) -> Outcome:
    outcome = supervisor.ask(request)
    if outcome.status != "ok":
        cause = " ".join(outcome.detail.split())
        raise InputError(f"{request.contender.record.base} cannot be loaded: {cause}")
    return outcome


def _publishable(detail: str) -> str:
    """One short line, without this machine's folders."""
    line = _FOLDERS.sub("", " ".join(detail.split()))[:_LONGEST_DETAIL]
    return spreadsheet_safe("".join(filter(str.isprintable, line)))
