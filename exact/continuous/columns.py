"""The relaxation with interruptions for makespan and lateness, by column generation.

Jobs end in order of their due dates, so stage k is the time in which job k is the first that has not ended.
"""

from typing import NamedTuple

import numpy as np

from ...instances.arrays import Floats, Ints, IntTable, ints
from ...instances.parameters import NoParameters
from ...instances.run import Run
from ...instances.structures.continuous import MAKESPAN, Demand, View
from ...instances.structures.continuous.allocation import Allocator
from ...instances.structures.continuous.interior import solve_combinations
from ...instances.structures.continuous.program import new_program
from ..shared.generation import generate
from ..shared.prices import Checkpoints
from .certificates import price_certificate
from .partners import NOBODY, overpaid

_MOST_JOBS = 500  # the program's matrix is dense


def relax_by_columns(view: View, parameters: NoParameters, run: Run) -> None:
    if view.is_serial or len(view.numbers) > _MOST_JOBS:
        return
    master, allocator = _Master(view, run), Allocator(view)
    last = generate(master.solve, master.extend, run)
    assert last is not None
    run.offer_certificate(price_certificate(view, last.prices))
    allocator.offer(allocator.spans(*_listed(view.demand, last.lengths)), run)


class _Solution(NamedTuple):
    cost: float
    prices: Floats  # by job
    lengths: Floats  # how long each job runs
    weights: Floats  # for each job, the most that a column earns up to its due date
    is_tight: np.ndarray  # by column, whether it earns nearly that much


class _Master:
    """Its columns are rows of job numbers in rising order, each with at most one job of alpha 1."""

    def __init__(self, view: View, run: Run) -> None:
        self.view, self.run, self.checkpoints, self.least_cost = view, run, Checkpoints(run), np.inf
        self.columns: IntTable = np.full((len(view.numbers), view.demand.machines), NOBODY)
        self.columns[:, 0] = np.arange(len(view.numbers))

    def solve(self) -> _Solution:
        demand, columns, jobs = self.view.demand, self.columns, len(self.view.numbers)
        stages, sizes = columns[:, 0], (columns < NOBODY).sum(axis=1)
        program, table = new_program(jobs, len(columns), sizes.sum(), jobs), np.column_stack([stages, sizes, columns])
        cost = solve_combinations(demand, program, table, len(table), np.arange(jobs), np.inf)
        rows, most = program.rows[: len(columns)], np.zeros(jobs)
        np.maximum.at(most, stages, rows["earned"])
        weights = np.maximum.accumulate(most[::-1])[::-1][np.searchsorted(demand.due, demand.due)]
        prices = np.nan_to_num(program.variables["value"][program.items["place"]])
        lengths = np.bincount(columns[columns < NOBODY], np.repeat(rows["length"], sizes)).astype(float)
        return _Solution(cost, prices, lengths, weights, rows["earned"] > 0.995 * weights[stages])

    def extend(self, solution: _Solution) -> bool:
        found, kept = overpaid(self.view.demand, solution.prices, solution.weights), self.columns
        if self.checkpoints.is_due():
            self.run.offer_certificate(price_certificate(self.view, solution.prices))
        if solution.cost < self.least_cost * (1 - 1e-9):  # dropping columns only after progress cannot cycle
            self.least_cost, kept = solution.cost, kept[solution.is_tight | (kept[:, 1] == NOBODY)]
        self.columns = np.unique(np.vstack([kept, found]), axis=0)
        return len(self.columns) > len(kept)


def _listed(demand: Demand, lengths: Floats) -> tuple[Ints, Ints]:
    """List scheduling with the relaxed lengths. A job with alpha 1 waits for the one before it, as it does there."""
    priority = np.lexsort((-lengths, demand.alpha > 1)) if demand.objective == MAKESPAN else np.arange(len(lengths))
    free, linear_end = [(0.0, lane) for lane in range(demand.machines)], (0.0, 0)
    machine, end = np.zeros(len(lengths), np.int64), np.zeros(len(lengths))
    for job in priority:
        taken = linear_end if demand.alpha[job] == 1 and linear_end in free else min(free)
        machine[job], end[job] = taken[1], taken[0] + lengths[job]
        free[taken[1]] = (end[job], taken[1])
        if demand.alpha[job] == 1:
            linear_end = free[taken[1]]
    return ints(np.argsort(end, kind="stable")), machine
