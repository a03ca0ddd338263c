"""Running jobs on this machine."""

from collections.abc import Iterator
from typing import Self

from fwbench.harness import environment
from fwbench.harness.messages import Inspect, Outcome
from fwbench.harness.planning.plan import Job
from fwbench.harness.running.race import Finished, inspect_plug_in, run_job
from fwbench.harness.running.supervisor import Supervisor
from fwbench.resources import usable_cores


class Local:
    def __init__(self) -> None:
        self._supervisor = Supervisor()
        self.machine = environment.machine()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._supervisor.close()

    def inspect(self, request: Inspect) -> Outcome:
        return inspect_plug_in(request, self._supervisor)

    def run(self, jobs: list[Job]) -> Iterator[Finished]:
        for job in jobs:
            yield from run_job(job, self._supervisor, usable_cores())
