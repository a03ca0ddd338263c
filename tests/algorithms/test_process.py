"""Signals, damaged caches and switched-off compilation, none of which may break a process."""

import ast
import signal
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numba
import numpy as np
import pytest

from fwbench.algorithms.paper.vertex_lists import VertexLists, empty_lists
from fwbench.runtime import compiled
from fwbench.runtime.signals import admit_signals, signals_held
from tests.support import ON_POSIX, ROOT, environment


def python(script, *arguments, **variables):
    outcome = subprocess.run(
        [sys.executable, "-c", script, *map(str, arguments)],
        env=environment(**variables),
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


def test_returning_from_a_kernel_runs_no_python_where_a_handler_could_raise():
    room, called = np.ones(3, np.int64), []
    empty_lists(room)
    sys.setprofile(lambda frame, event, _: event == "call" and called.append(frame.f_code.co_name))
    try:
        lists = empty_lists(room)
    finally:
        sys.setprofile(None)
    # Up to Python 3.11, numba itself tells the profiler of the kernel.
    assert called in ([], ["empty_lists"])
    assert type(lists) is VertexLists
    assert lists.start.tolist() == [0, 1, 2, 3]


STORM = """
import signal, sys, fwbench
from fwbench.graphs.generate import generate
def time_is_up(*_):
    raise getattr(__builtins__, sys.argv[1])
signal.signal(signal.SIGALRM, time_is_up)
graph = generate("random", 400, "(N/2).N", "float", 0, 0)
for method in ("fast", "improved-fw"):
    expected = fwbench.solve(graph, method).distances
    for delay in range(1, 60):
        try:
            signal.setitimer(signal.ITIMER_REAL, delay / 10_000)
            while True:
                fwbench.solve(graph, method)
        except (TimeoutError, KeyboardInterrupt):
            pass
    assert (fwbench.solve(graph, method).distances == expected).all()
"""


@ON_POSIX
@pytest.mark.parametrize("exception", ["TimeoutError", "KeyboardInterrupt"])
def test_a_handler_that_raises_at_any_moment_gives_its_exception(exception):
    python(STORM, exception)


FIRST_SOLVE = """
import signal, fwbench
solve, graph = fwbench.solve, fwbench.Graph.from_edges(3, [(0, 1, 1), (1, 2, 2)])
signal.signal(signal.SIGALRM, signal.default_int_handler)
interrupts = 0
while True:
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.01 * 1.5**interrupts)
        distances = solve(graph, "fw").distances
        signal.setitimer(signal.ITIMER_REAL, 0)
        break
    except KeyboardInterrupt:
        interrupts += 1
assert interrupts and distances[0, 2] == 3
"""


@ON_POSIX
def test_a_first_solve_can_be_interrupted_and_repeated(tmp_path):
    python(FIRST_SOLVE, NUMBA_CACHE_DIR=str(tmp_path))


@pytest.mark.parametrize("admitted", [False, True])
def test_a_held_signal_arrives_at_a_safe_point(admitted):
    steps = []

    def time_is_up(*_):
        raise TimeoutError

    @signals_held()
    def delicate():
        signal.raise_signal(signal.SIGINT)
        steps.append("held")
        if admitted:
            admit_signals()
        steps.append("finished")

    before = signal.signal(signal.SIGINT, time_is_up)
    try:
        with pytest.raises(TimeoutError):
            delicate()
    finally:
        assert signal.signal(signal.SIGINT, before) is time_is_up
    assert steps == (["held"] if admitted else ["held", "finished"])


ONE_KERNEL = """
import numpy as np
from fwbench.algorithms.routines.negative import _all_ordinary as kernel
assert not kernel(np.array([1.0, -1.0]))
print(len(kernel.stats.cache_hits), end="")
"""


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_emptied_cache_file_is_written_again(suffix, tmp_path):
    def hits():
        return python(ONE_KERNEL, NUMBA_CACHE_DIR=str(tmp_path))

    hits()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(b"")
    assert [hits(), hits()] == ["0", "1"]


@ON_POSIX
def test_a_cache_that_cannot_be_written(tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))"
    python(limit + ONE_KERNEL, NUMBA_CACHE_DIR=str(tmp_path), PYTHONDONTWRITEBYTECODE="1")
    assert not list(tmp_path.rglob("*.nbc"))


NUMBA_MOVED = """
import sys, numba, numpy as np
from scipy.sparse.csgraph import shortest_path
numba.njit(lambda: 0)()
exec(sys.argv[1])
import fwbench
from fwbench.runtime import compiled
from fwbench.graphs.generate import generate
assert compiled.internals is None
for method, n in eval(sys.argv[2]):
    graph = generate("random", n, "4N", "integer", 0, 0)
    assert (fwbench.solve(graph, method).distances == shortest_path(graph.to_sparse())).all()
"""


@pytest.mark.parametrize(
    ("move", "solves"),
    [
        ("sys.modules['numba.core.caching'] = None", [("fast", 20), ("fast", 600), ("tree", 20)]),
        ("del numba.core.codegen.CPUCodeLibrary._optimize_functions", []),
    ],
)
def test_where_numba_has_moved_an_internal_plain_kernels_solve(move, solves, tmp_path):
    python(NUMBA_MOVED, move, solves, NUMBA_CACHE_DIR=str(tmp_path))


def names_within_numba(path):
    """Each X that a file reaches as ``numba.X``, by an import or as an attribute."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            dotted = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            dotted = [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Attribute):
            dotted = [ast.unparse(node)]
        else:
            continue
        yield from (name.split(".")[1] for name in dotted if name.startswith("numba."))


def test_one_module_uses_numbas_internals():
    public = {*numba.__all__, "config", "extending", "types"}
    files = (ROOT / "fwbench").rglob("*.py")
    assert [file.name for file in files if set(names_within_numba(file)) - public] == [
        "internals.py"
    ]


FAULTHANDLER = """
import faulthandler, signal, sys
from fwbench.runtime.signals import signals_held
signal.signal(signal.SIGUSR1, lambda *_: print("Python's handler"))
faulthandler.register(signal.SIGUSR1, sys.stdout, chain=True)
with signals_held():
    signal.raise_signal(signal.SIGUSR1)
signal.raise_signal(signal.SIGUSR1)
"""


@ON_POSIX
def test_holding_signals_keeps_faulthandlers_handler():
    printed = python(FAULTHANDLER)
    assert printed.count("most recent call first") == printed.count("Python's handler") == 2


WITHOUT_COMPILING = """
import fwbench
from fwbench.algorithms.registry import METHODS
for name, method in METHODS.items():
    if not method.requires:
        last = -1 if method.negative_weights else 1
        graph = fwbench.Graph.from_edges(4, [(0, 1, 2), (1, 0, 2), (1, 2, last), (2, 3, 0.5)])
        try:
            assert fwbench.solve(graph, name).distances[0].tolist() == [0, 2, 2 + last, 2.5 + last]
        except fwbench.InputError as error:
            assert "NUMBA_DISABLE_JIT" in str(error)
            print(name)
"""


def test_without_compilation_what_can_run_runs():
    assert python(WITHOUT_COMPILING, NUMBA_DISABLE_JIT="1").split() == ["blocked-fw", "fast"]


AFTER_MAIN = """
# scipy 1.18 cannot be imported once the main thread has ended.
import scipy, threading, fwbench
from fwbench.graphs.generate import generate
def later():
    threading.main_thread().join()
    print(fwbench.solve(generate("grid", 1600, "4N", "unit", 0, 0), threads=2).distances.max())
threading.Thread(target=later).start()
"""


def test_in_a_thread_that_outlives_the_main_one():
    assert python(AFTER_MAIN) == "78.0\n"


FORK_WHILE_COMPILING = """
import faulthandler, os, threading, fwbench
from fwbench.runtime.progress import on_compile
graph, compiling = fwbench.Graph.from_edges(3, [(0, 1, 2), (1, 2, 1)]), threading.Event()
def first_solve():
    with on_compile(compiling.set):
        fwbench.solve(graph)
threading.Thread(target=first_solve).start()
compiling.wait()
if (child := os.fork()) == 0:
    faulthandler.dump_traceback_later(60, exit=True)
    os._exit(int(fwbench.solve(graph).distances[0, 2]))
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""


@ON_POSIX
def test_a_child_that_is_forked_while_another_thread_compiles_answers(tmp_path):
    assert python(FORK_WHILE_COMPILING, NUMBA_CACHE_DIR=str(tmp_path)) == "3\n"


def test_an_edit_to_an_imported_number_changes_a_kernels_cache_key(tmp_path, monkeypatch):
    name = "fwbench.algorithms.routines.numbers"
    before = compiled._source_digest(name)
    home = sys.modules["fwbench.algorithms.algorithm"]
    edited = tmp_path / "algorithm.py"
    edited.write_text(Path(home.__file__).read_text().replace("2**30 - 1", "2**29 - 1"))
    monkeypatch.setattr(home, "__file__", str(edited))
    monkeypatch.setattr(compiled, "_source_digest", compiled._source_digest.__wrapped__)
    assert compiled._source_digest(name) != before


_CHAIN_OF_CALLS = """
from fwbench.runtime import compiled
@compiled.kernel
def callee(x):
    return x + 1
@compiled.inlined
def between(x: int) -> int:
    return callee(x)
@compiled.kernel
def caller(x):
    return between(x)
"""


def test_a_kernel_is_not_forced_inline_by_the_first_function_to_call_it(tmp_path, monkeypatch):
    (tmp_path / "chain_of_calls.py").write_text(_CHAIN_OF_CALLS)
    monkeypatch.syspath_prepend(tmp_path)
    chain = import_module("chain_of_calls")
    assert chain.caller(1) == 2
    assert "alwaysinline" not in chain.callee.inspect_llvm(chain.callee.signatures[0])
