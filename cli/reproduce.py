from pathlib import Path
from typing import Annotated

import typer

from .studies import Memory, Scheduler, Seeds, Threads, Workers, progress_bar, reported_if_interrupted, show_report


def reproduce(
    paper: Annotated[
        str,
        typer.Argument(
            metavar="PAPER",
            help="tupia, caramia-giordani, sevaux-sorensen, selt-zitouni or jozefowska.",
            show_default=False,
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the runs and the report go.", show_default=False)],
    full: Annotated[bool, typer.Option("--full", help="The paper's whole grid and limits: hours or days.")] = False,
    time_limit: Annotated[float | None, typer.Option(help="The most seconds that any run may have.")] = None,
    seeds: Seeds = None,
    threads: Threads = None,
    memory: Memory = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Redo a paper's experiments in about five minutes, with its figures beside ours and the true gap."""
    from ..compare import papers

    flags = {"seeds": seeds, "threads": threads, "memory": memory, "workers": workers, "scheduler": scheduler}
    keys = {key: value for key, value in flags.items() if value is not None}
    studies = papers.studies_of(paper, full, time_limit, **keys)
    with reported_if_interrupted(out):
        analysis = papers.reproduce(studies, out, progress_bar)
    show_report(analysis, out)
