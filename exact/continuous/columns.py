"""The relaxation with interruptions for makespan and lateness, by column generation.

Jobs end in order of their due dates, so stage k is the time in which job k is the first that has not ended.
"""

import numpy as np

from ...instances.arrays import Floats, Ints, IntTable
from ...instances.kernels import kernel, step
from ...instances.run import Run
from ...instances.structures.continuous import MAKESPAN, Demand, View
from ...instances.structures.continuous.earning import ENTRY, Entries, earning
from ...instances.structures.continuous.interior import FINE, solve_program
from ...instances.structures.continuous.program import Program, add_combination, begin_program, new_program
from .certificates import price_certificate

MOST_JOBS = 500  # the program's matrix is dense
_PASSES = 4
_SECONDS_BETWEEN_CERTIFICATES = 0.4
_NOBODY = 2**40  # pads a column, and sorts last


def generate_columns(view: View, run: Run) -> Floats:
    """Offer the best prices found, and return how long each job runs in the relaxed schedule."""
    demand, jobs = view.demand, len(view.numbers)
    columns = np.full((jobs, demand.machines), _NOBODY)
    columns[:, 0] = np.arange(jobs)
    offered, best = run.seconds_used, np.inf
    while True:
        program, cost = _solved(demand, columns)
        rows = program.rows[: len(columns)]
        prices, weights = program.variables["value"][program.items["place"]], _weights(demand, rows)
        found = _violated(demand, prices, weights)
        kept = columns
        if cost < best * (1 - 1e-9):  # dropping columns only after progress cannot cycle
            best, kept = cost, columns[(rows["earned"] > 0.995 * weights[rows["stage"]]) | (columns[:, 1] == _NOBODY)]
        more = np.unique(np.vstack([kept, found]), axis=0)
        is_last = len(more) == len(kept) or not run.go_on()
        if is_last or run.seconds_used > offered + _SECONDS_BETWEEN_CERTIFICATES:
            run.offer_certificate(price_certificate(view, np.nan_to_num(prices)))
            offered = run.seconds_used
        if is_last:
            is_member = columns < _NOBODY
            return np.bincount(columns[is_member], np.repeat(rows["length"], is_member.sum(axis=1))).astype(float)
        columns = more


def _solved(demand: Demand, columns: IntTable) -> tuple[Program, float]:
    jobs = len(demand.size)
    program = new_program(jobs, len(columns), columns.size, jobs)
    _state_columns(demand, program, columns, (columns < _NOBODY).sum(axis=1), np.arange(jobs))
    return program, solve_program(program, demand.objective, np.inf, FINE)


def _weights(demand: Demand, rows: np.ndarray) -> Floats:
    """For each job, the most that a column earns up to its due date."""
    most = np.zeros(len(demand.size))
    np.maximum.at(most, rows["stage"], rows["earned"])
    return np.maximum.accumulate(most[::-1])[::-1][np.searchsorted(demand.due, demand.due)]


def _violated(demand: Demand, prices: Floats, weights: Floats) -> IntTable:
    """Combinations that earn too much. Each one's prices are scaled down to fit, so the next is made of other jobs."""
    found = np.full((2 * _PASSES * len(prices), demand.machines), _NOBODY)
    scratch = np.zeros(demand.machines, ENTRY)
    return np.sort(found[: _price(demand, prices, weights, scratch, found)], axis=1)


@kernel
def _state_columns(demand: Demand, program: Program, columns: IntTable, sizes: Ints, last: Ints) -> None:
    begin_program(demand, program, last, len(last))
    for column in range(len(columns)):
        add_combination(demand, program, columns[column, : sizes[column]], columns[column, 0])


@step
def _choose_partners(demand: Demand, prices: Floats, entries: Entries, fixed: int, first: int, rent: float) -> int:
    """Add to the `fixed` entries the jobs with alpha over 1, from `first` on, that gain most at this rent."""
    count = fixed
    for job in range(first, len(prices)):
        alpha = demand.alpha[job]
        if alpha > 1 and job != entries[0].job:
            ratio = min(prices[job] / (alpha * rent), 1.0)
            gain = ratio ** (1 / (alpha - 1)) * (prices[job] - rent * ratio)
            place = count
            if count == len(entries):
                place = 0
                for other in range(fixed, count):
                    if entries[other].part < (entries[place].part if place else gain):
                        place = other
            if place:
                entry, count = entries[place], max(count, place + 1)
                entry.job, entry.alpha, entry.price, entry.part = job, alpha, prices[job], gain
    return count


@step
def _best_with(demand: Demand, prices: Floats, entries: Entries, fixed: int, first: int, rent: float) -> int:
    """Choose partners at a rent, and take the rent that they make, in turn."""
    for entry in entries[:fixed]:
        entry.alpha, entry.price = demand.alpha[entry.job], prices[entry.job]
    count = fixed
    for _ in range(2):
        count = _choose_partners(demand, prices, entries, fixed, first, rent)
        earning(entries, 0, count)
        rent = 1e-300
        for entry in entries[:count]:
            rent += entry.price * entry.rate / entry.alpha
    return count


@kernel
def _price(demand: Demand, prices: Floats, weights: Floats, entries: Entries, found: IntTable) -> int:
    """For each job, try its best partners without a job of alpha 1, and with the dearest of those."""
    jobs, total = len(prices), 0
    for trial in range(len(found)):
        job, fixed = jobs - 1 - trial // 2 % jobs, 1 + trial % 2
        first, linear = 0 if demand.objective == MAKESPAN else job + 1, -1
        for other in range(first, jobs):
            if demand.alpha[other] == 1 and (linear < 0 or prices[other] > prices[linear]):
                linear = other
        if fixed == 2 and (linear < 0 or demand.alpha[job] == 1):
            continue
        entries[0].job, entries[1].job = job, max(linear, 0)
        count = _best_with(demand, prices, entries, fixed, first, weights[job] * (0.5 + 0.3 * (fixed - 1)))
        earned = earning(entries, 0, count)
        if earned > weights[job] + 1e-9:
            for index in range(count):
                found[total, index] = entries[index].job
                prices[entries[index].job] *= weights[job] / earned
            total += 1
    return total
