"""The arguments of every command that reads an instance."""

from __future__ import annotations

import csv
import re
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..instances.decimals import whole
from ..instances.errors import located
from ..instances.objectives import OBJECTIVES
from .terminal import note

if TYPE_CHECKING:
    from ..instances.model import Instance

_PANEL = "Reading the instance"
# Spelt out, because importing the readers would slow --help.
FORMATS = ("json", "table", "fjsp", "dag-fjsp", "jobshop", "openshop", "unrelated", "stg", "orlib-wt", "wfcommons")

File = Annotated[str, typer.Argument(metavar="FILE", help="An instance, or example:NAME.", show_default=False)]
Format = Annotated[
    str | None, typer.Option("--format", help=f"If it is not detected: {', '.join(FORMATS)}.", rich_help_panel=_PANEL)
]
Machines = Annotated[
    str | None, typer.Option(help="A count, or names with commas between them.", rich_help_panel=_PANEL)
]
Objective = Annotated[str | None, typer.Option(help=f"One of {', '.join(OBJECTIVES)}.", rich_help_panel=_PANEL)]
Down = Annotated[
    Path | None, typer.Option(help="Downtime to add: a table of machine, from, to.", rich_help_panel=_PANEL)
]
Index = Annotated[
    int | None, typer.Option(help="Which instance or sheet, from 1, of a file with several.", rich_help_panel=_PANEL)
]


def read_instance(
    file: str, format: str | None, machines: str | None, objective: str | None, down: Path | None, index: int | None
) -> Instance:
    from ..instances.formats import read

    instance = read(file, format, machines=machines_from(machines), objective=objective, down=down, index=index)
    note(*instance.notes)
    return instance


def machines_from(text: str | None) -> int | list[str] | None:
    """A count, or names as in a row of CSV. A comma at the end marks a single name that looks like a count."""
    if text is None:
        return None
    if re.fullmatch(r"[-+]?\d+(\.\d*)?", text := text.strip()):
        with located("--machines"):
            return whole(Decimal(text), "the number of machines", 1)
    cells = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))
    return [name for cell in cells if (name := cell.strip())]
