"""What the commands on studies share: their flags, the progress bar, and a report on the terminal."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .terminal import complain, counted, note, printable, say

if TYPE_CHECKING:
    from ..compare.conducting import Progress, Watcher
    from ..compare.reporting.table import Table
    from ..compare.scoring.analysis import Analysis

INTERRUPTED = 130
_PANEL = "Where to run"
_MOST_ALARMS = 20

Seeds = Annotated[int | None, typer.Option(help="How many seeds for each method and instance.", show_default="1")]
Threads = Annotated[int | None, typer.Option(help="For each run.", show_default="1", rich_help_panel=_PANEL)]
Memory = Annotated[
    float | None,
    typer.Option(metavar="GB", help="For each run.", show_default="80% of all, shared", rich_help_panel=_PANEL),
]
Workers = Annotated[int | None, typer.Option(help="How many runs at once.", show_default="1", rich_help_panel=_PANEL)]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.", rich_help_panel=_PANEL)
]
FailAbove = Annotated[
    float | None, typer.Option(metavar="GAP", help="Exit 1 if a method's mean gap is larger: 0.05 is 5%.")
]


@contextmanager
def reported_if_interrupted(out: Path) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        from ..compare.reporting.report import write_files
        from ..compare.store import STORE

        complain("interrupted: the finished runs are kept, and the same command resumes")
        if (out / STORE).is_file():
            show_report(write_files(out), out)
        raise typer.Exit(INTERRUPTED) from None


@contextmanager
def progress_bar(title: str = "") -> Iterator[Watcher]:
    from rich import progress as bars
    from rich.console import Console

    columns = [
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("gone,"),
        bars.TimeRemainingColumn(),
        bars.TextColumn("left"),
    ]
    bar = bars.Progress(
        *columns, console=Console(stderr=True), transient=True, speed_estimate_period=86_400, refresh_per_second=2
    )
    task = bar.add_task("getting ready", total=None)

    def watch(progress: Progress) -> None:
        if progress.done == progress.stored > 0:
            note(f"{progress.stored:,} of {counted(progress.runs, 'run')} are in the store already")
        text = (
            f"{title} {progress.done:,}/{progress.runs:,} runs{f', {progress.failed:,} failed' * bool(progress.failed)}"
        )
        bar.update(task, description=text.strip(), total=progress.seconds or None, completed=progress.seconds_done)

    if sys.stderr.isatty():
        with bar:
            yield watch
    else:
        yield watch


def show_report(analysis: Analysis, folder: Path) -> int:
    """Return the exit status."""
    from ..compare.reporting.finding import finding
    from ..compare.reporting.report import PAGE, paper_tables
    from ..compare.reporting.table import percent_text
    from ..compare.reporting.tables import brief_table

    for table in paper_tables(analysis):
        _show_table(table, with_caption=True)
    if analysis.summaries:
        _show_table(brief_table(analysis))
    for paragraph in finding(analysis):
        _show_paragraph(paragraph)
    _show_errors(analysis)
    say(f"The report is {folder / PAGE}")
    for alarm in analysis.scores.alarms[:_MOST_ALARMS]:
        complain(f"WARNING, CONTRADICTED BOUND: {alarm}")
    for row in analysis.above_limit:
        limit = 100 * analysis.scores.about["fail_above"]
        gap = "unknown, for want of a bound" if row.mean_gap is None else percent_text(row.mean_gap)
        complain(f"failed: the mean gap of {row.method} is {gap}; the limit is {limit:g}%")
    return 1 if analysis.above_limit else 0


def _show_table(table: Table, with_caption: bool = False) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table as RichTable
    from rich.text import Text

    shown = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, lines in enumerate(table.headers):
        is_text = position < table.labels
        header = Text(printable("\n".join(lines)))
        shown.add_column(header, justify="left" if is_text else "right", no_wrap=not is_text, overflow="fold")
    for row in table.rows:
        shown.add_row(*(Text(printable(cell.text), "bold" if cell.is_best else "") for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 1000)
    if with_caption:
        _show_paragraph(f"{table.title}. {table.caption}")
    console.print(shown, "")


def _show_paragraph(text: str) -> None:
    import shutil
    import textwrap

    width = min(shutil.get_terminal_size().columns, 100)
    say(textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False) + "\n")


def _show_errors(analysis: Analysis) -> None:
    """The first of each method's, so that a mistake can be mended without opening the report."""
    for method, runs in analysis.scores.by_method.items():
        if run := next((run for run in runs if run.error), None):
            lines = [line[:200] for line in run.error.splitlines()[:5]]
            complain("\n    ".join([f"{method} on {run.instance}: {run.status}", *lines]) + "\n")
