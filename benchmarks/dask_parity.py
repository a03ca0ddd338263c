"""Whether a run on Dask gives the times of a local run: python -m benchmarks.dask_parity

Local and Dask runs take turns, so the spread among the local ones is the noise to judge by.
"""

import tempfile
from pathlib import Path

import pandas as pd
from distributed import LocalCluster

from fwbench import load_results
from fwbench.harness.planning.experiment_file import load_experiment
from fwbench.harness.planning.plan import make_plan
from fwbench.harness.running.runner import open_run

ROUNDS = 5
KEYS = {"sizes": 512, "densities": "N/2", "graphs": 5, "counted_graphs": 0}
ALGORITHMS = ["fw", "fw-skip", "improved-fw", "dijkstra", "dijkstra-lazy", "johnson", "fast"]


def milliseconds(scheduler: str | None) -> pd.Series:
    plan = make_plan(load_experiment("table1", KEYS | {"algorithms": ALGORITHMS}))
    with tempfile.TemporaryDirectory() as folder:
        with open_run(plan, Path(folder), scheduler) as run:
            run.execute(lambda _: None)
        return 1000 * load_results(folder).groupby("algorithm")["seconds"].median()


def main() -> None:
    pages = {"dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", n_workers=1, threads_per_worker=1, **pages) as cluster:
        places = {"local": None, "dask": cluster.scheduler_address}
        runs = {
            (place, turn): milliseconds(scheduler)
            for turn in range(ROUNDS)
            for place, scheduler in places.items()
        }
    table = pd.DataFrame(runs).sort_index(axis="columns")
    medians = table.T.groupby(level=0).median()
    table["dask / local", "median"] = medians.loc["dask"] / medians.loc["local"]
    print(table.to_string(float_format="{:.3g}".format))


if __name__ == "__main__":
    main()
