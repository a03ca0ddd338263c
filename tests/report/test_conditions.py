"""What a report and a diff say of the machine, the sampling, and several runs."""

import re

import numpy as np
import pandas as pd
import pytest

import fwbench
from fwbench.report.diff import changes
from fwbench.report.diff.comparison import Comparison
from fwbench.report.findings import findings, warnings
from fwbench.report.study import Study
from fwbench.stored.calls import CallRecord, as_columns
from fwbench.stored.combine import combine
from fwbench.stored.results import read_results
from tests.report.studies import cell, store
from tests.support import DATA, assert_refused

CELLS = [cell(density, precision=0.05, budget=9) for density in ("N", "4N")]
CALM = {"core_probe": 1e-3, "memory_probe": 3e-3, "others_share": 0.01, "stopped_by": "precision"}


def run(folder, seconds=None, waited=0, noise=0.01, cells=CELLS, **columns):
    seconds = seconds or {"fw": 8, "a": 4}
    rng = np.random.default_rng(list(folder.name.encode()))

    def outcome(cell, algorithm, graph):
        time = seconds[algorithm] * rng.lognormal(0, noise)
        call = CallRecord(time, (1 - waited) * time, waited * time)
        measured = f"{folder.name} {cell['density']} {graph}"
        return as_columns({0: call}, []) | CALM | {"seconds": time, "measured": measured} | columns

    return read_results(store(folder, seconds, cells, outcome))


def said(results):
    return " ".join([*findings(Study(results)), *warnings(Study(results))])


def test_a_calm_run(tmp_path):
    text = said(run(tmp_path / "r"))
    assert "The machine was calm" in text
    assert "reached the precision of 5% in every trial" in text
    assert not any(word in text for word in ("busy", "disturbed", "threads"))


@pytest.mark.parametrize("sign", [{"others_share": 0.5}, {"waited": 0.5}])
def test_a_busy_run_is_not_told_to_add_graphs(tmp_path, sign):
    text = said(run(tmp_path / "r", noise=0.5, **sign))
    assert "The machine was busy" in text
    assert "Run them on a calm machine" in text
    assert "was calm" not in text


def test_a_spent_budget(tmp_path):
    text = said(run(tmp_path / "r", stopped_by="budget"))
    assert "In 20 of 20 trials, the budget of 9 s a cell was spent" in text


def test_the_least_difference_is_the_width_of_the_interval(tmp_path):
    results = run(tmp_path / "r", noise=0.1, cells=CELLS[:1])
    ratio = Study(results).ratio(results.run.experiment.cells[0], "a", "fw")
    assert f"could resolve is {ratio.high / ratio.low - 1:.0%}" in said(results)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_every_format_states_its_least_difference(version):
    assert "least difference" in said(read_results(DATA / f"results-v{version}"))


def test_more_threads_than_cores(tmp_path):
    results = run(tmp_path / "r", threads=4, hardware="a cpu, 1 cores, 8 GB")
    assert "More threads than usable cores, of which there were 1: fw, a" in said(results)


def test_crashes_come_before_the_winner(tmp_path):
    crash = {"status": "error", "detail": "boom"}
    folder = store(
        tmp_path / "r", ["fw", "a"], CELLS, lambda _, name, __: crash if name == "a" else 1
    )
    assert said(read_results(folder)).startswith(
        "a failed 10 of its 10 trials (error: boom). Of the"
    )


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({}, "calm in both runs. Its probes show like conditions"),
        ({"memory_probe": 6e-3}, "unlike, which can move ratios: here the memory probe took 2.0x"),
        ({"others_share": 0.5}, "busy here and calm there. The conditions were unlike"),
    ],
)
def test_a_diff_compares_conditions(tmp_path, columns, words):
    comparison = Comparison(run(tmp_path / "new", **columns), run(tmp_path / "old"))
    assert words in changes.conditions(comparison)


def test_a_diff_leads_with_the_change_and_leaves_shared_trials_out(tmp_path, cli):
    old = run(tmp_path / "old", {"fw": 8, "a": 4, "b": 2}).folder
    new = run(tmp_path / "new", {"fw": 8, "a": 4, "b": 2 * 1.43}).folder
    before, after = (pd.read_csv(folder / "trials.csv", dtype=str) for folder in (old, new))
    before.mask(before["algorithm"] == "b", after).to_csv(new / "trials.csv", index=False)
    lines = cli("diff", new, old).stdout.splitlines()
    assert lines[3].startswith("b is slower here: 1.4")
    assert "left out: those of fw, a" in " ".join(lines)
    assert set(pd.read_csv(new / "diff" / "ratios.csv")["algorithm"]) == {"b"}


@pytest.fixture
def days(tmp_path):
    return [run(tmp_path / f"day{a}", {"fw": 8, "a": a}) for a in (3.8, 4, 4.2)]


def test_combined_runs_have_a_range_that_covers_their_spread(days, tmp_path, cli):
    outcome = cli("combine", *(day.folder for day in days), "--out", "all")
    assert "This combines 3 runs" in outcome.stdout
    assert (tmp_path / "all" / "report.html").exists()
    trials = fwbench.load_results("all")
    assert trials.groupby("run").size().to_dict() == {1: 20, 2: 20, 3: 20}
    study = Study(read_results(tmp_path / "all"))
    ratio = study.ratio(study.cells[0], "a", "fw")
    assert ratio.value == pytest.approx(0.5, rel=0.01)
    assert 0.35 < ratio.low < 3.8 / 8 < 4.2 / 8 < ratio.high < 0.7


def test_more_cells_do_not_narrow_what_a_day_does_to_all_of_them(tmp_path):
    cells = [cell(f"{edges}N") for edges in range(2, 18)]
    days = [run(tmp_path / f"day{a}", {"fw": 8, "a": a}, cells=cells) for a in (3.6, 4, 4.4)]
    combine(days, tmp_path / "all")
    results = read_results(tmp_path / "all")
    speed_ups = fwbench.load_study(results.folder).table("speed-ups").to_markdown()
    lead = fwbench.load_study(results.folder).table("lead", subject="a").to_markdown()
    for text in (speed_ups, lead, said(results)):
        ranges = np.array(re.findall(r"\(([\d.]+)x to ([\d.]+)x\)", text), float)
        assert ranges[:, 0].max() < 8 / 4.4 < 8 / 3.6 < ranges[:, 1].min()
        assert ranges[:, 1].max() < 1.1 * ranges[:, 1].min()
    another_day = run(tmp_path / "new", {"fw": 8, "a": 4.8}, cells=cells)
    assert changes.sentences(Comparison(another_day, results))[0].startswith("No change can be")


@pytest.mark.parametrize(("a", "verdict"), [(4.4, "not told apart"), (8, "slower")])
def test_a_diff_judges_against_the_measured_spread(days, tmp_path, a, verdict):
    combine(days, tmp_path / "all")
    new = run(tmp_path / "new", {"fw": 8, "a": a})
    against_one, against_all = (
        changes.direction(Comparison(new, old).change(new.run.experiment.cells[0], "a"))
        for old in (days[1], read_results(tmp_path / "all"))
    )
    assert (against_one, against_all) == ("slower", verdict)


def test_only_fresh_runs_of_one_study_are_combined(days, tmp_path, cli):
    first, second = days[0].folder, days[1].folder
    other = run(tmp_path / "other", {"fw": 8, "b": 4}).folder
    assert_refused(cli("combine", first, other, "--out", "all"), "not runs of one study")
    assert_refused(cli("combine", first, first, "--out", "all"), "share 20 trials")
    assert_refused(cli("combine", first, "--out", "all"), "at least two runs")
    assert_refused(cli("combine", first, second, "--out", other), "exists already")
    assert not (tmp_path / "all").exists()
