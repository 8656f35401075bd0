"""Reading instances and results from files."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError, located, require, unknown
from ..examples import PREFIX, example_path
from ..model import Instance
from ..result import Result
from .json_files import draft_from_json, parse_json, result_from_json
from .options import set_machines
from .published import ORLIB_WT, READERS, read_published
from .scanner import content_lines
from .solution import SOLUTION_SUFFIXES, schedule_from_solution
from .task_graphs import is_wfcommons, read_wfcommons
from .text import read_text

FORMATS = ("json", *READERS, ORLIB_WT, "wfcommons")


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
        require(down is None, "--down cannot be read yet")
        text = read_text(file)
        if format in ("json", "wfcommons") or (
            not format and (text.lstrip().startswith("{") or file.suffix == ".json")
        ):
            data = parse_json(text)
            if format == "wfcommons" or (not format and is_wfcommons(data)):
                draft = read_wfcommons(data)
            else:
                draft = draft_from_json(data, ["jobs"] if objective else ["jobs", "objective"])
        else:
            format, draft = read_published(content_lines(text), format, file.suffix.lower(), index)
        require(format == ORLIB_WT or index in (None, 1), f"--index is {index}, but the file holds one instance")
        set_machines(draft, machines)
        goal = str(objective or draft.objective)
        return Instance(draft.machines, draft.jobs, goal, draft.name or file.stem, notes=draft.notes)


def read_result(path: str | os.PathLike[str], instance: Instance | None = None) -> Result:
    """Read a result. Only its schedule must be there. A MIP solver's .sol or .mst file needs the `instance`."""
    with located(os.fspath(path)):
        text = read_text(Path(path))
        if Path(path).suffix.lower() not in SOLUTION_SUFFIXES:
            return result_from_json(parse_json(text))
        if instance is None:
            raise InputError("a solver's solution can only be read together with its instance")
        return Result(schedule=schedule_from_solution(text, instance))
