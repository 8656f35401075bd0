"""Each method over all its runs."""

import math
from dataclasses import dataclass
from statistics import fmean, median

from ..records import FAILURES
from .runs import RunScore
from .scores import Scores, per_instance
from .significance import interval


@dataclass(frozen=True)
class Summary:
    """The attributes are the columns of summary.csv."""

    method: str
    is_reference: bool
    instances: int
    runs: int
    failed: int  # those without a schedule too
    mean_gap: float | None
    mean_gap_low: float | None
    mean_gap_high: float | None
    worst_gap: float | None
    mean_gap_to_best: float
    mean_gap_to_best_low: float | None
    mean_gap_to_best_high: float | None
    optima: int
    best_found: int
    share_proved: float
    primal_integral: float
    share_on_target: float
    time_to_target: float | None
    seconds: float


def summarise(scores: Scores) -> list[Summary]:
    """The best method first."""
    summaries = [_summary(method, runs) for method, runs in scores.by_method.items()]
    has_bounds = scores.has_bounds
    return sorted(
        summaries, key=lambda row: (row.mean_gap if has_bounds else row.mean_gap_to_best, row.primal_integral)
    )


def has_failed(run: RunScore) -> bool:
    return run.status in FAILURES or run.value is None


def _summary(method: str, runs: list[RunScore]) -> Summary:
    def means(attribute: str) -> list[float]:
        return list(per_instance(runs, attribute).values())

    gaps = means("counted_gap") if all(run.counted_gap is not None for run in runs) else []
    to_best = means("counted_gap_to_best")
    times = [math.inf if run.time_to_target is None else run.time_to_target for run in runs]
    (low, high), (to_best_low, to_best_high) = interval(gaps), interval(to_best)
    return Summary(
        method=method,
        is_reference=runs[0].is_reference,
        instances=len(to_best),
        runs=len(runs),
        failed=sum(map(has_failed, runs)),
        mean_gap=fmean(gaps) if gaps else None,
        mean_gap_low=low,
        mean_gap_high=high,
        worst_gap=max(run.counted_gap or 0.0 for run in runs) if gaps else None,
        mean_gap_to_best=fmean(to_best),
        mean_gap_to_best_low=to_best_low,
        mean_gap_to_best_high=to_best_high,
        optima=sum(run.is_optimum for run in runs),
        best_found=sum(run.is_best for run in runs),
        share_proved=fmean(run.status == "optimal" for run in runs),
        primal_integral=fmean(means("primal_integral")),
        share_on_target=fmean(time < math.inf for time in times),
        time_to_target=None if median(times) == math.inf else median(times),
        seconds=fmean(means("seconds")),
    )
