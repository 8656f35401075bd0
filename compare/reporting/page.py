"""report.html: one file, which needs no network."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import jinja2

from ...instances.errors import counted
from ..scoring.analysis import Analysis
from ..scoring.scores import Scores
from .schedules import Shown
from .table import Table
from .tables import failed_runs


class Section(NamedTuple):
    title: str
    table: Table | None = None
    svg: str = ""
    caption: str = ""


def page(analysis: Analysis, finding: Sequence[str], sections: Sequence[Section], schedules: Sequence[Shown]) -> str:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True)
    scores = analysis.scores
    return environment.get_template("page.html").render(
        title=scores.about.get("title", ""),
        alarms=scores.alarms,
        finding=finding,
        sections=sections,
        failures=failed_runs(scores),
        failure_count=sum(row.failed for row in analysis.summaries),
        schedules=schedules,
        scheduled=sum(best.holder is not None for best in scores.bests.values()),
        setting=_setting(scores) if scores.runs else "",
    )


def _setting(scores: Scores) -> str:
    """What a paper's section on its experiments has to state."""
    runs = scores.runs
    limits, threads = _span(run.time_limit for run in runs), _span(run.threads for run in runs)
    hosts = sorted({run.host for run in runs if run.host})
    versions = ", ".join(f"{name} {' and '.join(sorted(seen))}" for name, seen in scores.versions.items())
    return (
        f"{counted(len(runs), 'run')} on {counted(len(scores.cases), 'instance')}, with "
        f"{counted(len({run.seed for run in runs}), 'seed')}. Time limit: {limits} s. Threads: {threads}. "
        f"Hosts: {', '.join(hosts) if len(hosts) <= 5 else len(hosts)}. Versions: {versions}. "
        "A gap is (value − bound) / max(|value|, |bound|). Every schedule was checked outside the method's process."
    )


def _span(numbers: Iterable[float]) -> str:
    distinct = sorted(set(numbers))
    return f"{distinct[0]:g}" if len(distinct) == 1 else f"{distinct[0]:g} to {distinct[-1]:g}"
