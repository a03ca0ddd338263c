"""All that we use of numba beyond its public interface.

Importing this module fails if numba has moved any of it. `compiled` then falls back on plain
`njit`, whose kernels give the same answers.
"""

import gc
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numba
from numba.core import sigutils, types
from numba.core.caching import Cache, FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.cpu import CPUContext, CPUTargetOptions
from numba.core.dispatcher import Dispatcher
from numba.core.event import Listener, register
from numba.core.pythonapi import EnvironmentManager, PythonAPI

from fwbench.runtime.progress import announce_compilation
from fwbench.runtime.signals import admit_signals, signals_held

# These are needed only later, when it would be too late to fall back.
_ALSO_NEEDED = (
    CPUContext.get_executable,
    CPUContext.get_python_api,
    CPUTargetOptions._nrt,
    CPUTargetOptions.forceinline,
    CPUTargetOptions.no_cfunc_wrapper,
    CPUTargetOptions.no_cpython_wrapper,
    Dispatcher._numba_type_,
    Dispatcher.get_call_template,
    EnvironmentManager.add_const,
    EnvironmentManager.read_const,
    JITCodeLibrary._finalize_final_module,
    JITCodeLibrary._optimize_final_module,
    JITCodeLibrary._optimize_functions,
)


def kernel(function: Callable[..., Any], allocates: bool, **options: Any) -> Any:
    """`njit`, safe against signals and a damaged cache, and without needless reference counts."""
    # Left unset, forceinline is inherited, and a kernel's speed depends on who called it first.
    options |= {"_nrt": allocates, "no_cfunc_wrapper": True, "forceinline": False}
    dispatcher = numba.njit(pipeline_class=_KernelCompiler, **options)(function)
    dispatcher.compile = signals_held()(_collecting_no_garbage()(dispatcher.compile))
    # Where no folder is writable, each process compiles for itself.
    with suppress(RuntimeError, OSError):
        dispatcher._cache = _OptionalCache(function)
    return dispatcher


def inlined(function: Any, allocates: bool, **options: Any) -> Any:
    """Make `function` part of any kernel that calls it. Called from Python, it stays Python."""
    options |= {"_nrt": allocates, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
    dispatcher = numba.njit(pipeline_class=_InlineCompiler, forceinline=True, **options)(function)
    template, annotations = dispatcher.get_call_template, function.__annotations__.values()

    def with_plain_integers(given: Any, keywords: Any) -> Any:
        # Each other width or constant would compile it again. Inlining removes the conversions.
        widened = [
            types.int64 if annotation is int and isinstance(kind, types.Integer) else kind
            for kind, annotation in zip(given, annotations, strict=False)
        ]
        return template(widened, keywords)

    dispatcher.get_call_template = with_plain_integers
    function.dispatcher, function._numba_type_ = dispatcher, dispatcher._numba_type_
    return function


def watch_compiler(started: Callable[[], None], ended: Callable[[], None]) -> None:
    """Report whenever numba compiles or loads any function, ours or not. Reports may nest."""

    class Watch(Listener):
        def on_start(self, _: Any) -> None:
            started()

        def on_end(self, _: Any) -> None:
            ended()

    register("numba:compiler_lock", Watch())


def disable_cache(applies_to: Callable[[Path], bool]) -> None:
    """From now on, ``cache=True`` does nothing in the source files that `applies_to` accepts."""
    begin = Cache.__init__

    def begin_disabled(cache: Any, function: Any, *arguments: Any, **keywords: Any) -> None:
        begin(cache, function, *arguments, **keywords)
        if applies_to(Path(inspect.getfile(function))):
            cache.disable()

    Cache.__init__ = begin_disabled


@contextmanager
def _collecting_no_garbage() -> Iterator[None]:
    """The compiler makes many objects and frees few, so collecting only costs time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


class _OurCompiler(Compiler):
    """Its context and library are this compilation's own: other users of numba are not affected."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        # Between two functions, so that Ctrl-C need not wait for all that a large one calls.
        admit_signals()
        announce_compilation()
        super().__init__(*arguments, **keywords)
        with suppress(AttributeError):
            context = self.state.targetctx
            library = context.codegen().create_library("fwbench")
            library.enable_object_caching()
            self.adapt(context, library)
            self.state.library = library

    def adapt(self, context: Any, library: Any) -> None:
        """Change this compilation's context and library before they are used."""
        raise NotImplementedError


class _KernelCompiler(_OurCompiler):
    def adapt(self, context: Any, library: Any) -> None:
        context.get_python_api = partial(_SignalSafeAPI, context)
        # The entire module is optimised at the end, so its functions need not be before.
        layout = library._codegen._data_layout
        library._optimize_functions = lambda module: setattr(module, "data_layout", layout)


class _InlineCompiler(_OurCompiler):
    def adapt(self, context: Any, library: Any) -> None:
        # It needs no machine code of its own. numba wants a new built-in method to stand for it.
        context.get_executable = lambda *_: object().__dir__
        library._optimize_final_module = lambda: None
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)


class _OptionalCache(FunctionCache):
    """A cache whose damage, or a full disk, costs a compilation and nothing else."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:
            # Saving reads the index first, so a damaged one has to go.
            with suppress(OSError):
                self.flush()
            return None
        # After a failed or concurrent save, the index can point at another signature's code.
        wanted = tuple(sigutils.normalize_signature(signature)[0])
        return found if found is not None and tuple(found.signature.args) == wanted else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


class _SignalSafeAPI(PythonAPI):
    """Hands a kernel's results to Python without running any Python code.

    To wrap an array or a named tuple, numba calls a Python function that unpickles its class, and
    uses the outcome unchecked. A signal that came during the kernel has its handler run inside that
    function, and if the handler raises, the interpreter crashes. Here the classes are constants of
    the compiled function, so handlers run only once the result is complete.
    """

    def from_native_return(self, typ: Any, value: Any, constants: Any) -> Any:
        return _Boxer(self, constants).from_native_return(typ, value, constants)


class _Boxer(PythonAPI):
    """Turns native values into Python objects, with their classes taken from `constants`."""

    def __init__(self, api: PythonAPI, constants: Any) -> None:
        super().__init__(api.context, api.builder)
        self._constants = constants

    def serialize_object(self, constant: Any) -> Any:
        return self._constants.read_const(self._constants.add_const(constant))

    def unserialize(self, borrowed: Any) -> Any:
        self.incref(borrowed)
        return borrowed

    def from_native_value(self, typ: Any, value: Any, env_manager: Any = None) -> Any:
        if not isinstance(typ, types.BaseNamedTuple):
            return super().from_native_value(typ, value, env_manager)
        # A named tuple's own constructor is Python code too.
        plain = super().from_native_value(types.Tuple(typ.types), value, env_manager)
        new, kind = map(self.serialize_object, (tuple.__new__, typ.instance_class))
        named = self.call_function_objargs(new, [kind, plain])
        self.decref(plain)
        return named
