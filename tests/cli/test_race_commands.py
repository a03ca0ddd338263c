import csv
import shutil
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from fwbench import load_results
from fwbench.cli import racing
from fwbench.cli.progress import Forecast
from fwbench.graphs.densities import PAPER_DENSITIES
from fwbench.harness.planning.experiment_file import load_experiment
from fwbench.harness.planning.plan import make_plan
from fwbench.papers.loading import contents_of
from fwbench.stored.results import read_results
from tests.harness.experiments import write_experiment
from tests.support import DATA, ROOT, assert_refused, paired_ratio


def test_reproduce(cli):
    arguments = "reproduce", "--n", 6, "--graphs", 2, "--algorithms", "improved-fw,dijkstra,johnson"
    arguments += "--budget", 0.3
    outcome, folder = cli(*arguments), Path("results/table1-n6")
    assert outcome.returncode == 0
    assert "(paper)" in outcome.stdout
    assert "capped" in outcome.stderr
    assert "Not compared with our runs" in outcome.stdout
    assert outcome.stdout.startswith("These trials decide no claim of Toroslu (2021).")

    trials, table = load_results(folder), pd.read_csv(folder / "table1.csv", index_col="algorithm")
    assert trials["status"].tolist() == ["ok"] * 72
    assert list(table.columns) == list(PAPER_DENSITIES)
    for (algorithm, density), own in trials.groupby(["algorithm", "density"]):
        baseline = trials[(trials["algorithm"] == "fw") & (trials["density"] == density)]
        expected = 100 * paired_ratio(own, baseline)
        assert table.loc[algorithm, density] == pytest.approx(expected, rel=1e-4)
    for name in ("table1.md", "table1.tex", "table1_comparison.csv", "figures/percent-1col.pdf"):
        assert (folder / name).stat().st_size

    before = (folder / "trials.csv").read_bytes()
    assert "72 trials are kept, 0 are left" in cli(*arguments).stderr
    assert_refused(cli(*arguments, "--seed", 1, "--out", folder), "the seed was 0")
    assert (folder / "trials.csv").read_bytes() == before


@pytest.mark.parametrize("columns", [None, 80])
@pytest.mark.parametrize(("paper", "study"), [("toroslu2021", "table1"), ("zugan2025",) * 2])
def test_reproduce_gives_the_verdict_first_and_in_40_lines(cli, monkeypatch, paper, study, columns):
    """One of our own runs stands in for the race."""
    run = read_results(ROOT / "results" / "reference" / study).runs[0]
    # A new run shares no trial with ours.
    run = replace(run, trials=run.trials.assign(seconds=run.trials["seconds"] * 1.001))
    monkeypatch.setattr(racing, "race", lambda *_: contents_of(run))
    monkeypatch.setenv("COLUMNS", str(columns or ""))
    lines = cli("reproduce", paper).stdout.splitlines()
    assert "reproduces" in lines[0]
    assert any(line.startswith("Against our runs") for line in lines)
    assert len(lines) <= 40


def test_the_quick_form_of_the_second_paper_plans_some_of_its_cells(cli):
    full, quick = (
        cli("reproduce", "zugan2025", "--dry-run", *more).stdout for more in ([], ["--quick"])
    )
    cells = [
        {line.split("  ")[1] for line in text.splitlines() if " edges " in line}
        for text in (full, quick)
    ]
    assert set() < cells[1] < cells[0]
    assert "into results/zugan2025-quick" in quick
    assert_refused(cli("reproduce", "zugan"), "did you mean 'zugan2025'")


def test_a_wrong_answer_fails_the_run_and_has_no_mean(cli, tmp_path):
    outcome = cli("run", write_experiment(tmp_path, algorithms=["fw", "plug_ins.py:wrong"]))
    assert_refused(outcome, "trials that ended as wrong: 2")
    rows = list(csv.DictReader(Path("results/study/summary.csv").read_text().splitlines()))
    assert [(row["missing"], bool(row["mean_seconds"])) for row in rows] == [
        ("", True),
        ("wrong", False),
    ]


def test_a_contender_that_crashes_in_every_trial_fails_the_run(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(racing, "build_report", lambda _: None)
    outcome = cli("run", write_experiment(tmp_path, algorithms=["fw", "plug_ins.py:raises"]))
    assert_refused(outcome, "plug_ins.py:raises crashed, and finished no trial")
    assert "2 ok" in outcome.stdout


def test_the_time_left_leaves_out_what_only_a_first_graph_costs(tmp_path):
    path = write_experiment(tmp_path, algorithms=["fw", "fast"], densities=["N", "2N"], graphs=3)
    jobs, now, left = make_plan(load_experiment(str(path))).jobs(), [1e9], []
    forecast = Forecast(jobs, lambda: now[0])
    for job, starting, rounds in zip(jobs, (50, 5, 0, 0, 0, 0), (2, 4) * 3, strict=True):
        began = datetime.fromtimestamp(now[0] + starting, UTC).isoformat()
        now[0] += starting + rounds
        trial = SimpleNamespace(key=job.cell.key, graph=job.trials[0][0], measured=began)
        assert [forecast.note(trial) for _ in job.trials] == [False, True]
        left.append(forecast.seconds_left())
    assert left == [10, 12, 10, 6, 4, 0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["reproduce", "--n", 1], ["--n must be at least 2"]),
        (["reproduce", "--graphs", 0], ["--graphs must be at least 1"]),
        (["reproduce", "--n", 10**6], ["needs 8 TB"]),
        (["reproduce", "--algorithms", "jonson"], ["did you mean 'johnson'"]),
        (["reproduce", "--out", f"{__file__}/x"], ["cannot write to the folder"]),
        (["reproduce", "--redo", "jonson"], ["did you mean 'johnson'"]),
        (["run", "tabel1"], ["did you mean 'table1'"]),
        (["run", "absent.toml"], ["absent.toml", "No such file"]),
        (["report", "."], ["not a results folder"]),
        (["compare", "absent.csv"], ["absent.csv", "no such file"]),
    ],
)
def test_bad_options_stop_before_any_work(cli, arguments, words):
    outcome = cli(*arguments)
    assert_refused(outcome, *words)
    assert outcome.stderr.count("\n") == 1
    assert not list(Path().iterdir())


def test_dry_run(cli):
    outcome = cli("run", "table1", "--dry-run")
    assert "810 trials" in outcome.stdout
    assert "memory needed: up to" in outcome.stdout
    assert not list(Path().iterdir())


def test_a_dry_run_finds_a_misspelt_function(cli, tmp_path):
    study = write_experiment(tmp_path, algorithms=["fw", "plug_ins.py:godo"])
    assert_refused(cli("run", study, "--dry-run"), "did you mean 'good'")


def test_compare_says_first_that_a_named_contender_failed(cli):
    shutil.copy(DATA / "plug_ins.py", ".")
    Path("g.csv").write_bytes("Łódź,b,1\nb,c,1\n".encode("cp1250"))
    field = "rustworkx-bfs,fw,plug_ins.py:raises"
    outcome = cli("compare", "g.csv", "--algorithms", field, "--repeats", 1, "--encoding", "cp1250")
    assert outcome.returncode == 1
    assert outcome.stdout.startswith(
        "plug_ins.py:raises failed 1 of its 1 trials (error: ValueError"
    )


def test_compare_cuts_off_the_hopeless_and_recommends(cli):
    shutil.copy(DATA / "plug_ins.py", ".")
    Path("g.csv").write_text("a,b,2\nb,c,-1\n")
    field = "plug_ins.py:hang,plug_ins.py:slow,johnson,dijkstra"
    outcome = cli("compare", "g.csv", "--algorithms", field, "--time-limit", 1, "--budget", 0.3)
    assert outcome.returncode == 0
    assert "On g.csv, use johnson" in outcome.stdout
    statuses = load_results("results/compare-g").groupby("algorithm")["status"].agg(list)
    assert statuses["plug_ins.py:hang"] == ["timeout", "skipped", "skipped"]
    assert statuses["dijkstra"] == ["skipped"] * 3


def test_the_wheel_works_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), tmp_path / "site", "zip")
    assert (tmp_path / "site" / "fwbench" / "py.typed").exists()
    assert (tmp_path / "site" / "fwbench" / "report" / "templates" / "page.html").exists()
    dry_run = [sys.executable, "-m", "fwbench", "run", "example", "--dry-run"]
    assert b"worked-example.txt" in subprocess.check_output(dry_run, cwd=tmp_path / "site")
