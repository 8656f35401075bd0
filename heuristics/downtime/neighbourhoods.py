"""The tabu search's two neighbourhoods, each move priced in constant time from running sums.

A move may overfill a window at a penalty. Without that, hardly a job could enter a window that is nearly full.
"""

from typing import NamedTuple

import numpy as np

from ...instances.arrays import Floats, Ints
from ...instances.kernels import inline, step
from .assignment import Assignment

NONE = -1
PENALTY, NOVELTY, SCORE, CHANGE = range(4)  # the last two are of the best move so far
LENGTH, STREAK, ITERATION, HASH, JOB, TARGET, OTHER = range(7)  # likewise the last three
_MOST_SWAPS = 2_000_000  # in one iteration; past that, only jobs of like ratio are swapped


class Memory(NamedTuple):
    """An assignment's hash is the sum of job key × window key. Jobs that are alike have the same key."""

    job_key: Ints
    window_key: Ints
    recent: Ints  # a ring of the last assignments' hashes
    frequency: Ints  # how often each job has moved
    own: Floats  # what each job adds to the cost of its window
    free: Floats  # by window: when the jobs before the present one end
    behind: Floats  # and the weight of those after it
    numbers: Floats
    counters: Ints


@inline
def hash_after(assignment: Assignment, memory: Memory, job: int, target: int, other: int) -> int:
    """`job` goes to the window `target`, and `other`, unless NONE, comes from there."""
    key = memory.job_key[job] - (0 if other == NONE else memory.job_key[other])
    return memory.counters[HASH] + key * (memory.window_key[target] - memory.window_key[assignment.window[job]])


@inline
def added_excess(room: Ints, source: int, target: int, shift: int) -> int:
    return min(room[source], 0) + min(room[target], 0) - min(room[source] + shift, 0) - min(room[target] - shift, 0)


@step
def _is_tabu(memory: Memory, hashed: int) -> bool:
    for age in range(memory.counters[LENGTH]):
        if memory.recent[(memory.counters[ITERATION] - age) % len(memory.recent)] == hashed:
            return True
    return False


@inline
def _consider(assignment: Assignment, memory: Memory, job: int, target: int, other: int, change: float) -> None:
    numbers, counters = memory.numbers, memory.counters
    shift = assignment.duration[job] - (0 if other == NONE else assignment.duration[other])
    score = change + numbers[PENALTY] * added_excess(assignment.room, assignment.window[job], target, shift)
    if score >= numbers[SCORE]:
        return
    if score >= 0:
        score += numbers[NOVELTY] * (memory.frequency[job] + (0 if other == NONE else memory.frequency[other]))
    if score < numbers[SCORE] and not _is_tabu(memory, hash_after(assignment, memory, job, target, other)):
        numbers[SCORE], numbers[CHANGE] = score, change
        counters[JOB], counters[TARGET], counters[OTHER] = job, target, other


@inline
def _cost_in(assignment: Assignment, job: int, free: float, behind: float) -> float:
    return assignment.weight[job] * (free + assignment.duration[job]) + assignment.duration[job] * behind


@step
def _rewind(assignment: Assignment, memory: Memory) -> None:
    for window in range(len(assignment.start)):
        memory.free[window], memory.behind[window] = assignment.start[window], 0.0
    for job in range(len(assignment.window)):
        memory.behind[assignment.window[job]] += assignment.weight[job]


@step
def _insertions(assignment: Assignment, memory: Memory, job: int) -> None:
    for target in range(len(assignment.start)):
        if target != assignment.window[job]:
            change = _cost_in(assignment, job, memory.free[target], memory.behind[target]) - memory.own[job]
            _consider(assignment, memory, job, target, NONE, change)


@step
def _swaps(assignment: Assignment, memory: Memory, job: int) -> None:
    source, count = assignment.window[job], len(assignment.window)
    free, behind = memory.free[source], memory.behind[source]
    for other in range(job + 1, min(job + 2 + _MOST_SWAPS // count, count)):
        target = assignment.window[other]
        if target == source:
            free, behind = free + assignment.duration[other], behind - assignment.weight[other]
        else:
            going = _cost_in(assignment, job, memory.free[target], memory.behind[target] - assignment.weight[other])
            coming = _cost_in(assignment, other, free, behind)
            _consider(assignment, memory, job, target, other, going + coming - memory.own[job] - memory.own[other])


@step
def choose_move(assignment: Assignment, memory: Memory, swaps: bool, only: int) -> None:
    """Leave in `memory` the best move that is not tabu, of the job `only` unless that is NONE."""
    memory.numbers[SCORE], memory.counters[JOB] = np.inf, NONE
    for is_scan in range(2):  # the first pass only learns each job's own cost
        _rewind(assignment, memory)
        for job in range(len(assignment.window)):
            window = assignment.window[job]
            memory.behind[window] -= assignment.weight[job]
            if not is_scan:
                memory.own[job] = _cost_in(assignment, job, memory.free[window], memory.behind[window])
            elif only in (NONE, job):
                if swaps:
                    _swaps(assignment, memory, job)
                else:
                    _insertions(assignment, memory, job)
            memory.free[window] += assignment.duration[job]
