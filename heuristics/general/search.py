"""Simulated annealing on a list of jobs and their modes, for any mix of features and any objective.

The search cools in rounds of growing length, each from the best schedule known. It steers the temperature by the
share of uphill moves that it takes, so no setting depends on the instance's units.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ...instances.arrays import Floats, Ints, ints
from ...instances.errors import require
from ...instances.kernels import copy_into, kernel, step
from ...instances.parameters import NoParameters
from ...instances.plan import LEFT_OUT, Plan
from ...instances.run import Run
from ...instances.shop import Shop
from ..shared.annealing import allowance, cooled
from ..shared.random import Random, seeded
from .decoding import DROPPED, Problem, Times, decode, new_times, problem_of
from .greedy import greedy
from .moves import Listing, make, random_move

TEMPERATURE, BEST_COST = range(2)


@dataclass(frozen=True)
class Parameters:
    """The share of uphill moves that is taken at the start and at the end of a round."""

    hot: float = 0.1
    cold: float = 0.002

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
    random, done, length = seeded(run.seed), 0, 100 * shop.job_count
    state, offered = start_state(shop, problem, run.incumbent, random), math.inf
    for count in run.slices():
        while count:
            if done == length:
                state, done, length = start_state(shop, problem, run.incumbent, random), 0, _next_length(length, run)
            part = min(count, length - done)
            anneal(problem, state, parameters.hot, parameters.cold, done, done + part, length)
            done, count = done + part, count - part
            if state.numbers[BEST_COST] < offered:
                offered = state.numbers[BEST_COST]
                run.offer(best_plan(shop, state))


def _next_length(length: int, run: Run) -> int:
    """Twice as long, for as long as the budget lets a round end."""
    return 2 * length if run.progress < 0.25 else length


def start_state(shop: Shop, problem: Problem, plan: Plan | None, random: Random) -> State:
    assert plan is not None
    order = shop.order[np.argsort(plan.start[shop.order], kind="stable")]
    listing = Listing(order, ints(np.argsort(order)), plan.mode.copy())
    numbers = np.array([0.1 * max(shop.shortest.mean(), 1), math.inf])
    free = np.zeros(shop.machine_count, np.int64)
    return State(listing, new_times(shop), new_times(shop), free, plan.mode.copy(), plan.end(shop), numbers, random)


def best_plan(shop: Shop, state: State) -> Plan:
    mode = np.where(state.best_end == DROPPED, LEFT_OUT, state.best_mode)
    return Plan(mode, state.best_end - shop.duration[state.best_mode])


@step
def _copy_times(target: Times, source: Times) -> None:
    copy_into(target.end, source.end)
    copy_into(target.cost, source.cost)
    copy_into(target.strain, source.strain)


@step
def _accept(state: State) -> None:
    _copy_times(state.times, state.trial)
    if state.times.cost[-1] < state.numbers[BEST_COST]:
        state.numbers[BEST_COST] = state.times.cost[-1]
        copy_into(state.best_mode, state.listing.mode)
        copy_into(state.best_end, state.times.end)


@step
def _try_move(problem: Problem, state: State, uphill_share: float) -> None:
    listing, times, trial = state.listing, state.times, state.trial
    move = random_move(problem, listing, state.random)
    energy = times.cost[-1] + times.strain[-1]
    limit = energy + allowance(state.random, state.numbers[TEMPERATURE])
    undoing = make(listing, move)
    if decode(problem, listing.order, listing.mode, state.free, trial, min(move.source, move.target), limit):
        if trial.cost[-1] + trial.strain[-1] > energy + 1e-12 * abs(energy):
            state.numbers[TEMPERATURE] *= 0.98
        _accept(state)
    else:
        state.numbers[TEMPERATURE] *= 1 + 0.02 * uphill_share
        make(listing, undoing)
        _copy_times(trial, times)


@step
def _walk(problem: Problem, state: State, hot: float, cold: float, first: int, last: int, length: int) -> None:
    for move in range(first, last):
        _try_move(problem, state, cooled(hot, cold, move / length))


@kernel
def anneal(problem: Problem, state: State, hot: float, cold: float, first: int, last: int, length: int) -> None:
    """Do the moves from `first` to `last` of a round of `length`."""
    if first == 0:
        decode(problem, state.listing.order, state.listing.mode, state.free, state.trial, 0, np.inf)
        _accept(state)
    _walk(problem, state, hot, cold, first, last, length)
