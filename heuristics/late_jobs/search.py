"""Annealing on sequences that may overrun their due dates, at a penalty that is steered to keep finding schedules.

The search works in rounds of growing length, each from the best schedule known. A round cools each span of time in
turn, since a long schedule would seldom be free of overrun everywhere at once. An iteration is a sweep of 100 moves.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import cycle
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
from .spans import Draft, Part, cut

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


class Stage(NamedTuple):
    """The cooling of one span."""

    draft: Draft
    part: Part
    state: State
    length: int  # in sweeps


def search(view: LateJobs, parameters: Parameters, run: Run) -> None:
    if run.incumbent is None:
        greedy(view, NoParameters(), run)
    if view.count:
        run.in_parallel(partial(_search_alone, view, parameters))


def _search_alone(view: LateJobs, parameters: Parameters, run: Run) -> None:
    mean_weight = float(view.windows.weight.mean())
    hot, cold = parameters.hot * mean_weight, parameters.cold * mean_weight
    stages = _stages(view, run)
    stage, done = next(stages), 0
    for count in run.slices():
        while count:
            if done == stage.length:
                stage, done = next(stages), 0
            sweeps = min(count, stage.length - done)
            anneal(stage.part.view.windows, stage.state, hot, cold, done, done + sweeps, stage.length)
            done, count = done + sweeps, count - sweeps
            stage.draft.adopt(stage.part, stage.state.best)
        if stage.part.view.count == view.count:  # a schedule of many spans is too dear to check so often
            _offer(stage.draft, run)
    _offer(stage.draft, run)


def _stages(view: LateJobs, run: Run) -> Iterator[Stage]:
    """Each round is half as long again as the last, for as long as the budget lets several end."""
    random, offsets, sweeps_per_job = seeded(run.seed), np.random.default_rng(run.seed), 4
    for leaning in cycle(_LEANINGS):
        assert run.incumbent is not None
        draft = Draft(view, run.incumbent)
        for span in cut(view, offsets.random()):
            part = draft.part(*span)
            if not part.pinned.all():
                state = start_state(part, run.advice(PRICES), leaning, random)
                yield Stage(draft, part, state, sweeps_per_job * part.view.count)
        _offer(draft, run)
        if run.progress < 0.3:
            sweeps_per_job += sweeps_per_job // 2


def _offer(draft: Draft, run: Run) -> None:
    if draft.cost < run.upper:
        run.offer(draft.plan())


def start_state(part: Part, prices: Floats | None, leaning: float, random: Random) -> State:
    """With `prices`, the search favours the jobs that weigh more than their machine time is worth."""
    view, placement, _, pinned = part
    late, weight = placement.machine == LEFT_OUT, view.windows.weight
    typical, value = weight[~pinned].mean(), weight.astype(float)
    if prices is not None:
        value += leaning * np.clip(weight - prices[view.jobs], -0.2 * typical, 0.2 * typical)
    totals = ints([late.sum(), weight[late].sum(), 0])
    walk = Walk(sequences_of(view, placement), ints(np.argsort(~late, kind="stable")), totals, value, random)
    penalty = 2 * typical / view.windows.duration.mean()
    penalties = np.array([penalty, 1e-3 * penalty, 100.0 * weight.max()])
    return State(walk, placement, ints([totals[LATE_WEIGHT]]), penalties)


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
