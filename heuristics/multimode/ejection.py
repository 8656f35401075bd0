"""An ejection search for a schedule within a horizon. It keeps orders, not times, so any unit of time will do.

Tasks that are left out wait in a queue. The first is put where it pushes out the least weight, given that the others
may slide: each has a head, its earliest end, and a tail, the least time from its start to the end of the schedule.
Weights are the tasks' prices, raised for those that are often left out.
"""

from typing import NamedTuple

import numpy as np

from ...instances.arrays import Flags, Floats, Ints, ints
from ...instances.kernels import copy_into, inline, kernel, step
from ..shared.random import Random, uniform
from .problem import Problem

PLACED, FRONT, LENGTH, HORIZON, MOVES = range(5)
OUT = -1


class Temper(NamedTuple):
    """`noise` and `rise` are in mean weights."""

    noise: float  # on the cost of each place
    rise: float  # of a task's weight when it is placed
    decay: float  # the share of its rise that a weight loses in as many moves as there are tasks
    time_price: float  # for making the partial schedule longer


class Guide(NamedTuple):
    weight: Floats
    excess: Floats  # by mode, what it costs over its task's cheapest
    least_makespan: Floats  # by mode, of any schedule that uses it
    mean_weight: float


class Side(NamedTuple):
    """The heads or the tails, and the placed tasks by ascending value."""

    reach: Ints
    order: Ints


class Partial(NamedTuple):
    mode: Ints
    signature: Ints
    heads: Side
    tails: Side
    queue: Ints  # a ring from FRONT on
    weight: Floats
    numbers: Ints
    random: Random
    free: Ints  # scratch, as is the rest
    is_wanted: Flags
    starts: Ints
    rivals: Ints


def partial_from(problem: Problem, guide: Guide, modes: Ints, starts: Ints, random: Random) -> Partial:
    """With `modes` placed at `starts`. The other tasks wait, the heaviest first."""
    count = len(guide.weight)
    mode, start = np.full(count, OUT, np.int64), np.zeros(count, np.int64)
    mode[problem.mode_task[modes]], start[problem.mode_task[modes]] = modes, starts
    is_out = mode == OUT
    end = np.where(is_out, 2**62, start + problem.duration[mode])
    return Partial(
        mode=mode,
        signature=problem.signature[mode],
        heads=Side(end, ints(np.argsort(end, kind="stable"))),
        tails=Side(np.zeros(count, np.int64), ints(np.lexsort((-start, is_out)))),
        queue=ints(np.lexsort((-guide.weight, ~is_out))),
        weight=guide.weight.copy(),
        numbers=ints([count - is_out.sum(), 0, 0, 0, 0]),
        random=random,
        free=np.zeros(problem.resource_count, np.int64),
        is_wanted=np.zeros(problem.resource_count, bool),
        starts=np.zeros(count + 2, np.int64),
        rivals=np.zeros(count + 1, np.int64),
    )


@step
def _retime(problem: Problem, state: Partial, side: Side) -> int:
    """Start each task as early as the side's order allows, sort the order anew, and return the length."""
    free, order, reach, held, length = state.free, side.order, side.reach, problem.held, 0
    for resource in range(len(free)):
        free[resource] = 0
    for place in range(state.numbers[PLACED]):
        task = order[place]
        mode, end = np.uint64(state.mode[np.uint64(task)]), 0  # an unsigned index needs no test for wrapping
        first, last = np.uint64(held.first[mode]), np.uint64(held.first[mode + np.uint64(1)])
        for entry in range(first, last):
            end = max(end, free[np.uint64(held.items[entry])])
        end += problem.duration[mode]
        for entry in range(first, last):
            free[np.uint64(held.items[entry])] = end
        reach[task], length, target = end, max(length, end), place
        while target and reach[np.uint64(order[target - 1])] > end:
            order[target] = order[target - 1]
            target -= 1
        order[target] = task
    return length


@step
def _mark(problem: Problem, state: Partial, mode: int, is_wanted: bool) -> None:
    for entry in range(problem.held.first[mode], problem.held.first[mode + 1]):
        state.is_wanted[problem.held.items[entry]] = is_wanted


@inline
def _clashes(problem: Problem, state: Partial, task: int, signature: int) -> bool:
    """With the marked mode, whose signature is given."""
    may_clash = state.signature[np.uint64(task)] & signature != 0
    if problem.resource_count <= 64 or not may_clash:
        return may_clash
    mode = state.mode[task]
    for entry in range(problem.held.first[mode], problem.held.first[mode + 1]):
        if state.is_wanted[problem.held.items[entry]]:
            return True
    return False


@step
def _list_rivals(problem: Problem, state: Partial, mode: int) -> tuple[int, int]:
    """The tasks that clash with `mode`, longest tail first, and the starts worth trying. Returns the two counts."""
    placed, signature, rivals, starts, latest = state.numbers[PLACED], problem.signature[mode], 0, 1, 0
    _mark(problem, state, mode, True)
    for place in range(placed):
        task = state.heads.order[place]
        state.starts[starts] = end = state.heads.reach[np.uint64(task)]
        is_new = _clashes(problem, state, task, signature) & (end != latest)
        starts, latest = starts + is_new, end if is_new else latest
        state.rivals[rivals] = task = state.tails.order[placed - 1 - place]
        rivals += _clashes(problem, state, task, signature)
    _mark(problem, state, mode, False)
    return rivals, starts


@step
def _cheapest_place(
    problem: Problem, state: Partial, mode: int, fee: float, noise: float, time_price: float, bar: float
) -> tuple[float, int, int]:
    """The least cost under `bar`, with its start and the longest tail that may follow."""
    head, tail, horizon, length = state.heads.reach, state.tails.reach, state.numbers[HORIZON], state.numbers[LENGTH]
    rivals, starts = _list_rivals(problem, state, mode)
    first, best_start, best_tail = 0, OUT, 0
    for start in state.starts[:starts]:
        end, cost = start + problem.duration[mode], fee + noise * uniform(state.random)
        if end > horizon:
            break
        while first < rivals and head[np.uint64(state.rivals[first])] <= start:
            first += 1
        for place in range(first, rivals + 1):
            if cost >= bar:
                break
            rival = np.uint64(state.rivals[place])
            if place < rivals and head[rival] <= start:
                continue
            behind = tail[rival] if place < rivals else 0
            if end + behind <= horizon:
                total = cost + time_price * max(end + behind - length, 0)
                if total < bar:
                    bar, best_start, best_tail = total, start, behind
            cost += state.weight[rival]
    return bar, best_start, best_tail


@step
def _insert(state: Partial, side: Side, task: int, start: int, is_forward: bool) -> None:
    """Drop from the order those that are out, and put `task` between those that end by `start` and the rest."""
    kept, later = 0, 0
    for other in side.order[: state.numbers[PLACED]]:
        if state.mode[other] == OUT:
            continue
        if (state.heads.reach[other] <= start) == is_forward:
            side.order[kept], kept = other, kept + 1
        else:
            state.rivals[later], later = other, later + 1
    side.order[kept] = task
    copy_into(side.order[kept + 1 :], state.rivals[:later])


@step
def _place(problem: Problem, state: Partial, mode: int, start: int, behind: int) -> None:
    """Put the queue's first task at `start`, and push out its rivals that are neither before it nor behind."""
    numbers, task, count = state.numbers, problem.mode_task[mode], len(state.mode)
    placed, back = numbers[PLACED] + 1, numbers[FRONT] + count - numbers[PLACED]
    _mark(problem, state, mode, True)
    for other in state.heads.order[: numbers[PLACED]]:
        in_the_way = (state.heads.reach[other] > start) & (state.tails.reach[other] > behind)
        if in_the_way and _clashes(problem, state, other, problem.signature[mode]):
            state.mode[other], state.queue[back % count] = OUT, other
            placed, back = placed - 1, back + 1
    _mark(problem, state, mode, False)
    _insert(state, state.heads, task, start, True)
    _insert(state, state.tails, task, start, False)
    state.mode[task], state.signature[task] = mode, problem.signature[mode]
    numbers[PLACED], numbers[FRONT] = placed, (numbers[FRONT] + 1) % count


@step
def _trim(state: Partial) -> None:
    """Push out the tasks that end past the horizon."""
    numbers, count, before, kept = state.numbers, len(state.mode), state.numbers[PLACED], 0
    while numbers[PLACED] and state.heads.reach[state.heads.order[numbers[PLACED] - 1]] > numbers[HORIZON]:
        task = state.heads.order[numbers[PLACED] - 1]
        state.mode[task], state.queue[(numbers[FRONT] + count - numbers[PLACED]) % count] = OUT, task
        numbers[PLACED] -= 1
    for task in state.tails.order[:before]:
        state.tails.order[kept] = task
        kept += state.mode[task] != OUT


@step
def _move(problem: Problem, state: Partial, guide: Guide, temper: Temper) -> bool:
    """False if the first task has no mode that the horizon leaves room for."""
    task, noise = state.queue[state.numbers[FRONT]], temper.noise * guide.mean_weight
    bar, chosen, start, behind = np.inf, OUT, 0, 0
    for mode in range(problem.first_mode[task], problem.first_mode[task + 1]):
        fee = guide.excess[mode]
        if fee < bar and guide.least_makespan[mode] <= state.numbers[HORIZON]:
            cost, own_start, own_tail = _cheapest_place(problem, state, mode, fee, noise, temper.time_price, bar)
            if own_start != OUT:
                bar, chosen, start, behind = cost, mode, own_start, own_tail
    if chosen != OUT:
        state.weight[task] += temper.rise * guide.mean_weight
        _place(problem, state, chosen, start, behind)
    return chosen != OUT


@step
def _relax_weights(state: Partial, guide: Guide, decay: float) -> None:
    """Back towards the prices, and to their sum."""
    total = 0.0
    for weight in state.weight:
        total += weight
    scale = (1 - decay) * guide.mean_weight * len(state.weight) / total
    for task in range(len(state.weight)):
        state.weight[task] = scale * state.weight[task] + decay * guide.weight[task]


@kernel
def eject(problem: Problem, state: Partial, guide: Guide, temper: Temper, moves: int) -> bool:
    """Do up to `moves`. Stop when all tasks are placed, and say whether they are."""
    numbers = state.numbers
    _trim(state)
    for move in range(moves + 1):
        _retime(problem, state, state.tails)
        numbers[LENGTH] = _retime(problem, state, state.heads)
        if move == moves or numbers[PLACED] == len(state.mode) or not _move(problem, state, guide, temper):
            break
        numbers[MOVES] += 1
        if numbers[MOVES] % len(state.mode) == 0:
            _relax_weights(state, guide, temper.decay)
    return numbers[PLACED] == len(state.mode)
