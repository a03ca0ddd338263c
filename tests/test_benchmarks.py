"""The scripts and experiments behind docs/performance.md still run. No speed is asserted."""

import shutil
import subprocess
import sys
import tomllib
from itertools import chain

import numpy as np
import pytest

from benchmarks import drop_in, own_methods, timing
from fwbench import load_results
from fwbench.harness.planning.experiment_file import load_experiment
from fwbench.harness.planning.plan import make_plan
from fwbench.harness.running.runner import open_run
from fwbench.harness.worker import memory
from fwbench.report.statistics import Estimate
from tests.support import ROOT

# Two zones on a one-way ring of four nodes.
SYDNEY = """<NUMBER OF ZONES> 2
<NUMBER OF NODES> 4
<FIRST THRU NODE> 3
<NUMBER OF LINKS> 4
<END OF METADATA>
~ init_node term_node free_flow_time ;
1 3 1.5 ;
3 2 2 ;
2 4 0.25 ;
4 1 1 ;
"""


@pytest.fixture(autouse=True)
def _usual_allocator():
    """A race makes its process keep freed memory, which later tests should not inherit."""
    yield
    memory.release()


def test_a_race_refuses_answers_that_differ():
    with pytest.raises(ValueError, match="answers differ"):
        timing.race(lambda: np.ones(2), lambda: np.arange(2.0), drop_in.same, seconds=0)


def test_a_speed_up_is_their_time_over_ours(monkeypatch):
    """Each side returns the seconds that it pretends to have taken."""
    monkeypatch.setattr(timing, "_timed", lambda call: call())
    monkeypatch.setattr(timing, "in_rounds", lambda sides, *_, **__: [{0: s()} for s in sides])
    taken, lead = timing.race(lambda: 2.0, lambda: 6.0, lambda *_: True, seconds=0)
    assert (taken, lead.value) == pytest.approx((2, 3))


def test_drop_in(monkeypatch, capsys):
    started = []
    monkeypatch.setattr(drop_in.subprocess, "run", lambda command, **_: started.append(command))
    monkeypatch.setattr(sys, "argv", ["drop_in", "--only", "grid of 49: wiener_index"])
    drop_in.main()
    assert [command[-1] for command in started] == ["compile"]
    assert capsys.readouterr().out.count("networkx, grid of 49: wiener_index") >= 2

    cases = chain(drop_in.scipy_cases(), drop_in.networkx_cases(None))
    small = [case for case in cases if "grid of 49" in case.name or "dense of 100" in case.name]
    drop_in.race_cases(small, seconds=0)
    assert capsys.readouterr().out.count(" ms, ") == len(small) > 40


def test_parts(tmp_path, monkeypatch, capsys):
    pytest.importorskip("navis_fastcore")
    from benchmarks import parts

    (tmp_path / "Sydney_net.tntp").write_text(SYDNEY)
    (tmp_path / "Sydney_node.tntp").write_text("node x y\n1 0 0\n2 1 1\n3 0 1\n4 1 0\n")
    monkeypatch.setattr(sys, "argv", ["parts", str(tmp_path), "--vertices=600", "--seconds=0"])
    parts.main()
    lines = capsys.readouterr().out.splitlines()
    titles = [line.partition(":")[0] for line in lines if not line.startswith(" ")]
    assert titles[2].endswith("a row of 600")
    assert titles[:2] + titles[3:] == ["Sydney's zones", "one source of 600", "300 x 300 of 600"]


@pytest.mark.parametrize(("lead", "slower"), [(0.5, 3), (1.0, 0)])
def test_own_methods_counts_the_graphs_on_which_solve_is_behind(monkeypatch, capsys, lead, slower):
    """The races are run, but their outcome is pretended."""

    def race(*arguments):
        return timing.race(*arguments[:3], seconds=0)[0], Estimate(lead, lead, lead)

    monkeypatch.setattr(own_methods, "race", race)
    monkeypatch.setattr(own_methods, "CLOSE", np.inf)
    monkeypatch.setattr(sys, "argv", ["own_methods", "--graphs=3", "--sizes=40"])
    own_methods.main()
    *lines, summary, _ = capsys.readouterr().out.splitlines()
    assert len(lines) == slower
    assert summary.startswith(f"On {slower} of 3 graphs")


@pytest.mark.parametrize("name", ["small", "first_call"])
def test_an_experiment(tmp_path, name):
    """Every block is planned, and the first is run on one small graph."""
    path = str(ROOT / "benchmarks" / f"{name}.toml")
    make_plan(load_experiment(path))
    tiny = {"sizes": 12, "graphs": 1, "budget": 0, "also": []}
    with open_run(make_plan(load_experiment(path, tiny)), tmp_path) as run:
        run.execute(lambda _: None)
    assert load_results(tmp_path)["status"].value_counts().to_dict() == {"ok": 3}


@pytest.mark.parametrize("name", ["ablation", "memory"])
def test_a_built_in_experiment_that_has_code_of_its_own(tmp_path, name):
    """That code imports the algorithms' private parts, so a move can break it."""
    first = load_experiment(name).experiment.algorithms[0]
    tiny = {"sizes": 12, "densities": "2N", "graphs": 1, "budget": 0, "files": [], "also": []}
    plan = make_plan(load_experiment(name, tiny | {"algorithms": first}))
    with open_run(plan, tmp_path) as run:
        run.execute(lambda _: None)
    assert load_results(tmp_path)["status"].tolist() == ["ok"]


def test_the_stand_ins_in_cpp_give_the_right_answers(tmp_path):
    folder = shutil.copytree(ROOT / "benchmarks" / "builds", tmp_path / "builds")
    build = ["c++", "-O0", "-o", "methods-O0", "methods.cpp"]
    if (
        not shutil.which("c++")
        or b"boost/" in subprocess.run(build, cwd=folder, capture_output=True).stderr[:200]
    ):
        pytest.skip("they need a compiler and Boost's headers")
    shutil.copy(folder / "methods-O0", folder / "methods-O2")
    tiny = {"sizes": 30, "densities": "3N", "graphs": 1, "budget": 0}
    with open_run(
        make_plan(load_experiment(str(folder / "builds.toml"), tiny)), tmp_path / "out"
    ) as run:
        run.execute(lambda _: None)
    assert set(load_results(tmp_path / "out")["status"]) == {"ok"}


def test_the_native_rivals_give_the_right_answers(tmp_path):
    folder = shutil.copytree(ROOT / "benchmarks" / "native", tmp_path / "native")
    if not shutil.which("sh") or subprocess.run(["sh", folder / "build.sh"]).returncode:
        pytest.skip("they need x86-64, a compiler with OpenMP, and Boost's headers")
    tiny = {"sizes": 70, "densities": "4N", "weights": "integer", "graphs": 1, "budget": 0}
    for name in ("dense", "roads"):
        path = str(folder / f"{name}.toml")
        listed = tomllib.loads((folder / f"{name}.toml").read_text())["algorithms"]
        native = [one for one in listed if ".so:" in one["use"]]
        keys = tiny | {"files": [], "algorithms": native, "baseline": native[0]["name"]}
        with open_run(make_plan(load_experiment(path, keys)), tmp_path / name) as run:
            run.execute(lambda _: None)
        assert load_results(tmp_path / name)["status"].tolist() == ["ok"] * len(native)
