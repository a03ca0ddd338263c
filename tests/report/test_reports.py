"""Reports from a stored version 1 folder, which every later release must open."""

import base64
import json
import re
import shutil
import subprocess

import pandas as pd
import pytest

from fwbench import InputError, load_results
from fwbench.papers.loading import contents_of
from fwbench.report.contents import find_table
from fwbench.report.findings import recommendation
from fwbench.report.output.build import build_report
from fwbench.report.study import Study
from fwbench.report.tables import latex
from fwbench.report.tables.table import Table
from fwbench.stored.results import read_results
from tests.support import DATA, assert_refused

VERSION_1 = DATA / "results-v1"
HOSTILE = r"<script>$\x{$ =1|*_ %&# é日"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(VERSION_1, tmp_path / "results")


def edit(path, old, new):
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def test_version_1_opens_whole():
    trials = load_results(VERSION_1)
    stored = pd.read_csv(VERSION_1 / "trials.csv", dtype=str, keep_default_na=False)
    assert len(trials) == len(stored) > 0
    assert set(trials["status"]) == {"ok", "wrong", "timeout", "memory", "error", "skipped"}
    for column, texts in stored.items():
        found = trials[column].dropna()
        expected = texts[found.index].astype(found.dtype)
        assert found.tolist() == expected.tolist()
        assert (texts.drop(found.index) == "").all()
    assert trials.attrs["run"]["seed"] == 7


def test_report_needs_only_the_two_files(cli, folder):
    assert cli("report", folder).returncode == 0
    page = (folder / "report.html").read_text("utf-8")
    sections = re.findall(r"<h2>(.*?)</h2>", page)
    assert sections == ["Findings", "Tables", "Figures", "Failures", "Machine and method", "Data"]
    assert all(url.startswith("data:") for url in re.findall(r'(?:src|srcset|href)="(.*?)"', page))
    embedded = re.search(
        r'download="trials.csv" href="data:application/octet-stream;base64,(.*?)"', page
    )[1]
    assert base64.b64decode(embedded) == (VERSION_1 / "trials.csv").read_bytes()
    assert b"FontFile2" in (folder / "figures" / "times-1col.pdf").read_bytes()


def test_a_newer_format_is_refused(cli, folder):
    edit(folder / "run.json", '"format_version": 1', '"format_version": 99')
    assert_refused(cli("report", folder), "format version 99", "upgrade fwbench")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("trials.csv", ",wrong,", ",maybe,", r"trials.csv, line \d+: the status 'maybe'"),
        ("trials.csv", "\nrandom,,12,", "\nrandom,,twelve,", r"line \d+: n: .*integer"),
        ("trials.csv", ",1,fw,", ",0,fw,", "already recorded"),
        ("run.json", '"seed"', '"sead"', "run.json is damaged: seed"),
        ("run.json", "{", "", "run.json is damaged"),
    ],
)
def test_damage_is_named(folder, name, old, new, message):
    edit(folder / name, old, new)
    with pytest.raises(InputError, match=message):
        load_results(folder)


def with_times(**seconds):
    """The stored results, with the given times for the file's three repeats."""
    results = read_results(VERSION_1)
    trials = results.trials
    for algorithm, times in seconds.items():
        rows = trials[(trials["file"] != "") & (trials["algorithm"] == algorithm)]
        rows = rows.sort_values("graph").index
        trials.loc[rows, "seconds"] = times
        trials.loc[rows, "status"] = ["timeout" if pd.isna(time) else "ok" for time in times]
    study = Study(results)
    return study, study.files[0]


def test_no_mean_over_the_survivors():
    study, cell = with_times(fw=[1e-9, 1e-9, float("nan")], dijkstra=[1, 1, 1])
    assert study.mean(cell, "fw") is None
    assert study.gap(cell, "fw") == "timeout 1/3"
    assert study.ranking(cell).order == ["dijkstra"]


def test_close_races_and_noise_are_said():
    study, cell = with_times(fw=[1.0, 1.1, 0.9], dijkstra=[1.1, 1.0, 1.0])
    assert "cannot tell it apart from dijkstra" in recommendation(study, cell)
    study, cell = with_times(fw=[1.0, 1.01, 0.99], dijkstra=[20, 30, 40])
    assert "use fw: it takes 1.00 s, and dijkstra, the next, takes 30x" in recommendation(
        study, cell
    )
    assert [study.is_noisy(cell, name) for name in ("fw", "dijkstra")] == [False, True]


def test_peers_that_time_out_bound_the_lead(folder):
    for name in ("trials.csv", "run.json"):
        edit(folder / name, "improved-fw", "fast")
        edit(folder / name, "dijkstra", "scipy-dijkstra")
    results = read_results(folder)
    trials = results.trials
    trials.loc[trials["algorithm"] == "fast", "seconds"] = 0.01
    trials.loc[trials["algorithm"] == "scipy-dijkstra", ["status", "seconds"]] = "timeout", None
    table = find_table(contents_of(results), "lead")
    assert [cell.text for cell in table.entries()[0][1:]] == [
        "none finished",
        "over 1 s",
        "10.0 ms",
        "over 100x",
    ]


def test_users_text_stays_text(folder):
    edit(folder / "trials.csv", ",dijkstra,", f",={HOSTILE},")
    edit(folder / "run.json", '"dijkstra"', json.dumps(f"={HOSTILE}"))
    build_report(contents_of(read_results(folder)))
    assert "<script>" not in (folder / "report.html").read_text("utf-8")
    assert f",'={HOSTILE}," in (folder / "summary.csv").read_text("utf-8")
    assert r"\<script\>\$\\x{\$ =1\|\*\_" in (folder / "tables" / "times.md").read_text("utf-8")
    assert r"\$\textbackslash{}x\{\$" in (folder / "tables" / "times.tex").read_text("utf-8")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("main", ["t.tex", "paper.tex"])
def test_latex_compiles_alone_and_in_a_paper(tmp_path, main):
    table = Table("t", HOSTILE, ["[a]", "b"], [["*", HOSTILE * 3], ["[1]", "~2"]], footer_rows=1)
    (tmp_path / "t.tex").write_bytes(latex.file(table.to_latex()))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}x\input{t}\input{t}\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", main]
    outcome = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert outcome.returncode == 0, outcome.stdout[-1500:]
    assert (tmp_path / main).with_suffix(".pdf").exists()
