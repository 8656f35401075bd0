"""Reading instances and results from files."""

import dataclasses
import os
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError, located, require, unknown
from ..examples import PREFIX, example_path
from ..model import Instance
from ..result import Result
from .fjsp import read_fjsp
from .json_files import instance_from_json, parse_json, result_from_json
from .solution import SOLUTION_SUFFIXES, schedule_from_solution
from .text import read_text

FORMATS = ("json", "fjsp")


def read(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    machines: int | Sequence[str] | None = None,
    objective: str | None = None,
    down: str | os.PathLike[str] | None = None,
    index: int | None = None,
) -> Instance:
    """Read an instance, or `example:NAME`. The other arguments supply or replace what the file says."""
    name = os.fspath(path)
    file = example_path(name.removeprefix(PREFIX)) if name.startswith(PREFIX) else Path(name)
    if format is not None and format not in FORMATS:
        raise unknown("format", format, FORMATS)
    with located(name):
        require(down is None and index in (None, 1), "this format takes neither --down nor --index")
        text = read_text(file)
        is_json = format == "json" if format else text.lstrip().startswith("{") or file.suffix == ".json"
        instance = instance_from_json(parse_json(text)) if is_json else read_fjsp(text)
        return dataclasses.replace(
            instance,
            name=instance.name or file.stem,
            machines=machines or instance.machines,  # type: ignore[arg-type]
            objective=objective or instance.objective,
        )


def read_result(path: str | os.PathLike[str], instance: Instance | None = None) -> Result:
    """Read a result. Only its schedule must be there. A MIP solver's .sol or .mst file needs the `instance`."""
    with located(os.fspath(path)):
        text = read_text(Path(path))
        if Path(path).suffix.lower() not in SOLUTION_SUFFIXES:
            return result_from_json(parse_json(text))
        if instance is None:
            raise InputError("a solver's solution can only be read together with its instance")
        return Result(schedule=schedule_from_solution(text, instance))
