"""Results folders with made-up times, so that the right answers are known."""

import json

import pandas as pd

from fwbench.graphs.densities import requested_edges
from fwbench.stored.trial import COLUMNS


def cell(density="2N", family="random", n=100, weights="integer", **more):
    edges = requested_edges(density, n)
    return {
        "family": family,
        "file": "",
        "n": n,
        "density": density,
        "weights": weights,
        "edges": edges,
    } | more


def file(name, **more):
    return cell(family="file", weights="file", file=name, digest="d", **more) | {"density": ""}


def contender(name, **more):
    return dict.fromkeys(("name", "label", "base", "base_label", "use"), name) | more


def swept(base, **sweep):
    name = base + "".join(f"@{key}={value}" for key, value in sweep.items())
    return contender(name, base=base, base_label=base, use=base, sweep=sweep)


def as_text(value):
    return " ".join(map(str, value)) if isinstance(value, list) else value


def store(folder, contenders, cells, outcome, graphs=5, name="made-up", **run):
    """`outcome(cell, algorithm, graph)` gives seconds, a status, or a dict of columns."""
    contenders = [contender(c) if isinstance(c, str) else c for c in contenders]
    plan = {"graphs": graphs, "time_limit": 1, "algorithms": [c["name"] for c in contenders]}
    cells = [plan | {"requested_edges": own["edges"]} | own for own in cells]
    rows = []
    for own in cells:
        for graph in range(own["graphs"]):
            for algorithm in own["algorithms"]:
                found = outcome(own, algorithm, graph)
                if not isinstance(found, dict):
                    found = {"status" if isinstance(found, str) else "seconds": found}
                row = {"graph": graph, "algorithm": algorithm, "threads": 1, "status": "ok"}
                row |= {"graph_digest": f"{run.get('seed', 0)}-{graph}", "hardware": "a cpu"}
                rows.append(own | row | {key: as_text(value) for key, value in found.items()})
    experiment = {"name": name, "description": "", "baseline": contenders[0]["name"]}
    experiment |= {"memory_limit": None, "table1": False, "contenders": contenders, "cells": cells}
    keys = {"format_version": 2, "started": "2026", "seed": 0, "threads": 1, "commit": None}
    keys |= {"machine": {"cpu": "a cpu"}, "software": {}, "packages": {}, "clock": {}}
    folder.mkdir(parents=True)
    (folder / "run.json").write_text(json.dumps(keys | run | {"experiment": experiment}))
    pd.DataFrame(rows, columns=COLUMNS, dtype=object).to_csv(folder / "trials.csv", index=False)
    return folder
