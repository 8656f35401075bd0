"""Simulated annealing on a list of jobs and their modes, for any mix of features and any objective.

The search cools in rounds of growing length, each from the best schedule known. It steers the temperature by the
share of uphill moves that it takes, so no setting depends on the instance's units.
"""

import math
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ...instances.arrays import Floats, Ints, ints
from ...instances.errors import require
from ...instances.kernels import copy_into, inline, kernel, step
from ...instances.parameters import NoParameters
from ...instances.plan import LEFT_OUT, Plan
from ...instances.run import Run
from ...instances.shop import Shop
from ..shared.annealing import allowance, cooled
from ..shared.random import Random, seeded
from .decoding import DROPPED, Listing, Problem, Times, decode, new_times, problem_of
from .greedy import greedy
from .moves import make, random_move, sort_by_start

TEMPERATURE, BEST_COST, UPHILL_SHARE = range(3)
_MOVES_BETWEEN_SORTS = 128


@dataclass(frozen=True)
class Parameters:
    """The share of uphill moves that is taken at the start and at the end of a round."""

    hot: float = 0.25
    cold: float = 0.004

    def __post_init__(self) -> None:
        require(0 < self.cold <= self.hot < 1, "hot and cold must satisfy 0 < cold <= hot < 1")


class State(NamedTuple):
    listing: Listing
    times: Times
    trial: Times  # equal to `times` between moves
    free: Ints
    best_mode: Ints
    best_end: Ints
    numbers: Floats
    random: Random


def search(shop: Shop, parameters: Parameters, run: Run) -> None:
    if run.incumbent is None:
        greedy(shop, NoParameters(), run)
    run.in_parallel(partial(_search_alone, shop, problem_of(shop), parameters))


def _search_alone(shop: Shop, problem: Problem, parameters: Parameters, run: Run) -> None:
    """The first round is cold throughout, since on a large shop there may be time for no other."""
    random, done, length, hot = seeded(run.seed), 0, 100 * shop.job_count, parameters.cold
    state, offered = start_state(shop, problem, run.incumbent, random), math.inf
    heats = cycle([parameters.hot, parameters.hot**0.25])  # every other round is hot enough to forget its start
    for count in run.slices():
        while count:
            if done == length:
                state, done, hot = start_state(shop, problem, run.incumbent, random), 0, next(heats)
                length *= 2 if run.progress < 0.25 else 1  # a longer round might not end in time
            part = min(count, length - done)
            anneal(problem, state, hot, parameters.cold, done, done + part, length)
            done, count = done + part, count - part
            if state.numbers[BEST_COST] < offered:
                offered = state.numbers[BEST_COST]
                run.offer(best_plan(shop, state))


def start_state(shop: Shop, problem: Problem, plan: Plan | None, random: Random) -> State:
    assert plan is not None
    order = shop.order[np.argsort(plan.start[shop.order], kind="stable")]
    listing = Listing(order, ints(np.argsort(order)), plan.mode.copy())
    numbers = np.array([0.1 * max(shop.shortest.mean(), 1), math.inf, 0])
    free = np.zeros(shop.machine_count, np.int64)
    return State(listing, new_times(shop), new_times(shop), free, plan.mode.copy(), plan.end(shop), numbers, random)


def best_plan(shop: Shop, state: State) -> Plan:
    mode = np.where(state.best_end == DROPPED, LEFT_OUT, state.best_mode)
    return Plan(mode, state.best_end - shop.duration[state.best_mode])


@inline
def _copy_times(target: Times, source: Times, order: Ints, first: int, last: int) -> None:
    for position in range(first, last):
        target.end[order[position]] = source.end[order[position]]
        target.cost[position + 1], target.strain[position + 1] = source.cost[position + 1], source.strain[position + 1]


@step
def _accept(state: State, first: int) -> None:
    _copy_times(state.times, state.trial, state.listing.order, first, len(state.best_end))
    if state.times.cost[-1] < state.numbers[BEST_COST]:
        state.numbers[BEST_COST] = state.times.cost[-1]
        copy_into(state.best_mode, state.listing.mode)
        copy_into(state.best_end, state.times.end)


@inline
def _try_move(problem: Problem, state: State, uphill_share: float) -> None:
    listing, times, trial = state.listing, state.times, state.trial
    move = random_move(problem, listing, state.random)
    first, undoing = min(move.source, move.target), make(listing, move)
    energy = times.cost[-1] + times.strain[-1]
    limit = energy + allowance(state.random, state.numbers[TEMPERATURE])
    reached = decode(problem, listing, state.free, trial, first, limit)
    if reached == len(listing.order):
        if trial.cost[-1] + trial.strain[-1] > energy + 1e-12 * abs(energy):
            state.numbers[TEMPERATURE] *= 0.98
        _accept(state, first)
    else:
        state.numbers[TEMPERATURE] *= 1 + 0.02 * uphill_share
        _copy_times(trial, times, listing.order, first, reached)
        make(listing, undoing)


@step
def _walk(problem: Problem, state: State, hot: float, cold: float, first: int, last: int, length: int) -> None:
    for move in range(first, last):
        if move % _MOVES_BETWEEN_SORTS == 0:
            if move > 0:
                sort_by_start(problem, state.listing, state.times.end, state.trial.end)
            decode(problem, state.listing, state.free, state.trial, 0, np.inf)
            _accept(state, 0)
            state.numbers[UPHILL_SHARE] = cooled(hot, cold, move / length)
        _try_move(problem, state, state.numbers[UPHILL_SHARE])


@kernel
def anneal(problem: Problem, state: State, hot: float, cold: float, first: int, last: int, length: int) -> None:
    """Do the moves from `first` to `last` of a round of `length`."""
    _walk(problem, state, hot, cold, first, last, length)
