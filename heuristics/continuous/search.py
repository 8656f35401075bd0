"""Simulated annealing on the machines' queues and the order of the ends, with each sequence allocated exactly.

A move's allowance is drawn first, so most allocations stop as soon as their prices rule the move out. The search
cools in rounds of growing length, each from the best schedule known.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ...instances.arrays import Floats, ints
from ...instances.errors import require
from ...instances.kernels import copy_into, kernel, step
from ...instances.parameters import NoParameters
from ...instances.run import Run
from ...instances.structures.continuous import MAKESPAN, Demand, View
from ...instances.structures.continuous.allocation import Allocator, is_allocatable
from ...instances.structures.continuous.interior import ROUGH, solve
from ...instances.structures.continuous.sequences import (
    Evaluator,
    Spans,
    fill_spans,
    new_evaluator,
    new_spans,
    shortcut,
)
from ..shared.annealing import allowance, cooled
from ..shared.random import Random, seeded, uniform
from .greedy import dealings, ends, greedy
from .moves import Queues, random_move, retime
from .temperatures import temperatures

COST, BEST_COST = range(2)


@dataclass(frozen=True)
class Parameters:
    """`heat` multiplies the temperatures."""

    heat: float = 1.0

    def __post_init__(self) -> None:
        require(0 < self.heat < math.inf, "heat must be above 0, and finite")


class State(NamedTuple):
    current: Queues
    trial: Queues
    best: Queues
    spans: Spans
    length: Floats  # by job, how long it holds its machine in the current schedule
    end: Floats
    clock: Floats
    numbers: Floats
    random: Random


def search(view: View, parameters: Parameters, run: Run) -> None:
    if run.best is None:
        greedy(view, NoParameters(), run)
    if is_allocatable(view):
        _offer_dealings(Allocator(view), run)
        run.in_parallel(partial(_search_alone, view, parameters))


def _offer_dealings(allocator: Allocator, run: Run) -> None:
    """The greedy queues, allocated exactly: ending in their order of priority, and as their loads would have it."""
    demand = allocator.demand
    for dealt in dealings(demand):
        lengths = demand.size * demand.machines ** (1 / demand.alpha)
        progress = ends(dealt, lengths) / np.bincount(dealt.machine, lengths)[dealt.machine]
        for order in (dealt.order, ints(np.argsort(progress, kind="stable"))):
            if run.go_on():
                allocator.offer(allocator.spans(order, dealt.machine), run)


def _search_alone(view: View, parameters: Parameters, run: Run) -> None:
    allocator, random = Allocator(view), seeded(run.seed)
    demand, evaluator = allocator.demand, new_evaluator(allocator.demand)
    hot, cold = (parameters.heat * temperature for temperature in temperatures(demand))
    state, done, length, offered = _start_state(allocator, run, random), 0, 50 * len(demand.size), math.inf
    for count in run.slices():
        while count:
            if done == length:
                state, done = _start_state(allocator, run, random), 0
                length = length * 3 // 2 if run.progress < 0.1 else length
            part = min(count, length - done)
            anneal(demand, evaluator, state, hot, cold, done, done + part, length)
            done, count = done + part, count - part
            if state.numbers[BEST_COST] < offered:
                offered = state.numbers[BEST_COST]
                allocator.offer(allocator.spans(*state.best), run)


def _start_state(allocator: Allocator, run: Run, random: Random) -> State:
    assert run.best is not None
    order, machine = allocator.queues(run.best)
    current, trial, best = (Queues(order.copy(), machine.copy()) for _ in range(3))
    length, end, clock = np.zeros(len(order)), np.zeros(len(order)), np.zeros(len(order) + 1)
    return State(current, trial, best, new_spans(allocator.demand), length, end, clock, np.full(2, np.inf), random)


@step
def _copy(target: Queues, source: Queues) -> None:
    copy_into(target.order, source.order)
    copy_into(target.machine, source.machine)


@step
def _propose(demand: Demand, state: State) -> None:
    _copy(state.trial, state.current)
    random_move(demand.machines, state.trial, state.random)
    while uniform(state.random) < 0.3:
        random_move(demand.machines, state.trial, state.random)
    if uniform(state.random) < (0.8 if demand.objective == MAKESPAN else 0.3):
        retime(demand, state.trial, state.length, state.end, state.clock, state.random)


@step
def _accept(evaluator: Evaluator, state: State, cost: float) -> None:
    _copy(state.current, state.trial)
    for stage in range(len(state.length)):
        state.clock[stage + 1] = state.clock[stage] + evaluator.program.items[stage].length
    for job in range(len(state.length)):
        state.length[job] = max(state.clock[state.spans.last[job] + 1] - state.clock[state.spans.first[job]], 1e-9)
    state.numbers[COST] = cost
    if cost < state.numbers[BEST_COST] * (1 - 3 * ROUGH):
        state.numbers[BEST_COST] = cost
        _copy(state.best, state.trial)


@kernel
def anneal(
    demand: Demand, evaluator: Evaluator, state: State, hot: float, cold: float, first: int, last: int, length: int
) -> None:
    """Do the moves from `first` to `last` of a round of `length`. Move 0 evaluates the start."""
    for move in range(first, last):
        if move > 0:
            _propose(demand, state)
        fill_spans(demand, evaluator, state.trial.order, state.trial.machine, state.spans)
        cutoff = state.numbers[COST] + allowance(state.random, cooled(hot, cold, move / length))
        cost = shortcut(demand, evaluator, state.spans, cutoff)
        if cost != cost:  # `evaluate`, written out: each step around `solve` adds seconds of compilation
            cost = solve(evaluator.program, demand.objective, cutoff, ROUGH)
        if cost < cutoff:
            _accept(evaluator, state, cost)
