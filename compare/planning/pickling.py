"""How a function that was given as an object reaches a fresh process."""

import inspect
import pickle
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import cloudpickle

from ...instances.errors import InputError
from .fingerprints import is_users

_registry_lock = threading.Lock()


def pickled(function: Callable[..., object], settings: Mapping[str, Any]) -> bytes:
    """By value if possible: importing the user's module may be impossible elsewhere, or may start the study again."""
    module = inspect.getmodule(function.func if isinstance(function, partial) else function)
    if module is not None and is_users(module):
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
