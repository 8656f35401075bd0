"""A function that was given as an object: how it reaches a fresh process, and what makes it the same function again."""

import hashlib
import inspect
import pickle
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import cloudpickle

from ...instances.errors import InputError
from ..sources import file_digests

_LIBRARY_FOLDERS = {sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")}
_registry_lock = threading.Lock()


def pickled(function: Callable[..., object], settings: Mapping[str, Any]) -> bytes:
    """By value if possible: importing the user's module may be impossible elsewhere, or may start the study again."""
    module = inspect.getmodule(function.func if isinstance(function, partial) else function)
    if module is not None and _is_users(module):
        with _registry_lock, suppress(pickle.PicklingError, TypeError):
            cloudpickle.register_pickle_by_value(module)
            try:
                return cloudpickle.dumps((function, dict(settings)))
            finally:
                cloudpickle.unregister_pickle_by_value(module)
    try:
        return cloudpickle.dumps((function, dict(settings)))
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"cannot be sent to a process of its own: {error}; name it as file.py::function") from None


def fingerprint(value: object) -> str:
    """Of a function's code and all that it refers to. Unlike a pickle, it is the same in every process."""
    return hashlib.sha256(repr(_Describer().described(value)).encode()).hexdigest()


class _Describer:
    def __init__(self) -> None:
        self._open: set[int] = set()
        self._known: dict[int, tuple[object, object]] = {}  # holds each value, so that no other takes its id

    def described(self, value: Any) -> object:
        if isinstance(value, str | bytes | int | float | None):
            return value
        if id(value) in self._open:
            return "itself"
        if id(value) not in self._known:
            self._open.add(id(value))
            self._known[id(value)] = (value, hashlib.sha256(repr(self._parts(value)).encode()).digest())
            self._open.remove(id(value))
        return self._known[id(value)][1]

    def _parts(self, value: Any) -> object:
        if isinstance(value, list | tuple):
            return [self.described(item) for item in value]
        if isinstance(value, set | frozenset):
            return sorted(repr(self.described(item)) for item in value)
        if isinstance(value, Mapping):
            return [self.described(item) for item in value.items()]
        if isinstance(value, CodeType):
            return value.co_code, value.co_names, self.described(value.co_consts)
        if isinstance(value, ModuleType):
            return file_digests(Path(value.__file__)) if _is_users(value) and value.__file__ else value.__name__
        if isinstance(value, FunctionType | type) and not _is_users(sys.modules.get(value.__module__)):
            return value.__module__, value.__qualname__
        return self.described(_contents(value))


def _contents(value: Any) -> object:
    if isinstance(value, FunctionType):
        used = {name: value.__globals__[name] for name in _names(value.__code__) if name in value.__globals__}
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        return value.__code__, value.__defaults__, value.__kwdefaults__, cells, used
    if isinstance(value, type):
        return value.__bases__, {name: member for name, member in vars(value).items() if name != "__firstlineno__"}
    if isinstance(value, MethodType):
        return value.__func__, value.__self__
    if isinstance(value, property):
        return value.fget, value.fset
    if inspect.isfunction(wrapped := getattr(value, "__wrapped__", None)):  # compiled, cached or static
        return wrapped
    with suppress(TypeError, pickle.PicklingError):
        reduced = value.__reduce_ex__(4)
        return reduced if isinstance(reduced, str) else [list(p) if isinstance(p, Iterator) else p for p in reduced]
    return type(value).__qualname__


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _is_users(module: ModuleType | None) -> bool:
    if module is None or module.__name__ == "__main__":
        return True
    file = getattr(module, "__file__", None)
    is_ours = module.__name__.partition(".")[0] == __name__.partition(".")[0]
    if is_ours or file is None:
        return False
    return "site-packages" not in file and not any(Path(file).is_relative_to(home) for home in _LIBRARY_FOLDERS)
