from pathlib import Path
from typing import Annotated

import typer

from .reading import Down, File, Format, Index, Machines, Objective, read_instance
from .terminal import note


def convert(
    file: File,
    out: Annotated[Path, typer.Option(help="The instance as .json or .csv, or its MIP as .lp or .mps.")],
    start: Annotated[Path | None, typer.Option(help="A result to write beside the MIP, as a .mst start.")] = None,
    format: Format = None,
    machines: Machines = None,
    objective: Objective = None,
    down: Down = None,
    index: Index = None,
) -> None:
    """Write an instance in another format, or as a model for your own MIP solver."""
    from ..hybrid.export import INSTANCE_SUFFIXES, write
    from ..instances.formats import read_result
    from ..instances.formats.output import require_writable

    require_writable(out, INSTANCE_SUFFIXES, inputs=[Path(file), *filter(None, [down, start])])
    instance = read_instance(file, format, machines, objective, down, index)
    note(*write(instance, out, start=start and read_result(start, instance)))
