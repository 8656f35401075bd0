"""Annealing whose move is an exact re-split of two windows.

A tick that is left idle before a stop costs far more than a poor balance between machines, so moves of one or two
jobs mostly fail. A re-split keeps the windows full while it changes many. The search cools in rounds of growing
length, each from the best schedule known. Long windows need little heat and short ones much, so after a fruitless
round the next starts from another of three temperatures, from `warm` to `hot`.
"""

import math
from dataclasses import dataclass
from functools import partial
from itertools import cycle

import numpy as np

from ...instances.errors import require
from ...instances.kernels import inline, kernel
from ...instances.run import Run
from ...instances.structures.downtime import Downtime
from ..shared.annealing import cooled
from ..shared.random import Random, below, seeded
from .assignment import BEST_COST, Assignment, assignment_of
from .near import near
from .packing import packed
from .resplit import Split, new_split, resplit


@dataclass(frozen=True)
class Parameters:
    """Temperatures are in mean weights × durations. `size` is the most jobs in a re-split."""

    hot: float = 20.0
    warm: float = 0.05
    cold: float = 0.0005
    size: int = 20

    def __post_init__(self) -> None:
        require(0 < self.cold <= self.warm <= self.hot < math.inf, "temperatures must satisfy 0 < cold <= warm <= hot")
        require(2 <= self.size <= 1000, "size must be from 2 to 1000")


def search(problem: Downtime, parameters: Parameters, run: Run) -> None:
    run.offer(problem.plan(packed(problem)))
    run.offer(problem.plan(problem.assignment(run.incumbent)))
    if problem.job_count and problem.window_count > 1:
        run.in_parallel(partial(_search_alone, problem, parameters))


def _search_alone(problem: Downtime, parameters: Parameters, run: Run) -> None:
    heats = cycle(np.geomspace(parameters.warm, parameters.hot, 3) * problem.unit)
    hot, cold = next(heats), parameters.cold * problem.unit
    random, split, done, length = seeded(run.seed), new_split(parameters.size), 0, 10 * problem.job_count
    state = assignment_of(problem, run.incumbent)
    first_cost = state.costs[BEST_COST]
    for count in run.slices():
        while count:
            if done == length:
                hot = hot if state.costs[BEST_COST] < first_cost else next(heats)
                state, done = assignment_of(problem, run.incumbent), 0
                first_cost, length = state.costs[BEST_COST], length * (2 if run.progress < 0.2 else 1)
            part, known = min(count, length - done), state.costs[BEST_COST]
            anneal(state, split, random, hot, cold, done, done + part, length)
            done, count = done + part, count - part
            if state.costs[BEST_COST] < known:
                run.offer(problem.plan(state.best_window))


@inline
def _partner(assignment: Assignment, job: int, random: Random) -> int:
    """Mostly the window of a job of like ratio; else one that opens about when the job's does, and may be empty."""
    if below(random, 4):
        return assignment.window[near(random, job, len(assignment.window))]
    return near(random, assignment.window[job], len(assignment.start))


@kernel
def anneal(
    assignment: Assignment, split: Split, random: Random, hot: float, cold: float, first: int, last: int, length: int
) -> None:
    """Do the moves from `first` to `last` of a round of `length`."""
    for number in range(first, last):
        job = below(random, len(assignment.window))
        partner = _partner(assignment, job, random)
        if partner != assignment.window[job]:
            resplit(assignment, job, partner, split, cooled(hot, cold, number / length), random)
