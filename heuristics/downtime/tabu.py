"""Selt and Zitouni's tabu search. docs/problems/downtime.md says which details are reconstructed."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...instances.errors import require
from ...instances.kernels import kernel, step
from ...instances.parameters import NoParameters
from ...instances.run import Run
from ...instances.structures.downtime import Downtime
from ..shared.random import Random, seeded, uniform
from .assignment import BEST_COST, COST, Assignment, assignment_of, keep_if_best, move
from .greedy import greedy
from .neighbourhoods import (
    CHANGE,
    HASH,
    ITERATION,
    JOB,
    LENGTH,
    NONE,
    NOVELTY,
    OTHER,
    PENALTY,
    SCORE,
    STREAK,
    TARGET,
    Memory,
    choose_move,
    hash_after,
)

_STREAK = 5  # iterations in a row that change the list's length


@dataclass(frozen=True)
class Parameters:
    """`frequency` is the charge on a move that does not improve, for a job that has moved in every iteration."""

    neighbourhood: Literal["insertion", "swap"] = "insertion"
    restarts: int = 2
    frequency: float = 10.0  # in mean weights × durations

    def __post_init__(self) -> None:
        require(0 <= self.restarts <= 1000, "restarts must be from 0 to 1000")
        require(0 <= self.frequency < math.inf, "frequency must be at least 0")


def tabu(problem: Downtime, parameters: Parameters, run: Run) -> None:
    if run.incumbent is None:
        greedy(problem, NoParameters(), run)
    run.offer(problem.plan(problem.assignment(run.incumbent)))
    if not problem.job_count:
        return
    swaps, random, phase = parameters.neighbourhood == "swap", seeded(run.seed), 0
    ends = np.cumsum([7, 3, *[2] * parameters.restarts][: parameters.restarts + 1])
    state = assignment_of(problem, run.incumbent)
    memory, novelty = new_memory(problem, state), parameters.frequency * problem.unit
    for count in run.slices():
        known = state.costs[BEST_COST]
        if (due := bisect_right(ends[:-1], run.progress * ends[-1])) > phase:
            influence = problem.duration / (1 + memory.frequency)
            phase, state, novelty = due, assignment_of(problem, run.incumbent), 0.0
            memory = new_memory(problem, state)
            for job in np.argsort(-influence, kind="stable")[: min(math.isqrt(problem.job_count), 50)]:
                walk(state, memory, random, swaps, novelty, int(job), 1)
        walk(state, memory, random, swaps, novelty, NONE, count)
        if state.costs[BEST_COST] < known:
            run.offer(problem.plan(state.best_window))


def new_memory(problem: Downtime, state: Assignment) -> Memory:
    jobs, windows, root = problem.job_count, problem.window_count, math.sqrt(problem.job_count)
    keys = np.random.default_rng(0).integers(-(2**63), 2**63, jobs + windows)
    alike = np.unique(np.c_[problem.duration, problem.weight], axis=0, return_inverse=True)[1].ravel()
    job_key, window_key = keys[alike], keys[jobs:]
    hashed = (job_key * window_key[state.window]).sum()
    numbers, counters = np.zeros(4), np.zeros(7, np.int64)
    numbers[PENALTY], counters[LENGTH], counters[HASH] = problem.weight.sum(), round(1.5 * root), hashed
    recent, frequency = np.full(round(2 * root), hashed), np.zeros(jobs, np.int64)
    return Memory(job_key, window_key, recent, frequency, np.zeros(jobs), *np.zeros((2, windows)), numbers, counters)


@step
def _make_chosen(assignment: Assignment, memory: Memory) -> None:
    counters = memory.counters
    job, target, other = counters[JOB], counters[TARGET], counters[OTHER]
    counters[HASH] = hash_after(assignment, memory, job, target, other)
    if other != NONE:
        move(assignment, other, assignment.window[job])
        memory.frequency[other] += 1
    move(assignment, job, target)
    memory.frequency[job] += 1
    assignment.costs[COST] += memory.numbers[CHANGE]


@step
def _update_list(memory: Memory) -> None:
    """It holds 2√n assignments after five improving moves in a row, and √n after five others."""
    counters = memory.counters
    counters[ITERATION] += 1
    memory.recent[counters[ITERATION] % len(memory.recent)] = counters[HASH]
    counters[STREAK] = max(counters[STREAK], 0) + 1 if memory.numbers[SCORE] < 0 else min(counters[STREAK], 0) - 1
    if abs(counters[STREAK]) >= _STREAK:
        counters[LENGTH] = len(memory.recent) if counters[STREAK] > 0 else len(memory.recent) // 2


@step
def _fits(assignment: Assignment) -> bool:
    least = 0
    for room in assignment.room:
        least = min(least, room)
    return least == 0


@kernel
def walk(
    assignment: Assignment, memory: Memory, random: Random, swaps: bool, novelty: float, only: int, count: int
) -> None:
    """Make `count` moves. The penalty on overfull windows rises while there is one, and falls otherwise."""
    numbers = memory.numbers
    for _ in range(count):
        numbers[NOVELTY] = novelty / (memory.counters[ITERATION] + len(assignment.window))
        choose_move(assignment, memory, swaps, only)
        if memory.counters[JOB] != NONE:
            _make_chosen(assignment, memory)
        _update_list(memory)
        factor = 1 + 0.2 * uniform(random)
        if _fits(assignment):
            keep_if_best(assignment)
            numbers[PENALTY] = max(numbers[PENALTY] / factor, 1e-6)
        else:
            numbers[PENALTY] = min(numbers[PENALTY] * factor, 1e40)
