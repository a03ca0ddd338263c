"""A user's program, in any language. Every call starts it anew, without a shell."""

import os
import subprocess
import tempfile
import threading
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from fwbench.algorithms.algorithm import Algorithm, Call, Matrix
from fwbench.errors import InputError
from fwbench.graphs.graph import Graph
from fwbench.harness.code import protocol
from fwbench.harness.code.code import Account, Code
from fwbench.harness.system import ending, was_killed
from fwbench.resources import format_bytes

# It names a folder that is removed with the worker, however that ends.
SCRATCH_VARIABLE = "FWBENCH_SCRATCH"

# Output counts as endless beyond this much, and this much more for each distance.
_CHATTER_BYTES, _BYTES_PER_DISTANCE = 2**25, 64
_WATCH_SECONDS = 0.05


class _Files(NamedTuple):
    """Output goes to files. A pipe would put the speed of our reading on the program's clock."""

    graph: Path
    distances: Path
    stdout: Path
    stderr: Path


class _Ended(NamedTuple):
    files: _Files
    n: int
    exit_code: int


@dataclass(frozen=True)
class Program(Code):
    IS_PROCESS = True

    # With its options filled in.
    command: tuple[str, ...]
    # Where it runs.
    folder: Path
    # The program itself, or the script that an installed one runs.
    own: Path
    is_raw: bool
    # The user's own. A worker's would give another Python our libraries.
    python_path: str

    @property
    def worker_key(self) -> object:
        return self.own, self.folder

    def enter(self) -> Path:
        return self.own

    def load(self, options: dict[str, Any]) -> Algorithm:
        scratch = Path(tempfile.mkdtemp(dir=os.environ[SCRATCH_VARIABLE]))
        names = "graph.gr", "distances", "stdout", "stderr"
        files = _Files(*(scratch / name for name in names))
        graph_file = protocol.GraphFile(files.graph)

        def prepare(graph: Graph, threads: int) -> Call:
            graph_file.hold(graph)
            for output in files[1:]:
                output.unlink(missing_ok=True)
            return self._call(files, graph.n, threads)

        return Algorithm(prepare, self._distances)

    def account(self, answer: _Ended) -> Account:
        return protocol.read_account(answer.files.stderr)

    def _names(self, placeholder: str) -> bool:
        return any(f"{{{placeholder}}}" in argument for argument in self.command)

    def _call(self, files: _Files, n: int, threads: int) -> Call:
        """All that can be is done before the clock starts."""
        values = {"graph": files.graph, "distances": files.distances, "threads": threads}
        arguments = [protocol.filled(argument, values) for argument in self.command]
        variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        if self.python_path:
            variables["PYTHONPATH"] = self.python_path
        held = ExitStack()
        streams = {
            "stdin": Path(os.devnull if self._names("graph") else files.graph).open("rb"),  # noqa: SIM115
            "stdout": files.stdout.open("wb"),
            "stderr": files.stderr.open("wb"),
        }
        opened: dict[str, Any] = {name: held.enter_context(file) for name, file in streams.items()}
        started: list[subprocess.Popen[bytes]] = []
        ended = threading.Event()
        held.callback(ended.set)

        def stop_if_endless() -> None:
            while not ended.wait(_WATCH_SECONDS):
                if started and _is_endless(files, n):
                    started[0].kill()

        threading.Thread(target=stop_if_endless, daemon=True).start()

        def call() -> _Ended:
            with held:
                try:
                    process = subprocess.Popen(arguments, cwd=self.folder, env=variables, **opened)
                except OSError as error:
                    raise _not_started(self.command[0], self.folder, error) from None
                started.append(process)
                return _Ended(files, n, process.wait())

        return call

    def _distances(self, ended: _Ended) -> Matrix:
        files, n, code = ended
        if _is_endless(files, n):
            most = format_bytes(_most_bytes(n))
            raise InputError(f"its output seems endless, and was cut off after {most}")
        if was_killed(code):
            raise MemoryError("the program was killed, as when memory runs out")
        if code:
            how, said = ending(code), protocol.last_words(files.stderr)
            raise InputError(f"the program {how}: {said}" if said else f"the program {how}")
        answer = files.distances if self._names("distances") else files.stdout
        if not answer.is_file():
            raise InputError("the program wrote no file at {distances}")
        return (protocol.read_raw if self.is_raw else protocol.read_text)(answer, n)


def _most_bytes(n: int) -> int:
    return _CHATTER_BYTES + _BYTES_PER_DISTANCE * n * n


def _is_endless(files: _Files, n: int) -> bool:
    written = 0
    for output in files[1:]:
        with suppress(OSError):
            written += output.stat().st_size
    return written > _most_bytes(n)


def _not_started(program: str, folder: Path, error: OSError) -> InputError:
    if not isinstance(error, FileNotFoundError):
        return InputError(f"the program {program} cannot be started: {error.strerror}")
    if (folder / program).is_file():
        return InputError(f"the interpreter that {program} names is missing")
    return InputError(f"there is no program {program}", advice="build or install it")
