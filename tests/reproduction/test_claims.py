"""Verdicts follow the trials. These are invented, for the cells of the real experiment files."""

import math
from dataclasses import replace
from functools import cache

import pandas as pd
import pytest

from fwbench.harness.planning.experiment_file import load_experiment
from fwbench.harness.planning.plan import make_plan
from fwbench.report.statistics import Estimate
from fwbench.report.study import Study
from fwbench.reproduction import claims, paper
from fwbench.reproduction.claims import LATER_CLAIMS, PAPER_CLAIMS, judge
from fwbench.reproduction.evidence import within
from fwbench.reproduction.study import OurStudy
from fwbench.stored.results import read_results
from fwbench.stored.trial import CELL_COLUMNS
from tests.support import ROOT

CLAIMS = (*PAPER_CLAIMS, *LATER_CLAIMS)
STUDIES = ("table1", "sparse", "fair", "negative", "scaling", "example", "memory", "rivals")


@cache
def level(name, **changes):
    """The study with every algorithm alike."""
    model = read_results(ROOT / "tests" / "data" / "results-v2")
    experiment = make_plan(load_experiment(name, changes)).record()
    trials = pd.DataFrame(
        cell.model_dump(include={*CELL_COLUMNS, "edges"}) | {"graph": graph, "algorithm": algorithm}
        for cell in experiment.cells
        for graph in range(cell.graphs)
        for algorithm in cell.algorithms
    )
    ones = dict.fromkeys(("seconds", "attempts", "successes", "reachable", "peak_bytes"), 1.0)
    run = model.run.model_copy(update={"experiment": experiment})
    trials = trials.assign(status="ok", useless=0.0, measured="", **ones)
    return replace(model, run=run, trials=trials)


@cache
def level_studies():
    return [Study(level(name)) for name in STUDIES]


def verdict(words, algorithm, column, value):
    """On the claim that has these words, once `value(trial)` fills one algorithm's column."""
    (claim,) = [claim for claim in CLAIMS if words in claim.statement]
    studies = []
    sources = {grid.best_study(level_studies()) for grid in claim.test.cells.grids}
    for name in (source.experiment.name for source in sources):
        trials = level(name).trials.copy()
        own = trials["algorithm"].str.fullmatch(algorithm)
        trials.loc[own, column] = [value(trial) for trial in trials[own].itertuples()]
        studies.append(Study(replace(level(name), trials=trials)))
    return claim.judge(studies)


def always(value):
    return lambda trial: value


def published(trial):
    return paper.TABLE_1[trial.algorithm].get(trial.density, 100) / 100


# Words of a claim; whose column changes; values for which it holds, and for which it does not.
WORLDS = [
    ("useless", "improved-fw", "useless", always(0), always(1)),
    (
        "example",
        "(improved-)?fw",
        "attempts",
        lambda t: paper.EXAMPLE_ATTEMPTS[t.algorithm],
        always(45),
    ),
    ("order saves attempts", "improved-fw", "attempts", always(0.9), always(1.1)),
    ("memory", "list-entries", "successes", always(2), always(2.01)),
    ("published", "improved-fw|dijkstra|johnson", "seconds", published, always(5)),
    ("beats Dijkstra", "improved-fw", "seconds", always(0.9), always(1.1)),
    ("edges it beats Johnson", "improved-fw", "seconds", always(0.9), always(1.1)),
    ("those two", "improved-fw", "seconds", always(1.1), always(0.9)),
    ("all but very dense", "improved-fw", "seconds", always(0.9), always(1.1)),
    ("slightly", "improved-fw", "seconds", always(1.2), always(1.3)),
    ("negative", "improved-fw", "seconds", always(0.9), always(1.1)),
    ("larger", "improved-fw", "seconds", lambda t: 1 / t.n, lambda t: t.n),
    ("fewer edges", "improved-fw", "seconds", always(0.9), always(1.1)),
    ("also effective", "improved-fw", "seconds", always(0.9), always(1.1)),
    ("O(N^2", "tree", "attempts", lambda t: (t.n * math.log(t.n)) ** 2, lambda t: t.n**2.5),
    ("component method", "components", "seconds", always(0.9), always(1.1)),
    ("N^1.1", "improved-fw", "seconds", lambda t: 10 if t.edges > t.n else 1.3, always(3)),
    ("Tree attempts", "tree-ordered", "attempts", always(0.9), always(1.1)),
    ("Tree time", "tree-ordered", "seconds", always(0.9), always(1.1)),
]


@pytest.mark.parametrize(("words", "algorithm", "column", "true", "false"), WORLDS)
def test_a_claim_can_hold_and_can_fail(words, algorithm, column, true, false):
    assert verdict(words, algorithm, column, true).verdict == "holds"
    assert verdict(words, algorithm, column, false).verdict == "does not hold"


def test_floyd_warshall_can_depend_on_the_graph():
    assert len(WORLDS) + 1 == len(CLAIMS)
    assert verdict("does not depend", "fw", "seconds", always(1)).verdict == "holds"
    assert "7 failed" in verdict("does not depend", "fw", "seconds", lambda t: t.edges).measured


@pytest.mark.parametrize(
    ("last", "expected", "words"),
    [
        (1.1, "holds in part", "7 passed, 1 failed (1.875N)"),
        (1.0, "holds", "7 passed, 1 undecided (1.875N)"),
        (math.nan, "not tested", "missing"),
    ],
)
def test_the_last_cell_below_2n_counts_and_a_tie_is_no_failure(last, expected, words):
    def seconds(trial):
        return last if trial.density == "1.875N" else 0.5

    found = verdict("beats Dijkstra", "improved-fw", "seconds", seconds)
    assert found.verdict == expected
    assert words in found.measured


def test_a_rival_that_the_paper_never_ran_stands_beside_the_verdict():
    found = verdict(
        "beats Dijkstra", "dijkstra|improved-fw", "seconds", lambda t: 99 / len(t.algorithm)
    )
    assert found.verdict == "holds"
    assert "dijkstra-lazy; 8 failed" in found.beyond


def test_only_a_whole_interval_decides():
    assert within(Estimate(2, 1.1, 3), least=1) is True
    assert within(Estimate(0.5, 0.3, 0.9), least=1) is False
    assert within(Estimate(0.5, 0.2, 1.1), least=1) is None
    assert within(Estimate(0.5), least=1) is None


def test_the_studies_hold_every_cell_that_the_claims_need():
    tests = [test for c in CLAIMS for test in (c.test, *(other for _, other in c.beyond))]
    assert all(test.on(level_studies()) for test in tests)
    tables = [claims.table(name, level_studies()) for name in claims.SETS]
    assert [len(table.rows) for table in tables] == [len(PAPER_CLAIMS), len(LATER_CLAIMS)]


def claims_of(results, name):
    """The claims that are judged on these trials, in a study of that name."""
    experiment = results.run.experiment.model_copy(update={"name": name})
    renamed = replace(results, run=results.run.model_copy(update={"experiment": experiment}))
    return [found.claim for found in judge([Study(renamed)])]


def test_table_1_alone_gives_no_verdict_on_the_cells_between_its_columns():
    judged = claims_of(level("table1"), "table1")
    assert judged
    assert not any("Below 2N" in claim for claim in judged)


@pytest.mark.parametrize("name", ["table1", "scaling"])
def test_the_papers_conditions_get_its_claims_under_any_name(name):
    assert claims_of(level(name), "mine") == claims_of(level(name), name) != []


@pytest.mark.parametrize("change", [{"sizes": 64}, {"weights": "integer"}, {"families": "dag"}])
def test_other_conditions_get_no_claim_under_any_name(change):
    results = level("table1", **change)
    assert not any(claims_of(results, name) for name in STUDIES)
    assert "within 2x" not in OurStudy(results).more_findings()[0]
