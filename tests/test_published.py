"""What the repository publishes follows from the committed trials."""

import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from docs.refresh import PAGES, refreshed
from fwbench import load_results
from fwbench.graphs.densities import requested_edges
from fwbench.harness.planning.experiment_file import built_in_experiments
from fwbench.report.kinds import find_chart, find_table
from fwbench.report.output.build import build_report, build_verdict
from fwbench.report.study import Study
from fwbench.report.view import View
from fwbench.reproduction.paper import TABLE_1
from fwbench.stored.results import read_results
from tests.support import ROOT

REFERENCE = ROOT / "results" / "reference"
INTERVAL = r"([\d.]+[xN]) \([\d.]+[xN] to [\d.]+[xN]\)"


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


def links(page):
    found = re.findall(r'(?:\]\(|<img src=")(?!http)([^)#"]+)', page.read_text())
    return [(page.parent / target).resolve() for target in found]


@pytest.fixture(scope="module")
def studies():
    return {name: read_results(REFERENCE / name) for name in built_in_experiments()}


def test_table_1s_whole_report_is_rebuilt_from_its_trials(studies, tmp_path):
    build_report(studies["table1"], out=tmp_path)
    assert files_in(tmp_path) | {"run.json", "trials.csv"} == files_in(REFERENCE / "table1")
    # Pictures differ in their bytes from one version of matplotlib to the next.
    picture = re.compile(r'data:image/png;base64,[^"]*')
    for name in files_in(tmp_path):
        if "figures" not in name:
            new, old = ((folder / name).read_text() for folder in (tmp_path, REFERENCE / "table1"))
            assert picture.sub("", new) == picture.sub("", old), name


def test_quoted_tables_are_rebuilt_from_the_trials(studies, tmp_path):
    """Only those tables are made: drawing every study's figures would take minutes."""
    verdicts = build_verdict(tmp_path / "results" / "reference", list(studies.values()))
    assert "not tested" not in {verdict.verdict for verdict in verdicts}
    for page in PAGES:
        for source in re.findall(r"<!-- from (results/reference/\w+/\S+) -->", page.read_text()):
            file, study = tmp_path / source, Study(studies[source.split("/")[2]])
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(find_table(study, file.stem).to_markdown())
        assert refreshed(page, tmp_path) == page.read_text(), f"{page.name}: run `make docs`"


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
            assert find_chart(Study(studies[target.parts[-3]]), target.stem.rpartition("-")[0])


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
    for name, results in studies.items():
        cells = results.run.experiment.cells
        assert min(cell.graphs for cell in cells) >= 5, name
        assert len(results.trials) == sum(cell.graphs * len(cell.algorithms) for cell in cells)
        assert set(results.trials["status"]) == {"ok"}, name


def mean_seconds(name):
    trials = load_results(REFERENCE / name)
    return trials.groupby(["n", "weights", "edges", "algorithm"])["seconds"].mean().unstack()


def geometric(ratios):
    return np.exp(np.log(ratios).mean())


def test_the_readmes_figures():
    """Recomputed from the trials with pandas, not with the report's code."""
    table1 = mean_seconds("table1").loc[1024, "unit"]
    published = pd.DataFrame(TABLE_1).rename(index=lambda density: requested_edges(density, 1024))
    ours = 100 * table1.div(table1["fw"], axis=0).loc[published.index, published.columns]
    close = (ours / published).stack().between(0.5, 2).sum()
    same = (ours.idxmin(axis=1) == published.idxmin(axis=1)).sum()
    at_n = (table1["dijkstra"] / table1["improved-fw"]).loc[1024]

    sparse = mean_seconds("sparse").loc[1024, "unit"]
    lazy_wins = (sparse["dijkstra-lazy"] < sparse["improved-fw"]).sum()

    ablation = mean_seconds("ablation")
    worth = ablation.div(ablation["whole"], axis=0)
    elimination = geometric(worth.xs("file", level="weights")["no-elimination"])
    narrow = geometric(worth.loc[1024, "integer"]["no-narrow-types"])
    pruning = worth.loc[1024, "float"]["no-pruning"].iloc[-1]

    minutes = load_results(REFERENCE / "table1").attrs["run"]["clock"]["wall"] / 60

    readme = " ".join((ROOT / "README.md").read_text().split())
    without_intervals = re.sub(INTERVAL, r"\1", readme)
    for words in (
        f"in about {minutes:.0f} minutes",
        f"{close} of its {published.size} cells are within 2x",
        f"the same in {same} of {len(published)} columns",
        f"is {at_n:.1f}x as fast as textbook Dijkstra",
        f"faster in {lazy_wins} of {len(sparse)} cells",
        f"worth {elimination:.1f}x on two road networks",
        f"types give {narrow:.2f}x, and pruning {pruning:.1f}x",
    ):
        assert words in without_intervals


def test_the_readmes_leads():
    """The report pairs the calls of a round, so plain means give nearly its ratios, not exactly."""
    peers = mean_seconds("peers").loc[1024].query("edges >= 2048")
    lead = peers.drop(columns=["fast", "blocked-fw"]).min(axis=1) / peers["fast"]
    readme = " ".join((ROOT / "README.md").read_text().split())
    sentence = readme.partition("On that grid")[2]
    quoted = [float(figure[:-1]) for figure in re.findall(INTERVAL, sentence)[:3]]
    plain = lead.groupby("weights").agg(geometric)[["integer", "float", "unit"]]
    np.testing.assert_allclose(quoted, plain, rtol=0.05)


def test_the_readmes_intervals_are_the_reports(studies):
    kinds = {"ablation": "slow-downs", "peers": "lead"}
    tables = [find_table(Study(studies[name]), kind) for name, kind in kinds.items()]
    tables.append(find_table(Study(studies["table1"], View(baseline="improved-fw")), "slow-downs"))
    reported = {str(entry) for table in tables for row in table.entries(True) for entry in row}
    readme = " ".join((ROOT / "README.md").read_text().split())
    quoted = {found[0] for found in re.finditer(INTERVAL, readme)}
    assert quoted
    assert quoted <= reported


def test_the_readmes_library_example():
    code = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.splitlines()[-1] == code.rpartition("# ")[2].strip()
