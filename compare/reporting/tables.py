"""The tables of a report."""

from collections import defaultdict
from dataclasses import replace
from itertools import compress
from statistics import fmean

from ...instances.errors import counted
from ..scoring.analysis import Analysis
from ..scoring.runs import RunScore, counted_gap
from ..scoring.scores import Scores, per_instance
from ..scoring.significance import LEVEL
from ..scoring.summaries import Summary, has_failed
from .table import (
    MISSING,
    Cell,
    Table,
    least_marked,
    number,
    p_text,
    p_value,
    percent,
    percent_text,
    seconds,
    whole_percent,
)

_MOST_FAILURES = 200
_MOST_SIZES = 12


def label(row: Summary) -> str:
    return f"{row.method} (reference)" if row.is_reference and "(reference)" not in row.method else row.method


def quality_table(analysis: Analysis) -> Table:
    rows, has_bounds = analysis.summaries, analysis.scores.has_bounds
    intervals = [
        (row.mean_gap_low, row.mean_gap_high) if has_bounds else (row.mean_gap_to_best_low, row.mean_gap_to_best_high)
        for row in rows
    ]
    columns = {
        "Method": [Cell(label(row)) for row in rows],
        "Runs": [number(row.runs) for row in rows],
        "Failed": [number(row.failed) for row in rows],
        "Gap to bound": least_marked(percent(row.mean_gap) for row in rows),
        "95% interval": [_interval(low, high) for low, high in intervals],
        "Worst gap": [percent(row.worst_gap) for row in rows],
        "Gap to best": least_marked(percent(row.mean_gap_to_best) for row in rows),
        "Optima": [number(row.optima) for row in rows],
        "Best found": [number(row.best_found) for row in rows],
        "Proved": [whole_percent(row.share_proved) for row in rows],
    }
    caption = (
        "Mean gaps to the best bound and to the best value known. The distance from the optimum lies between the two. "
        f"The interval is a bootstrap over instances, for the gap to the {analysis.scores.yardstick}. "
        "Optima and best values are counted in runs; proved is the share of runs that proved their own optimum."
    )
    return Table("summary", "Quality", caption, list(columns), list(zip(*columns.values())))


def brief_table(analysis: Analysis) -> Table:
    """What fits a terminal."""
    table = quality_table(analysis)
    kept = [name not in ("95% interval", "Worst gap", "Best found") for name in table.columns]
    rows = [list(compress(row, kept)) for row in table.rows]
    return replace(table, columns=list(compress(table.columns, kept)), rows=rows)


def speed_table(analysis: Analysis) -> Table:
    rows = analysis.summaries
    columns = {
        "Method": [Cell(label(row)) for row in rows],
        "Primal integral": least_marked(percent(row.primal_integral) for row in rows),
        "On target": [whole_percent(row.share_on_target) for row in rows],
        "Time to target (s)": least_marked(seconds(row.time_to_target) for row in rows),
        "Time used (s)": [seconds(row.seconds) for row in rows],
    }
    caption = (
        "The primal integral is the gap to the best value, averaged over the time limit. The target is a gap of "
        f"{100 * analysis.scores.about['target']:g}% to the best value; its time is the median of all runs, and is "
        "missing where half of them or more never reached it."
    )
    return Table("speed", "Speed", caption, list(columns), list(zip(*columns.values())))


def tests_table(analysis: Analysis) -> Table:
    rows = [
        [
            Cell(pair.better),
            Cell(pair.worse),
            *map(number, (pair.wins, pair.ties, pair.losses)),
            percent(pair.mean_difference),
            p_value(pair.p),
            p_value(pair.holm_p)._replace(is_best=pair.is_significant),
        ]
        for pair in analysis.tests.pairs
    ]
    friedman = analysis.tests.friedman_p
    caption = (
        f"Two-sided Wilcoxon signed-rank tests on each instance's mean gap to the {analysis.scores.yardstick}. "
        f"Bold marks a difference at the {LEVEL:.0%} level, after Holm's correction"
        + ("." if friedman is None else f" and Friedman's test ({p_text(friedman)}).")
    )
    columns = ["Method", "Against", "Wins", "Ties", "Losses", "Mean lead", "p", "Holm's p"]
    return Table("tests", "Paired tests", caption, columns, rows, labels=2)


def size_groups(scores: Scores) -> dict[int, tuple[int, int]]:
    """The least and the most jobs in the group of each size. Many sizes are joined into few groups."""
    sizes = sorted({case.jobs for case in scores.cases})
    step = max(1, -(-len(sizes) // _MOST_SIZES))
    groups = [sizes[first : first + step] for first in range(0, len(sizes), step)]
    return {size: (group[0], group[-1]) for group in groups for size in group}


def gaps_by_size(scores: Scores) -> dict[str, dict[tuple[int, int], float]]:
    groups, measure = size_groups(scores), scores.measure
    group_of = {case.name: groups[case.jobs] for case in scores.cases}
    means = {}
    for method, runs in scores.by_method.items():
        gaps = defaultdict(list)
        for instance, gap in per_instance(runs, measure).items():
            gaps[group_of[instance]].append(gap)
        means[method] = {group: fmean(gaps[group]) for group in sorted(gaps)}
    return means


def size_table(analysis: Analysis) -> Table:
    means, groups = gaps_by_size(analysis.scores), sorted(set(size_groups(analysis.scores).values()))
    columns = {
        counted(most, "job") if least == most else f"{least:,}–{most:,} jobs": least_marked(
            percent(means[row.method].get((least, most))) for row in analysis.summaries
        )
        for least, most in groups
    }
    rows = list(zip([Cell(label(row)) for row in analysis.summaries], *columns.values()))
    caption = f"The mean gap to the {analysis.scores.yardstick}, by the number of jobs."
    return Table("sizes", "Gap by size", caption, ["Method", *columns], rows)


def instance_table(analysis: Analysis) -> Table:
    scores, measure = analysis.scores, analysis.scores.measure
    gaps = [per_instance(scores.by_method[row.method], measure) for row in analysis.summaries]
    rows = []
    for case in scores.cases:
        best = scores.bests[case.name]
        known = [*map(number, (case.jobs, case.machines, best.value, best.bound))]
        own = least_marked(percent(column.get(case.name)) for column in gaps)
        rows.append([Cell(case.name), *known, percent(counted_gap(best, best.value, best.bound)), *own])
    columns = ["Instance", "Jobs", "Machines", "Best value", "Best bound", "Open gap", *map(label, analysis.summaries)]
    caption = f"What is known of each instance, and each method's mean gap to its {scores.yardstick}."
    return Table("instances", "Instances", caption, columns, rows)


def failed_runs(scores: Scores) -> list[RunScore]:
    """The first few of each method and status, so that one method's many failures hide no other's."""
    seen: dict[tuple[str, str], int] = defaultdict(int)
    ranked = []
    for position, run in enumerate(filter(has_failed, scores.runs)):
        seen[run.method, run.status] += 1
        ranked.append((seen[run.method, run.status], position, run))
    chosen = [run for _, _, run in sorted(ranked, key=lambda item: item[:2])[:_MOST_FAILURES]]
    return sorted(chosen, key=lambda run: (run.method, run.status))


def _interval(low: float | None, high: float | None) -> Cell:
    if low is None or high is None:
        return MISSING
    return Cell(f"{percent_text(low).removesuffix('%')}–{percent_text(high)}", low)
