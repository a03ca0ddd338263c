"""Two runs compared, on made-up times whose answers are known."""

import numpy as np
import pandas as pd
import pytest

from fwbench.report.diff import tables as diff
from fwbench.report.diff.comparison import Comparison
from fwbench.stored.results import read_results
from tests.report.studies import cell, file, store
from tests.support import DATA, assert_refused

CELLS = [cell("N"), cell("4N")]


def run(folder, seconds, cells=CELLS, **more):
    rng = np.random.default_rng(list(folder.name.encode()))

    def outcome(cell, algorithm, graph):
        time = seconds[algorithm]
        return time if isinstance(time, str) else time * rng.lognormal(0, 0.01)

    return store(folder, seconds, cells, outcome, **more)


def test_a_change_shows_through_a_slower_machine(tmp_path, cli):
    old = run(tmp_path / "old", {"fw": 8, "a": 4, "b": 3, "gone": 1}, software={"numba": "0.61"})
    new = run(tmp_path / "new", {"fw": 24, "a": 6, "b": 9}, software={"numba": "0.68"})
    outcome = cli("diff", new, old)
    assert outcome.returncode == 0
    ratios = pd.read_csv(new / "diff" / "ratios.csv")
    np.testing.assert_allclose(ratios["here / there"], [0.5, 1, 0.5, 1], rtol=0.03)
    assert list(ratios)[:3] == ["cell", "algorithm", "here it is"]
    assert list(ratios["here it is"]) == ["faster", "not told apart"] * 2
    printed = " ".join(outcome.stdout.split())
    for words in ("numba 0.68 0.61", "4N a b differs 3.0x", "only there: gone", "winner in 0 of 2"):
        assert words in printed
    assert (new / "diff" / "figures" / "changes-1col.pdf").exists()
    assert str(tmp_path) not in (new / "diff" / "report.html").read_text()
    assert_refused(cli("diff", new, old, "--out", old), "holds a run")


def test_a_failure_is_shown_and_another_baseline_is_found(tmp_path):
    old = read_results(run(tmp_path / "old", {"a": 4, "b": 2}))
    new = read_results(run(tmp_path / "new", {"fw": 8, "a": 4, "b": "wrong"}))
    ratios = diff.tables(Comparison(new, old))[0]
    assert ratios.title.endswith("that of a")
    assert list(ratios.to_frame()["here it is"]) == ["wrong here"] * 2


def test_files_of_one_name_must_hold_one_graph(tmp_path, cli):
    old = run(tmp_path / "old", {"fw": 1}, [file("g.csv")])
    new = run(tmp_path / "new", {"fw": 1}, [file("g.csv") | {"digest": "other"}])
    assert_refused(cli("diff", new, old), "in common")
    assert_refused(cli("diff", new), "no reference run of 'made-up'")


def test_a_stored_folder_equals_itself():
    results = read_results(DATA / "results-v1")
    comparison = Comparison(results, results)
    changes = diff.tables(comparison)[0].to_frame()["here / there"].dropna()
    assert list(changes) == pytest.approx([1] * 5)
    assert (comparison.differences(), comparison.left_out()) == ([], {})
