"""Running jobs on a Dask cluster. A job is one graph, so ratios never cross machines."""

import queue
import threading
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import lru_cache
from importlib.util import find_spec
from typing import Any, NamedTuple, Self

from fwbench.errors import InputError
from fwbench.harness import environment
from fwbench.harness.messages import Inspect, Outcome
from fwbench.harness.planning.plan import Job
from fwbench.harness.running.race import Finished, inspect_plug_in, run_job
from fwbench.harness.running.supervisor import Supervisor

_CONNECT_SECONDS = 10
_LOOK_AROUND_SECONDS = 1

# With nothing else to do, how long to wait for the kind of worker that a graph needs.
_PATIENCE_SECONDS = 20

# One trial at a time on a Dask worker, however many threads it was given.
_ONE_AT_A_TIME = threading.Lock()


class _Sent(NamedTuple):
    future: Any
    place: int
    # The workers that it is tied to, if any.
    workers: list[str] | None


class Cluster:
    def __init__(self, address: str) -> None:
        if find_spec("distributed") is None:
            raise InputError("--scheduler needs Dask, which comes with fwbench's 'dask' extra")
        from distributed import Client

        try:
            self._client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._run = uuid.uuid4().hex
        self.machine: dict[str, str | int] = {"cpu": "a Dask cluster; each trial names its own"}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def inspect(self, request: Inspect) -> Outcome:
        with _failures_explained():
            arguments = request, self._run, environment.software()
            found: Outcome = self._client.submit(_inspect, *arguments, pure=False).result()
        return found

    def run(self, jobs: list[Job]) -> Iterator[Finished]:
        """Dask itself runs a lost worker's job again. Trials arrive when their graph is done.

        Jobs go out untied, since an adaptive cluster has no workers until it has work. One that
        needs other hardware comes back, and is then tied to the workers that have it.
        """
        sent: dict[str, _Sent] = {}
        done: queue.SimpleQueue[str] = queue.SimpleQueue()

        def send(place: int, workers: list[str] | None = None) -> None:
            arguments = jobs[place], self._run, environment.software()
            options = {"pure": False, "priority": -place, "workers": workers}
            future = self._client.submit(_run, *arguments, **options)
            sent[future.key] = _Sent(future, place, workers)
            future.add_done_callback(lambda ended: done.put(ended.key))

        with _failures_explained():
            for place in range(len(jobs)):
                send(place)
            returned: list[int] = []
            looked = busy = time.monotonic()
            while sent or returned:
                with suppress(queue.Empty):
                    if ended := sent.pop(done.get(timeout=_LOOK_AROUND_SECONDS), None):
                        trials = ended.future.result()
                        # Dask computes a held result again when it loses the worker.
                        ended.future.release()
                        returned += [ended.place] * (trials is None)
                        yield from trials or ()
                if (now := time.monotonic()) < looked + _LOOK_AROUND_SECONDS:
                    continue
                looked, busy = now, now if sent else busy
                for place in self._stranded(sent):
                    send(place)
                present = self._client.run(_hardware, on_error="ignore") if returned else {}
                for place in returned.copy():
                    if alike := [w for w, kind in present.items() if kind == jobs[place].hardware]:
                        returned.remove(place)
                        send(place, alike)
                if returned and not sent and now > busy + _PATIENCE_SECONDS:
                    raise InputError(
                        f"a graph was begun on {jobs[returned[0]].hardware}, and needs such a "
                        "worker; add one, or use another --out"
                    )

    def _stranded(self, sent: dict[str, _Sent]) -> list[int]:
        """Take back the jobs that are tied to workers that have all gone."""
        tied = {key: job for key, job in sent.items() if job.workers}
        alive = set(self._client.nthreads()) if tied else set()
        lost = [sent.pop(key) for key, job in tied.items() if alive.isdisjoint(job.workers or ())]
        for job in lost:
            job.future.cancel()
        return [job.place for job in lost]


@contextmanager
def _failures_explained() -> Iterator[None]:
    from distributed import KilledWorker

    try:
        yield
    except (CancelledError, KilledWorker, OSError) as error:
        raise InputError(
            f"the cluster failed ({type(error).__name__}: {error}). Finished trials are kept; "
            "run the same command again"
        ) from None


# The rest runs on the Dask workers.


def _hardware() -> str:
    return environment.hardware()


def _inspect(request: Inspect, run: str, software: dict[str, str]) -> Outcome:
    _require_same(software)
    with _ONE_AT_A_TIME:
        return inspect_plug_in(request, _warm_supervisor(run))


def _run(job: Job, run: str, software: dict[str, str]) -> list[Finished] | None:
    if job.hardware not in (None, _hardware()):
        return None
    _require_same(software)
    # Other Dask workers may be timing on this machine's other cores.
    cores = max(contender.record.threads for contender in job.cell.contenders)
    with _ONE_AT_A_TIME:
        return list(run_job(job, _warm_supervisor(run), cores))


@lru_cache(maxsize=1)
def _warm_supervisor(run: str) -> Supervisor:
    """A new one for each run, since a warm worker keeps the code that it loaded."""
    return Supervisor()


def _require_same(software: dict[str, str]) -> None:
    for name, version in environment.software().items():
        if software.get(name, version) != version:
            raise InputError(
                f"a Dask worker has {name} {version}, but this run has {software[name]}; "
                "install the same versions everywhere, and restart the workers"
            )
