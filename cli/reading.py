"""The arguments of every command that reads an instance."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..instances.objectives import OBJECTIVES
from .terminal import note

if TYPE_CHECKING:
    from ..instances.model import Instance

_PANEL = "Reading the instance"

File = Annotated[str, typer.Argument(metavar="FILE", help="An instance, or example:NAME.", show_default=False)]
Format = Annotated[
    str | None, typer.Option("--format", help="The file's format, if it is not detected.", rich_help_panel=_PANEL)
]
Machines = Annotated[
    str | None, typer.Option(help="A count, or names with commas between them.", rich_help_panel=_PANEL)
]
Objective = Annotated[str | None, typer.Option(help=f"One of {', '.join(OBJECTIVES)}.", rich_help_panel=_PANEL)]
Down = Annotated[Path | None, typer.Option(help="A table of machine, from, to.", rich_help_panel=_PANEL)]
Index = Annotated[
    int | None, typer.Option(help="Which instance, from 1, of a file that holds several.", rich_help_panel=_PANEL)
]


def read_instance(
    file: str, format: str | None, machines: str | None, objective: str | None, down: Path | None, index: int | None
) -> Instance:
    from ..instances.formats import read

    instance = read(file, format, machines=machines_from(machines), objective=objective, down=down, index=index)
    note(*instance.notes)
    return instance


def machines_from(text: str | None) -> int | list[str] | None:
    if text is None:
        return None
    is_count = text.strip().removeprefix("-").isdecimal() and len(text) < 20
    return int(text) if is_count else [name.strip() for name in text.split(",")]
