"""What the repository publishes follows from the committed trials."""

import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from fwbench import load_results
from fwbench.graphs.densities import requested_edges
from fwbench.report.paper import TABLE_1
from tests.support import ROOT

REFERENCE = ROOT / "results" / "reference"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


def test_report_rebuilds_everything_from_the_trials(cli, tmp_path):
    for record in [*REFERENCE.glob("*/trials.csv"), *REFERENCE.glob("*/run.json")]:
        (tmp_path / record.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(record, tmp_path / record.relative_to(ROOT))
    assert cli("report").returncode == 0
    rebuilt = tmp_path / "results" / "reference"
    assert files_in(rebuilt) == files_in(REFERENCE)
    # Pictures differ in their bytes from one version of matplotlib to the next.
    picture = re.compile(r'data:image/png;base64,[^"]*')
    for name in files_in(rebuilt):
        if "figures" not in name:
            new, old = (picture.sub("", (f / name).read_text()) for f in (rebuilt, REFERENCE))
            assert new == old, name


def test_the_reference_results_are_small_and_right():
    assert sum((REFERENCE / name).stat().st_size for name in files_in(REFERENCE)) < 10**7
    for record in REFERENCE.glob("*/run.json"):
        assert set(load_results(record.parent)["status"]) <= {"ok", "timeout", "skipped"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_quoted_tables_and_links(page):
    text = page.read_text()
    for source, quoted in re.findall(r"<!-- from (\S+) -->\n(.*?)<!-- end -->", text, re.DOTALL):
        assert quoted == (ROOT / source).read_text(), source
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def mean_seconds(name):
    trials = load_results(REFERENCE / name)
    cells = trials.groupby(["n", "weights", "edges", "algorithm"])["seconds"]
    return cells.agg(lambda times: times.mean(skipna=False)).unstack()


def test_the_readmes_figures():
    """Recomputed from the trials with pandas, not with the report's code."""
    table1 = mean_seconds("table1").loc[1024, "unit"]
    published = pd.DataFrame(TABLE_1).rename(index=lambda density: requested_edges(density, 1024))
    ours = 100 * table1.div(table1["fw"], axis=0).loc[published.index, published.columns]
    close = (ours / published).stack().between(0.5, 2).sum()
    same = (ours.idxmin(axis=1) == published.idxmin(axis=1)).sum()
    leads = (table1["dijkstra"] / table1["improved-fw"]).loc[:2047]

    fair = mean_seconds("fair").loc[1024, "integer"]
    behind = np.log(fair["improved-fw"] / fair["dijkstra"])
    turn = (behind > 0).argmax()
    around = behind.iloc[turn - 1 : turn + 1]
    crossover = np.exp(np.interp(0, around, np.log(around.index / 1024)))
    lazy_wins = (fair["dijkstra-lazy"] < fair["improved-fw"]).sum()

    peers = mean_seconds("peers").loc[1024].query("edges >= 2048")
    lead = peers.drop(columns=["fast", "blocked-fw"]).min(axis=1) / peers["fast"]
    geometric = np.exp(np.log(lead).groupby("weights").mean())
    minutes = load_results(REFERENCE / "table1").attrs["run"]["clock"]["wall"] / 60

    readme = " ".join((ROOT / "README.md").read_text().split())
    for words in (
        f"in about {minutes:.0f} minutes",
        f"{close} of its {published.size} cells are within 2x",
        f"the same in {same} of {len(published)} columns",
        f"is {leads.min():.1f}x to {leads.max():.1f}x as fast as textbook Dijkstra",
        f"ends at {crossover:.2f}N edges",
        f"faster in {lazy_wins} of {len(fair)} cells",
        f"it is {geometric['integer']:.0f}x as fast as the best",
        f"and {geometric['float']:.0f}x on floats",
    ):
        assert words in readme


def test_the_readmes_library_example():
    code = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.splitlines()[-1] == code.rpartition("# ")[2].strip()
