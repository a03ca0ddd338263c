import sys
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# These need a POSIX shell, its tools or its signals. harness/test_other_systems.py races programs
# and libraries on Windows.
if sys.platform == "win32":
    collect_ignore = [
        "cli/test_earlier_folders.py",
        "harness/test_afternoon.py",
        "harness/test_cluster.py",
        "harness/test_plug_ins.py",
        "harness/test_programs.py",
        "test_benchmarks.py",
        "test_manual.py",
        "test_regressions.py",
    ]


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """The command line in this process, in an empty folder: much quicker than a new process."""
    from fwbench.cli.main import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["fwbench", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(returncode=ended.value.code or 0, stdout=out, stderr=err)

    return run
