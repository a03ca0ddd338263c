"""What the repository publishes follows from the committed trials.

Means and ratios must match to the digit. Intervals come from numpy's random numbers, which may
change with its version, so they need only be close.
"""

import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from docs.refresh import PAGES, refreshed
from fwbench import load_results, load_study
from fwbench.graphs.densities import requested_edges
from fwbench.harness.planning.experiment_file import built_in_experiments
from fwbench.report.figures.chart import Chart
from fwbench.report.kinds import find_chart, find_table
from fwbench.report.output.build import build_report
from fwbench.reproduction.paper import TABLE_1
from fwbench.reproduction.study import OurStudy
from fwbench.reproduction.verdict import build_verdict
from fwbench.stored.results import read_results
from tests.support import ROOT

REFERENCE = ROOT / "results" / "reference"
README = " ".join((ROOT / "README.md").read_text("utf-8").split())

INTERVAL = r" \((-?[\d.,]+)[xN]? to (-?[\d.,]+)[xN]?\)"
INTERVAL_TOLERANCE = 0.1

# What a slightly different interval can tip: noise marks, close races, and counts of checks.
BORDERLINE = re.compile(
    r" \\~ marks a mean.*|\\~|\| (yes|no)(?= \| [\d.,]+x)|; \d+ (passed|undecided|failed)[^|:]*"
)


def assert_agree(published, rebuilt, where):
    texts = [BORDERLINE.sub("", text) for text in (published, rebuilt)]
    advice = f"{where}: run `make docs`"
    assert re.sub(INTERVAL, "", texts[0]) == re.sub(INTERVAL, "", texts[1]), advice
    ends = (np.array(re.findall(INTERVAL, text.replace(",", "")), float) for text in texts)
    np.testing.assert_allclose(*ends, rtol=INTERVAL_TOLERANCE, err_msg=advice)


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


def links(page):
    found = re.findall(r'(?:\]\(|<img src=")(?!http)([^)#"]+)', page.read_text())
    return [(page.parent / target).resolve() for target in found]


@pytest.fixture(scope="module")
def studies():
    return {name: OurStudy(read_results(REFERENCE / name)) for name in built_in_experiments()}


def test_table_1s_whole_report_is_rebuilt_from_its_trials(studies, tmp_path, monkeypatch):
    # Pictures differ in their bytes from one version of matplotlib to the next.
    monkeypatch.setattr(Chart, "files", lambda *_: dict.fromkeys(("png", "pdf", "svg"), b""))
    build_report(studies["table1"], out=tmp_path)
    folders = REFERENCE / "table1", tmp_path
    assert files_in(folders[0]) == files_in(tmp_path) | {"run.json", "trials.csv"}
    for name in files_in(tmp_path):
        if name.endswith(".md"):
            assert_agree(*((folder / name).read_text("utf-8") for folder in folders), name)
        elif name.endswith(".csv"):
            old, new = (pd.read_csv(folder / name) for folder in folders)
            ends = [column for column in new if column.endswith(("low", "high"))]
            exact = [column for column in new if column not in (*ends, "noisy")]
            pd.testing.assert_frame_equal(old[exact], new[exact], rtol=1e-4)
            pd.testing.assert_frame_equal(old[ends], new[ends], rtol=INTERVAL_TOLERANCE)


def test_quoted_tables_are_rebuilt_from_the_trials(studies, tmp_path):
    """Only those tables are made: drawing every study's figures would take minutes."""
    verdicts = build_verdict(tmp_path / "results" / "reference", list(studies.values()))
    assert "not tested" not in {verdict.verdict for verdict in verdicts}
    for page in PAGES:
        for source in re.findall(r"<!-- from (results/reference/\w+/\S+) -->", page.read_text()):
            file, study = tmp_path / source, studies[source.split("/")[2]]
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(find_table(study, file.stem).to_markdown())
        assert_agree(page.read_text(), refreshed(page, tmp_path), page.name)


def test_a_stale_table_is_refreshed(tmp_path):
    (tmp_path / "t.md").write_text("new \\1\n")
    (tmp_path / "page.md").write_text("a\n<!-- from t.md -->\nold\n<!-- end -->\nb\n" * 2)
    expected = "a\n<!-- from t.md -->\nnew \\1\n<!-- end -->\nb\n" * 2
    assert refreshed(tmp_path / "page.md", tmp_path) == expected


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page, studies):
    for target in links(page):
        assert target.exists(), target
        if target.is_relative_to(REFERENCE) and target.parent.name == "figures":
            assert find_chart(studies[target.parts[-3]], target.stem.rpartition("-")[0])


@pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs git")
def test_git_keeps_the_records_table_1_and_what_the_docs_link_to():
    listed = subprocess.check_output(["git", "ls-files", "results"], cwd=ROOT, text=True)
    kept = {ROOT / name for name in listed.splitlines()}
    linked = {target for page in PAGES for target in links(page) if target.is_file()}
    assert kept == {
        *REFERENCE.glob("*/run.json"),
        *REFERENCE.glob("*/trials.csv"),
        *(REFERENCE / "table1" / name for name in files_in(REFERENCE / "table1")),
        *(target for target in linked if target.is_relative_to(REFERENCE)),
    }
    assert sum(file.stat().st_size for file in kept) < 5 * 10**6


def test_every_reference_run_is_whole_and_has_five_graphs_a_cell(studies):
    for name, study in studies.items():
        cells, results = study.cells, study.results
        assert min(cell.graphs for cell in cells) >= 5, name
        assert len(results.trials) == sum(cell.graphs * len(cell.algorithms) for cell in cells)
        assert set(results.trials["status"]) == {"ok"}, name


def mean_seconds(name):
    trials = load_results(REFERENCE / name)
    return trials.groupby(["n", "weights", "edges", "algorithm"])["seconds"].mean().unstack()


def geometric(ratios):
    return np.exp(np.log(ratios).mean())


def test_the_readmes_counts_follow_from_the_trials():
    """Each "8 of 9", however it is worded, is recomputed with pandas and not with our code."""
    table1 = mean_seconds("table1").loc[1024, "unit"]
    published = pd.DataFrame(TABLE_1).rename(index=lambda density: requested_edges(density, 1024))
    ours = 100 * table1.div(table1["fw"], axis=0).loc[published.index, published.columns]
    sparse = mean_seconds("sparse").loc[1024, "unit"]
    outcomes = [
        (ours / published).stack().between(0.5, 2),
        ours.idxmin(axis=1) == published.idxmin(axis=1),
        sparse["dijkstra-lazy"] < sparse["improved-fw"],
    ]
    quoted = set(re.findall(r"\b(\d+) (?:out )?of (?:\w+ )?(\d+)\b", README))
    assert quoted
    assert quoted <= {(str(outcome.sum()), str(len(outcome))) for outcome in outcomes}


def test_the_readmes_ratios_are_the_reports():
    tables = [
        load_study(REFERENCE / "ablation").table("slow-downs"),
        load_study(REFERENCE / "peers").table("lead"),
        load_study(REFERENCE / "table1").table("slow-downs", baseline="improved-fw"),
    ]
    entries = [entry for table in tables for row in table.entries() for entry in row]
    quoted = re.findall(rf"([\d.]+x){INTERVAL}", README)
    assert quoted
    for value, *ends in quoted:
        ends = pytest.approx([float(end) for end in ends], rel=INTERVAL_TOLERANCE)
        assert any(e.text == value and list(e.estimate[1:]) == ends for e in entries), value


def test_the_reports_ratios_are_those_of_plain_means():
    """The report pairs the calls of a round, so plain means give nearly its ratios, not exactly."""
    ablation = mean_seconds("ablation")
    plain = ablation.div(ablation["whole"], axis=0).apply(geometric)
    reported = load_study(REFERENCE / "ablation").table("slow-downs").to_frame().iloc[-1]
    np.testing.assert_allclose(reported[plain.index], plain, rtol=0.05)

    peers = mean_seconds("peers").loc[1024].query("edges >= 2048")
    lead = peers.drop(columns=["fast", "blocked-fw"]).min(axis=1) / peers["fast"]
    reported = load_study(REFERENCE / "peers").table("lead").to_frame()["speed-up"]
    for weights, plain in lead.groupby("weights").agg(geometric).items():
        row = f"N = 1024, {weights} weights, from 2N up"
        assert reported[row] == pytest.approx(plain, rel=0.05)


def test_the_readmes_library_example():
    code = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.splitlines()[-1] == code.rpartition("# ")[2].strip()
