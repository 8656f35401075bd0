"""Writing instances and results."""

from pathlib import Path

from ..model import Instance
from ..result import Result
from .json_files import instance_to_json, json_text
from .output import write_text
from .table_writing import instance_csv, schedule_csv

DATA_SUFFIXES = (".json", ".csv")


def write_data(item: Instance | Result, path: Path) -> tuple[str, ...]:
    """Return notes on what the file could not hold."""
    if path.suffix.lower() == ".csv":
        text, notes = instance_csv(item) if isinstance(item, Instance) else schedule_csv(item)
    else:
        text, notes = json_text(instance_to_json(item) if isinstance(item, Instance) else item.to_dict()), []
    write_text(path, text)
    return tuple(notes)
