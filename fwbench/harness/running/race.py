"""The race on one graph: its contenders warm up and take turns, and their calls become trials."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from fwbench.errors import InputError
from fwbench.files import spreadsheet_safe
from fwbench.graphs.generate import seeded
from fwbench.graphs.graph import Graph
from fwbench.harness import environment
from fwbench.harness.code.user_code import Loaded
from fwbench.harness.messages import Hold, Measure, Outcome, Purpose
from fwbench.harness.planning.contenders import Contender
from fwbench.harness.planning.plan import Job, PlannedCell, graph_digest
from fwbench.harness.running.probes import Probes
from fwbench.harness.running.rounds import Goal, Rounds
from fwbench.harness.running.supervisor import Supervisor
from fwbench.harness.verify import reference_for
from fwbench.stored.calls import as_columns
from fwbench.stored.trial import (
    NOT_COUNTED,
    WEIGHTS_REFUSED,
    Cell,
    Trial,
    cell_name,
    count_columns,
    count_fault,
)

# A call that takes over this share of a graph's budget is too long to make untimed on every graph.
_LONG_CALL_SHARE = 0.1

# The precision for two versions of one contender, if the experiment's is coarser.
_BETWEEN_VERSIONS = 0.05

_LONGEST_DETAIL = 300
# The folders of a path. Those of Windows may hold spaces, but none after a quote or a suffix.
_POSIX_FOLDERS = r"""(?<![\w.])~?/(?:[^/\s'"]+/)+"""
_WINDOWS_NAME = r"""(?:(?!'\s|\.\w+\s)[^\\/:*?"<>|])+"""
_FOLDERS = re.compile(
    rf"{_POSIX_FOLDERS}|(?<!\w)(?:[A-Za-z]:|~|\\)[\\/]+(?:{_WINDOWS_NAME}[\\/]+)*"
)


class Finished(NamedTuple):
    trial: Trial
    # The files that its code came from, and its seconds by purpose.
    files: dict[str, Loaded]
    clock: Counter[str]


class Race:
    """The trials of one job. On a file, it is run once for each repeat."""

    def __init__(self, job: Job, graph: Graph, supervisor: Supervisor, cores: int) -> None:
        """`cores` work on the reference, while nothing is being timed."""
        self._job, self._cell, self._supervisor = job, job.cell, supervisor
        try:
            self._held = Hold(graph, reference_for(graph, cores))
        except InputError as error:
            raise error.located(cell_name(job.cell.key)) from None
        self._goal = _goal_of(job.cell)
        self._columns: dict[str, Any] = job.cell.model_dump(include=set(Cell.model_fields)) | {
            "edges": graph.edge_count,
            "reachable": self._held.reference.reachable_pairs,
            "graph_digest": graph_digest(graph),
            "hardware": environment.hardware(),
            "cores": environment.machine()["cores"],
        }
        # Why a contender that ran out of time or memory skips the file's further repeats.
        self._over_limit: dict[str, str] = {}

    def run(self, index: int, contenders: list[Contender]) -> Iterator[Finished]:
        """A failed trial comes at once. The rest come together, when the rounds are over."""
        self._index, self._counting_faults = index, dict[str, str]()
        # For each contender, the sum of its outcomes so far.
        self._totals = {contender.name: self._entry(contender) for contender in contenders}
        self._supervisor.start([c for c in contenders if self._totals[c.name].status == "ok"])
        ready = {}
        for contender in contenders:
            if self._totals[contender.name].status == "ok":
                self._make_untimed_calls(contender, self._cell.is_counted(contender, index))
            if self._totals[contender.name].status == "ok":
                ready[contender.name] = contender
            else:
                yield self._finished(contender, index)
        if not ready:
            return
        rng = seeded("rounds", self._job.seed, *self._cell.key, index)
        rounds = Rounds(list(ready), self._job.baseline, self._goal, rng)
        began = environment.now("milliseconds")
        probes = Probes(any(contender.code.IS_PROCESS for contender in ready.values()))
        for name in rounds:
            outcome = self._call(ready[name], "time")
            if outcome.status == "ok":
                rounds.record(name, outcome.calls[-1])
            else:
                rounds.drop(name)
                yield self._finished(ready[name], index)
            probes.probe_if_due()
        conditions = probes.columns() | {"measured": began}
        for name, calls in rounds.calls.items():
            untimed = [call for call in self._totals[name].calls if call.discarded_as]
            yield self._finished(
                ready[name],
                index,
                seconds=median(calls.seconds.values()),
                calls=len(calls.counted),
                stopped_by=calls.stopped_by,
                **as_columns(calls.counted, untimed + calls.discarded),
                clock=next(iter(self._totals[name].clocks), "call"),
                **count_columns(self._totals[name].counts),
                **conditions,
            )

    def _entry(self, contender: Contender) -> Outcome:
        """Whether it takes part, and if not, why."""
        method = contender.method
        reason = method.missing() or self._over_limit.get(contender.name)
        reason = reason or method.overflow(self._held.graph)
        if method.refusal(self._held.graph):
            return Outcome("skipped", f"it cannot take {method.weights_refused}", WEIGHTS_REFUSED)
        return Outcome("skipped", reason) if reason else Outcome("ok")

    def _make_untimed_calls(self, contender: Contender, counted: bool) -> None:
        """One call warms up and shows the peak memory, and another counts the work."""
        name = contender.name
        earlier = self._supervisor.warm_ups.get((self._cell.key, name))
        is_long = earlier and earlier.calls[-1].seconds > _LONG_CALL_SHARE * self._goal.seconds
        # A user's function may compile in ways that we cannot see, in each new worker.
        if not is_long or self._job.memory_limit or contender.code.IS_USERS:
            outcome = self._call(contender, "memory")
            if outcome.status != "ok":
                return
            self._supervisor.warm_ups[self._cell.key, name] = outcome
        if counted and (outcome := self._call(contender, "counts")).status != "ok":
            # The timed function is not to blame, and warms up again in a new worker.
            self._counting_faults[name] = outcome.detail
            self._call(contender, "memory")

    def _call(self, contender: Contender, purpose: Purpose) -> Outcome:
        earlier = self._supervisor.warm_ups.get((self._cell.key, contender.name))
        peak = earlier.peak_bytes if earlier else None
        request = Measure(contender, purpose, self._cell.time_limit, peak, self._index)
        outcome = self._supervisor.ask(request, self._held, self._job.memory_limit)
        if fault := count_fault(outcome.counts):
            self._counting_faults[contender.name], outcome.counts = fault, {}
        if len(self._totals[contender.name].clocks | outcome.clocks) > 1:
            outcome.status, outcome.detail = "error", "it reported its seconds in some calls only"
        self._totals[contender.name].add(outcome)
        if outcome.status in ("timeout", "memory") and purpose != "counts":
            self._over_limit[contender.name] = f"not repeated: {outcome.detail}"
        return outcome

    def _finished(self, contender: Contender, index: int, **measured: Any) -> Finished:
        total = self._totals[contender.name]
        if total.status == "ok" and (fault := self._counting_faults.get(contender.name)):
            total.detail, total.remark = f"its counts are left out: {fault}", NOT_COUNTED
        detail = _publishable(total.detail)
        if total.status == "wrong":
            detail += (
                f"; fwbench.load_graph(FOLDER, {self._columns['graph_digest']!r}) has the graph"
            )
        trial = Trial(
            graph=index,
            algorithm=contender.name,
            threads=contender.record.threads,
            status=total.status,
            detail=detail,
            remark=total.remark,
            peak_bytes=total.peak_bytes,
            **self._columns,
            **measured,
        )
        return Finished(trial, total.files, total.clock)


def _goal_of(cell: PlannedCell) -> Goal:
    goal = Goal.for_one_of(cell.graphs, cell.precision, cell.budget)
    close = Goal.for_one_of(cell.graphs, min(cell.precision, _BETWEEN_VERSIONS), cell.budget)
    versions = [(c.record.earlier_version_of, c.name) for c in cell.contenders]
    watched = tuple((pair, close.margin) for pair in versions if pair[0])
    return goal._replace(is_ranking=cell.is_ranking, watched=watched)


def _publishable(detail: str) -> str:
    """One short line, without this machine's folders."""
    home = r"[\\/]+".join(map(re.escape, re.split(r"[\\/]", str(Path.home()))))
    if Path.home().name:
        detail = re.sub(rf"(?<![\w.]){home}(?![\w-])", "~", detail, flags=re.IGNORECASE)
    line = _FOLDERS.sub("", " ".join(detail.split()))[:_LONGEST_DETAIL]
    return spreadsheet_safe("".join(filter(str.isprintable, line)))
