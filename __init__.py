"""Machine scheduling from both sides: every answer is a checked schedule, a valid bound and the gap."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from .compare.study import Study as Study
    from .hybrid.export import write as write
    from .hybrid.solving import Interrupted as Interrupted
    from .hybrid.solving import MethodError as MethodError
    from .hybrid.solving import solve as solve
    from .instances.checker import Violation as Violation
    from .instances.claims import Verdict as Verdict
    from .instances.claims import check as check
    from .instances.errors import InputError as InputError
    from .instances.formats import read as read
    from .instances.formats import read_result as read_result
    from .instances.gantt import gantt as gantt
    from .instances.generators import generate as generate
    from .instances.model import Instance as Instance
    from .instances.parts import Job as Job
    from .instances.parts import Machine as Machine
    from .instances.parts import Mode as Mode
    from .instances.result import Result as Result
    from .instances.schedule import Row as Row
    from .instances.schedule import Schedule as Schedule
    from .instances.user_run import Run as Run

__version__ = "0.1.0"

_HOMES = {
    "InputError": "instances.errors",
    "Instance": "instances.model",
    "Interrupted": "hybrid.solving",
    "Job": "instances.parts",
    "Machine": "instances.parts",
    "MethodError": "hybrid.solving",
    "Mode": "instances.parts",
    "Result": "instances.result",
    "Row": "instances.schedule",
    "Run": "instances.user_run",
    "Schedule": "instances.schedule",
    "Study": "compare.study",
    "Verdict": "instances.claims",
    "Violation": "instances.checker",
    "check": "instances.claims",
    "gantt": "instances.gantt",
    "generate": "instances.generators",
    "read": "instances.formats",
    "read_result": "instances.formats",
    "solve": "hybrid.solving",
    "write": "hybrid.export",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
