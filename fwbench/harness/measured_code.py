"""The part of fwbench that a stored time depends on. Trials are mixed only if it is unchanged."""

import ast
import hashlib
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]

# What runs on the clock, and the worker's code that sets the conditions of a call. A user's
# function may hand its dense or sparse input to `solve`, so converting those counts too.
MEASURED_CODE = (
    "algorithms",
    "graphs/canonical.py",
    "graphs/compress.py",
    "graphs/graph.py",
    "graphs/labels.py",
    "harness/code",
    "harness/system.py",
    "harness/worker/measure.py",
    "harness/worker/memory.py",
    "harness/worker/stopwatch.py",
    "reading/assemble.py",
    "reading/convert.py",
    "reading/markers.py",
    "reading/options.py",
    "resources.py",
    "runtime",
    "solver/answer.py",
    "solver/entries.py",
    "solver/feedback.py",
    "solver/query.py",
    "solver/result.py",
    "solver/solve.py",
    "solver/through.py",
)
_DEFINITIONS = (ast.Module, ast.ClassDef, ast.FunctionDef)


def code_digest() -> str:
    digest = hashlib.sha256()
    for file in measured_files():
        digest.update(bare_code(file.read_bytes()).encode())
    return digest.hexdigest()[:12]


def measured_files() -> list[Path]:
    """The source files that the digest covers."""
    files = []
    for name in MEASURED_CODE:
        path = _PACKAGE / name
        files += sorted(path.rglob("*.py"), key=Path.as_posix) if path.is_dir() else [path]
    return files


def bare_code(source: bytes) -> str:
    """The syntax tree as text, without comments, docstrings and layout, which change no time."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, _DEFINITIONS) and ast.get_docstring(node):
            del node.body[0]
    return _as_text(tree)


def _as_text(node: object) -> str:
    """The same in every version of Python, which `ast.dump` is not.

    Later versions add fields that are empty in our code, and empty pieces to f-strings.
    """
    if isinstance(node, list):
        return f"[{','.join(map(_as_text, node))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    if isinstance(node, ast.JoinedStr):
        node.values = [part for part in node.values if getattr(part, "value", None) != ""]
    fields = ((name, value) for name, value in ast.iter_fields(node) if value not in (None, []))
    return (
        f"{type(node).__name__}({','.join(f'{name}={_as_text(value)}' for name, value in fields)})"
    )
