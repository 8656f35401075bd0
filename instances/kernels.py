"""How hot loops are compiled. Python calls a `@kernel`; a kernel calls `@step`s.

A kernel is compiled for its annotated types alone, off the solving clock, and is cached on disk. A step may not
allocate or return an array, which frees it from reference counting. Called from Python, it is a plain function.
"""

import hashlib
import inspect
import sys
import threading
from collections.abc import Callable, Iterator
from functools import cache, update_wrapper
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Annotated, Any, Generic, ParamSpec, TypeVar, get_args, get_origin, get_type_hints

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from .status import compiling

P = ParamSpec("P")
R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])

_PACKAGE = __name__.partition(".")[0]
_steps: set[object] = set()
_lock = threading.Lock()


def _jitable(function: F, **options: bool) -> F:
    _steps.add(function)
    register_jitable(error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    return function


def step(function: F) -> F:
    return _jitable(function, _nrt=False)


def inline(function: F) -> F:
    """A step so short that passing its arguments would cost more than its work."""
    return _jitable(function, _nrt=False, forceinline=True)


def allocating_step(function: F) -> F:
    """A step that may make arrays. Only a kernel or another such step can call it."""
    return _jitable(function, _nrt=True)


class kernel(Generic[P, R]):
    """A compiled function that releases the interpreter lock."""

    def __init__(self, function: Callable[P, R]) -> None:
        update_wrapper(self, function)
        self.function: Any = function
        self._compiled: Callable[P, R] | None = None

    def __call__(self, *arguments: P.args, **keywords: P.kwargs) -> R:
        return (self._compiled or self.compile())(*arguments, **keywords)

    def compile(self) -> Callable[P, R]:
        with _lock, event.install_listener("numba:compile", _Announcer()):
            if self._compiled is None:
                hints = get_type_hints(self.function, include_extras=True)
                types = tuple(_numba_type(hints[name]) for name in inspect.signature(self.function).parameters)
                compiler = numba.njit([types], cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
                try:
                    self._compiled = compiler(self._stamped())
                finally:
                    compiling.clear()
            return self._compiled

    def _stamped(self) -> FunctionType:
        """Numba's cache watches only a kernel's own file. It files by name, so the name gets the rest's digest."""
        source = self.function
        copy = FunctionType(source.__code__, source.__globals__, source.__name__, source.__defaults__)
        copy.__qualname__ = f"{source.__qualname__}_{_digest(source.__module__)}"
        return copy


class _Announcer(event.Listener):
    def on_start(self, _: object) -> None:
        compiling.set()

    def on_end(self, _: object) -> None:
        pass


def compile_kernels(module: str) -> None:
    """Compile, or load from the cache, each kernel of `module` and of the modules whose names it imports."""
    for reached in _reached(module, lambda _: True):
        for value in list(vars(reached).values()):
            if isinstance(value, kernel):
                value.compile()


def _reached(name: str, follow: Callable[[object], bool]) -> Iterator[ModuleType]:
    seen, waiting = {name}, [name]
    while waiting:
        yield (module := sys.modules[waiting.pop()])
        for value in list(vars(module).values()):
            home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
            if isinstance(home, str) and home.startswith(f"{_PACKAGE}.") and home not in seen and follow(value):
                seen.add(home)
                waiting.append(home)


@cache
def _digest(module: str) -> str:
    def is_compiled_in(value: object) -> bool:
        return (isinstance(value, FunctionType) and value in _steps) or _is_named_tuple(value)

    files = sorted(reached.__file__ or "" for reached in _reached(module, is_compiled_in))
    sources = b"".join(Path(file).read_bytes() for file in files)
    return hashlib.sha256(sources + repr(numba.config.BOUNDSCHECK).encode()).hexdigest()[:10]


def _is_named_tuple(value: object) -> bool:
    return isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields")


def _numba_type(hint: Any) -> Any:
    if get_origin(hint) is Annotated:
        array, dimensions = get_args(hint)
        element = get_args(array)[-1]
        return numba.types.Array(numba.from_dtype(np.dtype((get_args(element) or [element])[0])), dimensions, "C")
    if _is_named_tuple(hint):
        members = get_type_hints(hint, include_extras=True).values()
        return numba.types.BaseTuple.from_types([_numba_type(member) for member in members], hint)
    return {int: numba.int64, float: numba.float64, bool: numba.boolean}[hint]


@inline
def copy_into(target: Any, source: Any) -> None:
    """`target[:] = source` for one dimension. That form allocates, and takes seconds to compile."""
    for index in range(len(source)):
        target[index] = source[index]
