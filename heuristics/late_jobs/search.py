"""Annealing on sequences that may overrun their due dates, at a penalty that is steered to keep finding schedules.

The search cools in rounds of growing length, each from the best schedule known. An iteration is a sweep of 100 moves.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ...instances.arrays import Floats, Ints, ints
from ...instances.errors import require
from ...instances.kernels import kernel, step
from ...instances.parameters import NoParameters
from ...instances.plan import LEFT_OUT
from ...instances.run import Run
from ...instances.structures.late_jobs import PRICES, LateJobs, Placement, Windows
from ..shared.annealing import allowance, cooled
from ..shared.random import Random, seeded
from .greedy import greedy
from .moves import LATE_WEIGHT, OVERRUN, Walk, try_move
from .sequences import record, sequences_of, time_gaps

_SWEEP = 100
_FIRST_SHARE, _LAST_SHARE = 0.005, 0.1  # of the sweeps that should end without overrun, as a round goes by
_STEERING = 0.3
_LEANINGS = (3.0, 1.0, 3.0, 0.0)  # how far prices tilt the weights, round by round
PENALTY, LEAST_PENALTY, MOST_PENALTY = range(3)


@dataclass(frozen=True)
class Parameters:
    """The temperature at the start and at the end of a round, in mean weights."""

    hot: float = 0.15
    cold: float = 0.015

    def __post_init__(self) -> None:
        require(0 < self.cold <= self.hot < 1e6, "hot and cold must satisfy 0 < cold <= hot < 1e6")


class State(NamedTuple):
    walk: Walk
    best: Placement
    least_late: Ints  # the late weight of `best`, alone
    penalties: Floats  # the PENALTY for a unit of overrun, and its limits


def search(view: LateJobs, parameters: Parameters, run: Run) -> None:
    if run.incumbent is None:
        greedy(view, NoParameters(), run)
    if view.count:
        run.in_parallel(partial(_search_alone, view, parameters))


def _search_alone(view: LateJobs, parameters: Parameters, run: Run) -> None:
    mean_weight = float(view.windows.weight.mean())
    hot, cold = parameters.hot * mean_weight, parameters.cold * mean_weight
    random, rounds, done, length = seeded(run.seed), 0, 0, 4 * view.count
    state = start_state(view, run, rounds, random)
    for count in run.slices():
        while count:
            if done == length:
                rounds, done, length = rounds + 1, 0, _next_length(length, run)
                state = start_state(view, run, rounds, random)
            part = min(count, length - done)
            anneal(view.windows, state, hot, cold, done, done + part, length)
            done, count = done + part, count - part
            if view.lost + int(state.least_late[0]) < run.upper:
                run.offer(view.plan(state.best))


def _next_length(length: int, run: Run) -> int:
    """Half as long again, for as long as the budget lets several rounds end."""
    return length * 3 // 2 if run.progress < 0.3 else length


def start_state(view: LateJobs, run: Run, round_number: int, random: Random) -> State:
    assert run.incumbent is not None
    placement, (_, _, duration, weight) = view.placement(run.incumbent), view.windows
    late = placement.machine == LEFT_OUT
    totals, value = ints([late.sum(), weight[late].sum(), 0]), _tilted(view, run.advice(PRICES), round_number)
    walk = Walk(sequences_of(view, placement), ints(np.argsort(~late, kind="stable")), totals, value, random)
    penalty = 2 * weight.mean() / duration.mean()
    penalties = np.array([penalty, 1e-3 * penalty, 100.0 * weight.max()])
    return State(walk, placement, ints([totals[LATE_WEIGHT]]), penalties)


def _tilted(view: LateJobs, prices: Floats | None, round_number: int) -> Floats:
    """The weights, raised for jobs that weigh more than their machine time is worth, and lowered for the others."""
    weight = view.windows.weight.astype(float)
    if prices is None:
        return weight
    most = 0.2 * weight.mean()
    return weight + _LEANINGS[round_number % len(_LEANINGS)] * np.clip(weight - prices[view.jobs], -most, most)


@step
def _sweep(windows: Windows, state: State, temperature: float) -> None:
    walk, penalty = state.walk, state.penalties[PENALTY]
    for _ in range(_SWEEP):
        try_move(windows, walk, penalty, allowance(walk.random, temperature))
        if walk.totals[OVERRUN] == 0 and walk.totals[LATE_WEIGHT] < state.least_late[0]:
            state.least_late[0] = walk.totals[LATE_WEIGHT]
            record(windows, walk.sequences, state.best)


@kernel
def anneal(windows: Windows, state: State, hot: float, cold: float, first: int, last: int, length: int) -> None:
    """Do the sweeps from `first` to `last` of a round of `length`."""
    penalties = state.penalties
    for machine in range(len(state.walk.sequences.length)):
        time_gaps(windows, state.walk.sequences, machine)
    for sweep in range(first, last):
        _sweep(windows, state, cooled(hot, cold, sweep / length))
        lacking = cooled(_FIRST_SHARE, _LAST_SHARE, sweep / length) - (state.walk.totals[OVERRUN] == 0)
        steered = penalties[PENALTY] * (1 + _STEERING * lacking)
        penalties[PENALTY] = min(max(steered, penalties[LEAST_PENALTY]), penalties[MOST_PENALTY])
