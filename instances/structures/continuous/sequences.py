"""A sequence of job combinations, and its evaluation inside kernels."""

from typing import NamedTuple

import numpy as np

from ...arrays import Ints
from ...kernels import inline, step
from .earning import highest_price
from .interior import ROUGH, solve
from .problem import FLOW_TIME, MAKESPAN, Demand
from .program import Program, add_combination, begin_program, new_program


class Spans(NamedTuple):
    """A sequence of combinations: each job is in those from its `first` to its `last`."""

    first: Ints
    last: Ints


class Evaluator(NamedTuple):
    """The room in which sequences are evaluated. It keeps the last prices, from which the next evaluation starts."""

    program: Program  # after an evaluation, its items hold the `length` of each combination
    member: Ints  # combination k is `filled[k]` jobs, from k times the number of machines on
    filled: Ints


def new_spans(demand: Demand) -> Spans:
    return Spans(np.zeros(len(demand.size), np.int64), np.zeros(len(demand.size), np.int64))


def new_evaluator(demand: Demand) -> Evaluator:
    jobs, width = len(demand.size), demand.machines
    program = new_program(jobs, jobs * width, jobs * ((width + 1) ** 2 // 4 + 1), width)
    return Evaluator(program, np.zeros(jobs * width, np.int64), np.zeros(jobs, np.int64))


@step
def fill_spans(demand: Demand, evaluator: Evaluator, order: Ints, machine: Ints, spans: Spans) -> None:
    """The sequence in which the jobs end in `order`. A job moves to another machine if that has run out of jobs."""
    ready, waiting, latest_start = evaluator.member, evaluator.filled, 0
    for lane in range(demand.machines):
        ready[lane] = waiting[lane] = 0
    for job in order:
        waiting[machine[job]] += 1
    for stage in range(len(order)):
        job = order[stage]
        waiting[machine[job]] -= 1
        for lane in range(demand.machines):
            if waiting[lane] == 0 and ready[lane] < ready[machine[job]]:
                machine[job] = lane
        spans.first[job], spans.last[job] = ready[machine[job]], stage
        ready[machine[job]], latest_start = stage + 1, max(latest_start, spans.first[job])
    if demand.objective == MAKESPAN:  # the last jobs may as well end together
        for job in order:
            spans.last[job] = min(spans.last[job], latest_start)


@step
def list_members(demand: Demand, evaluator: Evaluator, spans: Spans) -> int:
    """A job that ends in a combination is listed first in it. Returns how many combinations there are."""
    member, count, width, stages = evaluator.member, evaluator.filled, demand.machines, 0
    for job in range(len(spans.last)):
        count[job], stages = 0, max(stages, spans.last[job] + 1)
    for job in range(len(spans.last)):
        for stage in range(spans.first[job], spans.last[job] + 1):
            member[stage * width + count[stage]] = job
            count[stage] += 1
        low = spans.last[job] * width
        member[low + count[spans.last[job]] - 1], member[low] = member[low], job
    return stages


@step
def state_sequence(demand: Demand, evaluator: Evaluator, last: Ints, stages: int) -> None:
    begin_program(demand, evaluator.program, last, stages)
    for stage in range(stages):
        low = stage * demand.machines
        add_combination(demand, evaluator.program, evaluator.member[low : low + evaluator.filled[stage]], stage)


@step
def _price_backwards(demand: Demand, evaluator: Evaluator, last: Ints) -> float:
    """For flow time, if one job ends in each combination: it gets the highest price that the later ones leave it."""
    items, entries, jobs, bound = evaluator.program.items, evaluator.program.entries, len(last), 0.0
    for stage in range(jobs - 1, -1, -1):
        low = stage * demand.machines
        high, ending = low + evaluator.filled[stage], evaluator.member[low]
        if high == low or last[ending] != stage:
            return -np.inf
        items[ending].price = jobs - stage
        for index in range(low, high):
            job = entries[index].job = evaluator.member[index]
            entries[index].price, entries[index].alpha = items[job].price, demand.alpha[job]
        items[ending].price = highest_price(entries, low, high, float(jobs - stage))
        bound += items[ending].price * demand.size[ending]
    return bound


@step
def _time_forwards(demand: Demand, evaluator: Evaluator) -> bool:
    """Say whether the rates of those prices finish the jobs in their order. If so, the prices' bound is met."""
    items, entries = evaluator.program.items, evaluator.program.entries
    for job in range(len(demand.size)):
        items[job].tally = demand.size[job]
    for stage in range(len(demand.size)):
        low = stage * demand.machines
        length = items[stage].length = items[entries[low].job].tally / entries[low].rate
        if not 0 <= length < np.inf:
            return False
        for index in range(low + 1, low + evaluator.filled[stage]):
            items[entries[index].job].tally -= length * entries[index].rate
    return True


@step
def shortcut(demand: Demand, evaluator: Evaluator, spans: Spans, cutoff: float) -> float:
    """As `evaluate` where a closed form decides. Otherwise NaN, and the sequence's program is ready for `solve`."""
    stages = list_members(demand, evaluator, spans)
    if demand.objective == FLOW_TIME:
        bound = evaluator.program.totals[0].lower = _price_backwards(demand, evaluator, spans.last)
        if bound >= cutoff:
            return np.inf
        if bound > 0 and _time_forwards(demand, evaluator):
            return bound
    state_sequence(demand, evaluator, spans.last, stages)
    return np.nan


@inline
def evaluate(demand: Demand, evaluator: Evaluator, spans: Spans, cutoff: float) -> float:
    """The least cost of the sequence, or infinity once that is known to be `cutoff` or more."""
    cost = shortcut(demand, evaluator, spans, cutoff)
    return cost if cost == cost else solve(evaluator.program, demand.objective, cutoff, ROUGH)
