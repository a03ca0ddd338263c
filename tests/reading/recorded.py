"""The recorded outcome of every sample and producer, under each option.

An outcome is the graph's edges, "warned: " and its edges, or "refused". After a change that is
meant, `python -m tests.reading.recorded` writes the record anew, and git shows what moved. To add
a sample, add its text to samples.json with no outcomes.
"""

import io
import json
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import pandas as pd

from fwbench import InputError, InputWarning, read_graph
from fwbench.reading.convert import as_graph
from tests.reading.producers import PRODUCERS, Case
from tests.support import DATA, labelled_edges

SAMPLES, PRODUCED = (DATA / "outcomes" / name for name in ("samples.json", "producers.json"))
SEEDS = 12
_FOR_FILES_ONLY = {"format", "header", "decimal", "labels"}


def judged(read):
    """The graph, or None if it is refused, and whether there was a warning."""
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        try:
            graph = read()
        except InputError:
            return None, False
    return graph, any(warning.category is InputWarning for warning in caught)


def sample_outcome(text, how):
    """`how` is "file" or "frame", and then the options as JSON."""
    route, _, options = how.partition(" ")
    options = json.loads(options or "{}")
    if route == "file":
        graph, warned = judged(lambda: read_graph(io.StringIO(text), **options))
    else:
        graph, warned = judged(lambda: as_graph(pd.read_csv(io.StringIO(text)), **options))
    if graph is None:
        return "refused"
    edges = [f"{u}>{v}:{weight:g}" for (u, v), weight in labelled_edges(graph).items()]
    return " ".join([*(["warned:"] if warned else []), f"n={graph.n}", *edges])


def producer_outcome(producer, case, folder):
    """Whether what the producer makes of the case is read as that case."""
    path, options = folder / f"graph{producer.suffix or ''}", dict(producer.options)
    if not (producer.keeps_direction or case.directed):
        options["directed"] = False
    path.unlink(missing_ok=True)
    with warnings.catch_warnings(action="ignore"):
        made = producer.make(case, path)
    if producer.suffix:
        graph, warned = judged(lambda: read_graph(path, **options))
    else:
        graph, warned = judged(lambda: as_graph(made, **options))
    if graph is None:
        return "refused"
    names = [str(label).removesuffix(".0") for label in graph.labels]
    found = {(names[u], names[v]): weight for u, v, weight in graph.stored_edges()}
    own = case.labels if producer.first is None else range(producer.first, 99)
    expected = {
        (str(own[u]), str(own[v])): weight if producer.keeps_weights else 1
        for u, v, weight in case.arcs
    }
    verdict = "right" if found == expected and graph.n <= len(case.labels) else "wrong"
    return f"{verdict}, warned" if warned else verdict


def producer_outcomes(name, folder):
    """By seed."""
    cases = {str(seed): Case.draw(f"{name} {seed}") for seed in range(SEEDS)}
    producer = PRODUCERS[name]
    return {
        seed: producer_outcome(producer, case, folder)
        for seed, case in cases.items()
        if producer.suits(case)
    }


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def _usual_ways(text):
    """A table is tried under each option that settles a question, and a CSV as a DataFrame too."""
    choices = [{}, {"header": True}, {"header": False}, {"format": "matrix"}]
    choices += [{"format": "edgelist"}, {"weight": "none"}, {"weight": 3}, {"no_edge": 0}]
    choices += [{"ends": [1, 2]}]
    ways = [f"file {json.dumps(options)}" for options in choices]
    with suppress(ValueError), warnings.catch_warnings(action="error"):
        if "," in text and pd.read_csv(io.StringIO(text)).shape[1] > 1:
            ways += [f"frame {json.dumps(o)}" for o in choices if _FOR_FILES_ONLY.isdisjoint(o)]
    return ways


def _record():
    samples = {
        text: {how: sample_outcome(text, how) for how in known or _usual_ways(text)}
        for text, known in load(SAMPLES).items()
    }
    with tempfile.TemporaryDirectory() as folder:
        produced = {name: producer_outcomes(name, Path(folder)) for name in PRODUCERS}
    for path, record in ((SAMPLES, samples), (PRODUCED, produced)):
        path.write_text(json.dumps(record, indent=0, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    _record()
