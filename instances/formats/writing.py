"""Writing instances and results."""

from pathlib import Path

from ..model import Instance
from ..result import Result
from .json_files import instance_to_json, json_text
from .output import write_text

DATA_SUFFIXES = (".json",)


def write_data(item: Instance | Result, path: Path) -> tuple[str, ...]:
    """Return notes on what the file could not hold."""
    write_text(path, json_text(instance_to_json(item) if isinstance(item, Instance) else item.to_dict()))
    return ()
