"""The manual's examples work, page after page in one folder, as a reader would try them."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from docs.refresh import PAGES
from fwbench.harness.planning.experiment_file import built_in_experiments
from fwbench.report.figures.chart import Chart
from tests.support import ROOT

BLOCK = re.compile(r"(?:as `([\w.]+)`[^`\n]*(?:`[\w.]+`)?:\n\n)?```(\S*)\n(.*?)```", re.DOTALL)

# Shown, and not for running: output, a paper's source, an image's recipe, and docstrings' examples,
# which run as doctests.
SHOWN = {"text", "latex", "dockerfile", "pycon"}

# These install, serve, publish or wait for a cluster. test_cluster.py runs such a cluster,
# test_regressions.py the asv suite, and test_benchmarks.py the scripts in benchmarks/.
NOT_RUN = re.compile(
    r"python3? -m (venv|http|benchmarks)|python tasks\.py |\. \.venv"
    r"|(pip|git|asv|dask|jupyter) |.*--scheduler"
)
STUDIES = "|".join(name for name in built_in_experiments() if name != "example")
LONG = re.compile(rf"python -m fwbench (reproduce|run ({STUDIES}|benchmarks/\S+)\b)")


def commands_in(language, text):
    lines = text.replace("\\\n", " ").splitlines()
    if language == "console":
        lines = [line[2:] for line in lines if line.startswith("$ ")]
    return [command for line in lines if (command := re.sub(r"\s+# .*", "", line))]


def as_tested(command):
    """A study of many minutes is only planned, and make only says what it would do."""
    if command.startswith("make "):
        return f"{command} --dry-run --directory '{ROOT}'"
    return f"{command} --dry-run" if LONG.match(command) else command


def test_the_examples_are_those_that_the_manual_shows():
    shown = {
        file: text for page in PAGES for file, _, text in BLOCK.findall(page.read_text("utf-8"))
    }
    examples = [path for path in ROOT.glob("examples/*/*.*") if path.is_file()]
    assert len(examples) >= 4
    for path in examples:
        assert shown[path.name] == path.read_text("utf-8")


def test_every_example(tmp_path, cli, monkeypatch):
    # Starting fwbench and saving its pictures would take most of the time, and other tests do both.
    monkeypatch.setattr(Chart, "files", lambda *_: dict.fromkeys(("png", "pdf", "svg"), b""))
    shutil.copytree(ROOT / "experiments", tmp_path / "experiments")
    shutil.copytree(ROOT / "benchmarks", tmp_path / "benchmarks")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run(command, page):
        if command.startswith("python -m fwbench ") and not re.search("[|<>*]", command):
            done = cli(*shlex.split(command)[3:])
            assert done.returncode == 0, f"{page.name}: {command}\n{done.stderr}"
            return
        done = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path,
            env=os.environ | {"PATH": path, "MPLBACKEND": "agg"},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, f"{page.name}: {command}\n{done.stderr}"

    for page in sorted(PAGES, key=lambda page: page.name != "tutorial.md"):
        script = ""
        for file, language, text in BLOCK.findall(page.read_text("utf-8")):
            if file:
                (tmp_path / file).write_text(text, "utf-8")
            elif language == "python":
                script += text
            elif language not in SHOWN:
                assert language in ("sh", "console"), f"{page.name}: nothing runs {text}"
                for command in commands_in(language, text):
                    if command.startswith(("cc ", "c++ ")) and not shutil.which(command.split()[0]):
                        break
                    if not NOT_RUN.match(command):
                        run(as_tested(command), page)
        if script:
            (tmp_path / "page.py").write_text(script, "utf-8")
            run("python page.py", page)
    assert (tmp_path / "times.png").exists()
    assert (tmp_path / "results" / "mine-all" / "report.html").exists()
