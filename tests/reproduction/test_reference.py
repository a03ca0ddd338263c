"""A new run set against our reference run."""

import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from fwbench.reproduction.reference import referees_answer
from fwbench.stored.results import read_results
from tests.support import DATA, ROOT


def test_the_line_against_the_reference(tmp_path):
    results = read_results(shutil.copytree(ROOT / "results/reference/table1", tmp_path / "r"))
    results.trials["seconds"] *= np.where(results.trials["algorithm"] == "johnson", 3, 1) * 1.5
    line = reference_line(results)
    assert "\n" not in line
    assert "among the paper's algorithms, the same winner in 9 of 9 cells" in line
    assert "median of 1.00x and at most 3.0x, 9 beyond" in line
    assert "Verdicts that changed" in line

    results.trials.loc[results.trials["algorithm"] == "dijkstra", "seconds"] /= 1000
    assert "the same winner in 9 of" not in reference_line(results)


def test_a_study_without_a_reference_run():
    assert reference_line(read_results(DATA / "results-v1")).startswith("Not compared")


def test_a_wheel_holds_the_reference_records_and_finds_them(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), site := tmp_path / "site", "zip")
    shipped = {path.name for path in site.glob("fwbench/reference/**/*.*")}
    assert shipped == {"run.json", "trials.csv"}
    code = (
        "from fwbench.reproduction.reference import reference_run as r; print(r('table1').folder)"
    )
    found = subprocess.check_output([sys.executable, "-c", code], cwd=site, text=True)
    assert Path(found.strip()).samefile(site / "fwbench" / "reference" / "table1")
