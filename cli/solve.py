import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from .reading import Down, File, Format, Index, Machines, Objective, read_instance
from .terminal import complain, note, say

CHART_SUFFIXES = (".html", ".svg", ".png", ".pdf")


def solve(
    file: File,
    method: Annotated[str, typer.Option(help="A method or chain, such as grasp:alpha=0.2+cp-sat.")] = "hybrid",
    time_limit: Annotated[float | None, typer.Option(help="In seconds.", show_default="10")] = None,
    iterations: Annotated[int | None, typer.Option(help="A heuristic's budget. Lifts the default time limit.")] = None,
    seed: Annotated[int, typer.Option(help="The random seed.")] = 0,
    threads: Annotated[int | None, typer.Option(help="How many to use.", show_default="all cores")] = None,
    gap: Annotated[float, typer.Option(help="Stop once this gap is proved: 0.01 is 1%.")] = 0,
    start: Annotated[Path | None, typer.Option(help="A result or schedule to start from.")] = None,
    out: Annotated[Path | None, typer.Option(help="Write the result (.json) or the schedule (.csv).")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result alone, as JSON.")] = False,
    gantt: Annotated[Path | None, typer.Option(help="Draw the schedule: .html, .svg, .png or .pdf.")] = None,
    format: Format = None,
    machines: Machines = None,
    objective: Objective = None,
    down: Down = None,
    index: Index = None,
) -> None:
    """Find a schedule, a bound and the gap between them."""
    from ..hybrid.solving import Interrupted, MethodError, Solving
    from ..instances.errors import InputError
    from ..instances.formats.json_files import json_text
    from ..instances.formats.output import require_writable
    from ..instances.formats.writing import DATA_SUFFIXES, write_data
    from .live import LiveLine
    from .summary import summary

    for path, suffixes in ((out, DATA_SUFFIXES), (gantt, CHART_SUFFIXES)):
        if path:
            require_writable(path, suffixes, inputs=[Path(file), *filter(None, [down, start])])
    instance = read_instance(file, format, machines, objective, down, index)
    status = 0
    try:
        with LiveLine() as line, redirect_stdout(sys.stderr):  # a user's heuristic may print
            line.solving = Solving(instance, method, time_limit, seed, threads, start, gap, iterations)
            result = line.solving.finish()
    except Interrupted as interruption:
        result, status = interruption.result, 130
        complain("interrupted: this is the best so far")
    except MethodError as failure:
        result, status = failure.result, 1
        complain(f"error: {failure}")

    unwritten = None
    try:  # the file first, in case the reader of our output has gone
        note(*write_data(result, out) if out else ())
    except InputError as error:
        unwritten = error
    if as_json or unwritten:
        print(json_text(result.to_dict(), ascii_only=True), end="")
    else:
        say(summary(instance, result, with_schedule=out is None))
    if unwritten:
        raise unwritten
    if gantt and result.schedule is not None:
        from ..instances.gantt import save_gantt

        save_gantt(instance, result, gantt)
    raise typer.Exit(status or int(result.schedule is None))
