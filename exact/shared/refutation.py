"""Raising a bound by refuting targets just over it. The lower a target, the less it leaves open to search."""

import math
from collections.abc import Callable
from typing import Any

from ...instances.run import Run
from ..engines.cp_sat import CpProblem, solve_cp

_AT_ONCE = 0.05  # seconds


def refute_upwards(within: Callable[[int], CpProblem | None], run: Run, **settings: Any) -> None:
    """`within(target)` holds an optimal schedule if any costs no more, or is None if plainly none does.

    The run must have a schedule and a bound. A target that is met ends with an optimal schedule.
    """
    stride, last_took = max((run.upper - run.lower) / 8, 1), 0.0
    while run.go_on():
        target, step = min(run.lower + round(stride), run.upper) - 1, run.fork()
        if (problem := within(target)) is not None:
            solve_cp(problem._replace(cutoff=target), step, **settings)
        elif not run.offer_bound(target + 1):
            return
        stride, last_took = max(stride * _growth(last_took, step.seconds_used), 1), step.seconds_used


def _growth(last_took: float, took: float) -> float:
    """The time of a refutation grows exponentially with its target. The next should take about twice as long."""
    slowdown = max(took, _AT_ONCE) / max(last_took, _AT_ONCE)
    return max(math.log(2) / math.log(max(slowdown, 1.6)), 0.4)
