"""What differs on Windows, macOS, ARM and shared clusters. Mocks play them where they can."""

import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import psutil
import pytest

from fwbench import InputError
from fwbench.algorithms.fast.vectors import number_types
from fwbench.files import digest_of
from fwbench.harness import measured_code, system
from fwbench.harness.running.race import _publishable
from fwbench.harness.running.variables import worker_variables
from fwbench.harness.worker import stopwatch
from fwbench.papers.loading import contents_of
from fwbench.report.findings import findings
from fwbench.stored.calls import CallRecord, as_columns
from fwbench.stored.results import read_records, read_results
from fwbench.stored.store import Store
from tests.harness.experiments import run
from tests.support import DATA, ON_POSIX, ROOT, WINDOWS, assert_refused, fwbench, wait_until

GAUGES = "cpu_seconds", "waited_seconds", "steal_seconds", "faults", "switches"
RUSAGE_FIELDS = "utime", "stime", "minflt", "majflt", "nvcsw", "nivcsw"


def deny(*_, **__):
    raise psutil.AccessDenied


def test_a_race_where_other_users_processes_are_hidden(tmp_path, monkeypatch):
    monkeypatch.setattr(psutil.Process, "children", deny)
    assert set(run(tmp_path, algorithms="fw", budget=0)[0]["status"]) == {"ok"}
    if Path(f"/proc/self/task/{os.getpid()}/children").exists():
        with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as child:
            assert child.pid in [found.pid for found in system.descendants(psutil.Process())]


def test_a_childs_memory_counts_where_only_root_may_see_it_all():
    child = SimpleNamespace(memory_full_info=deny, memory_info=lambda: SimpleNamespace(rss=7))
    assert system.own_bytes(child) == 7


@ON_POSIX
@pytest.mark.parametrize("is_linux", [False, True])
def test_no_counted_sleep_shows_a_lost_core_on_linux_alone(monkeypatch, is_linux):
    idle = SimpleNamespace(**{f"ru_{name}": 0 for name in RUSAGE_FIELDS})
    monkeypatch.setattr(system, "LINUX", is_linux)
    monkeypatch.setattr("resource.getrusage", lambda _: idle)
    monkeypatch.setattr(system, "waits", lambda _: {})
    monkeypatch.setattr(stopwatch, "_steal", dict)
    assert stopwatch.Stopwatch().time(lambda: time.sleep(0.01))[0].disturbed == is_linux


def test_a_gauge_that_the_system_lacks_is_stored_as_missing_and_named_once(tmp_path, monkeypatch):
    monkeypatch.setattr(system, "LINUX", False)
    monkeypatch.setattr(system, "WINDOWS", True)
    monkeypatch.setattr(system, "SHORTEST_FOR_CPU_TIME", 10)
    call = stopwatch.Stopwatch().time(list)[0]
    assert call == CallRecord(call.seconds)
    columns = as_columns({0: call}, [])
    assert not columns.keys() & set(GAUGES)

    record, trials = read_records(DATA / "results-v4")
    with Store(tmp_path) as store:
        store.begin(record, [])
        for trial in trials:
            store.add(trial.model_copy(update=dict.fromkeys(GAUGES, ()) | {"others_share": 0.0}))
    said = " ".join(findings(contents_of(read_results(tmp_path))))
    assert said.count("processor time, waits for a core, steal time, page faults, context") == 1
    assert "calls lost" not in said


def test_peak_memory_where_the_systems_record_cannot_be_reset():
    script = """
import numpy as np
from fwbench.harness.worker import memory
memory.reset_peak = lambda: None
for megabytes in (120, 40):
    peak = memory.Peak()
    np.ones(megabytes * 10**6, np.uint8)
    print(peak.finish() / 10**6)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT)
    assert list(map(float, printed.split())) == pytest.approx([120, 40], abs=5)


@pytest.mark.parametrize(
    "path",
    [
        r"C:\Users\Jane O'Doe\my code\mine.py",
        r"C:\\Users\\jane\\mine.py",
        "d:/work/mine.py",
        r"\\server\jane\mine.py",
        "/home/jane/mine.py",
        "/Users/Jane Doe/code/mine.py",
    ],
)
def test_no_systems_folders_are_stored(path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: Path("/Users/Jane Doe"))
    assert _publishable(f"no file '{path}' (1/2)") == "no file 'mine.py' (1/2)"


def test_native_contenders_have_the_systems_own_suffixes(tmp_path):
    program, library = ("apsp.exe", "apsp.dll") if WINDOWS else ("apsp", "apsp.so")
    for name, flags in {program: [], library: ["-shared", "-fPIC"]}.items():
        if built := os.getenv("FWBENCH_TEST_BUILDS"):
            shutil.copy(Path(built, name), tmp_path)
        elif compiler := shutil.which("cc") or shutil.which("gcc"):
            subprocess.run([compiler, *flags, "-o", tmp_path / name, DATA / "apsp.c"], check=True)
        else:
            pytest.skip("there is no C compiler")
    entries = f"""algorithms = [
        "{library}:apsp",
        {{ command = ["./apsp"], name = "program" }},
        {{ command = ["./apsp", "crash"], name = "crashing" }},
    ]"""
    trials = run(tmp_path, entries, graphs=1)[0].set_index("algorithm")
    assert trials["status"].to_dict() == {
        f"{library}:apsp": "ok",
        "program": "ok",
        "crashing": "error",
    }
    assert "the program crashed" in trials.loc["crashing", "detail"]
    assert trials.loc["program", "pivots"] == 12
    assert {path.name for path in tmp_path.glob("out/as-run/apsp*")} == {program, library}
    with pytest.raises(InputError, match="did you mean 'apsp'"):
        run(tmp_path, algorithms=f"{library}:aspp", out="misspelt")


def test_a_worker_does_not_run_between_its_calls(tmp_path):
    ticking = "import time\nwhile True: print(flush=True); time.sleep(0.01)"
    family = system.Family(["-c", ticking], dict(os.environ), str(tmp_path / "scratch"))
    ticks = []
    threading.Thread(target=lambda: ticks.extend(family.leader.stdout), daemon=True).start()
    try:
        for _ in range(2):
            wait_until(lambda before=len(ticks): len(ticks) > before + 2)  # noqa: B008
            family.suspend()
            time.sleep(0.3)
            before = len(ticks)
            time.sleep(0.2)
            assert len(ticks) == before
            family.resume()
    finally:
        family.kill()


def test_piped_output_keeps_every_letter_and_windows_gets_its_wildcards(tmp_path):
    (tmp_path / "towns.csv").write_text("from,to,km\nŁódź,東京,1\n", "utf-8")
    done = fwbench("solve", "t*.csv" if WINDOWS else "towns.csv", cwd=tmp_path)
    assert "Łódź" in done.stdout
    assert "東京" in done.stdout


def test_a_result_that_is_open_elsewhere_is_refused_before_solving(cli, monkeypatch):
    Path("g.csv").write_text("a,b,1\n")
    if not WINDOWS:
        monkeypatch.setattr(Path, "replace", Mock(side_effect=PermissionError))
    with Path("d.csv").open("w"):
        outcome = cli("solve", "g.csv", "--out", "d.csv")
    assert_refused(outcome, "d.csv", "close it in any program")
    assert outcome.stderr.count("\n") == 1


def test_cores_keep_their_numbers_when_some_are_offline(tmp_path, monkeypatch):
    (tmp_path / "online").write_text("0-1,4,6-7\n")
    monkeypatch.setattr(system, "ONLINE_CORES", tmp_path / "online")
    monkeypatch.setattr(system, "_online_cores", system._online_cores.__wrapped__)
    monkeypatch.setattr(psutil, "cpu_times", lambda percpu: list("abcde"))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {4, 7}, raising=False)
    assert system.core_times() == {4: "c", 7: "e"}


def test_apple_silicon(monkeypatch):
    monkeypatch.setattr(number_types, "config", SimpleNamespace(CPU_FEATURES="", ENABLE_AVX=1))
    monkeypatch.setattr(number_types, "platform", SimpleNamespace(machine=lambda: "arm64"))
    assert number_types._vector_unit() == (16, 32)
    assert worker_variables(3, {})["VECLIB_MAXIMUM_THREADS"] == "3"


def test_line_ends_change_the_digest_of_no_text():
    source = b'def f():\n    return """a\n    b"""\n'
    windows = source.replace(b"\n", b"\r\n")
    assert measured_code.bare_code(windows) == measured_code.bare_code(source)
    assert digest_of(windows) == digest_of(source)
    assert digest_of(b"\0" + windows) != digest_of(b"\0" + source)


def test_every_python_gives_our_code_the_same_digest():
    homes = [*map(Path, os.get_exec_path()), *Path.home().glob(".pyenv/versions/*/bin")]
    script = f"import runpy; print(runpy.run_path({measured_code.__file__!r})['code_digest']())"
    digests = {}
    for python in (path for home in homes for path in home.glob("python3.1[1-9]")):
        if python.name not in digests:
            done = subprocess.run([python, "-I", "-c", script], capture_output=True, text=True)
            digests |= {python.name: done.stdout.strip()} if done.stdout else {}
    if not digests.keys() - {f"python3.{sys.version_info.minor}"}:
        pytest.skip("there is no other version of Python")
    assert set(digests.values()) == {measured_code.code_digest()}
