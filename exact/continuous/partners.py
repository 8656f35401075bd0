"""The search for combinations that earn more than they may. It need not find all: the verifier has the last word."""

import numpy as np

from ...instances.arrays import Floats, IntTable
from ...instances.kernels import kernel, step
from ...instances.structures.continuous import MAKESPAN, Demand
from ...instances.structures.continuous.earning import earning
from ...instances.structures.continuous.program import ENTRY, Entries

NOBODY = 2**40  # pads a combination, and sorts last
_PASSES = 4


def overpaid(demand: Demand, prices: Floats, weights: Floats) -> IntTable:
    """Each one's prices are scaled down to fit, so that the next is made of other jobs. `weights` are by first job."""
    found = np.full((2 * _PASSES * len(prices), demand.machines), NOBODY)
    scratch = np.zeros(demand.machines, ENTRY)
    return np.sort(found[: _find(demand, prices, weights, scratch, found)], axis=1)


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
def _best_with(
    demand: Demand, prices: Floats, entries: Entries, fixed: int, first: int, rent: float
) -> tuple[int, float]:
    """Choose partners at a rent, and take the rent that they make, in turn. Returns their count and their earning."""
    for index in range(fixed):
        entry = entries[index]
        entry.alpha, entry.price = demand.alpha[entry.job], prices[entry.job]
    count, earned = fixed, 0.0
    for _ in range(2):
        count = _choose_partners(demand, prices, entries, fixed, first, rent)
        earned, rent = earning(entries, 0, count, 1e-13), 1e-300
        for index in range(count):
            rent += entries[index].price * entries[index].rate / entries[index].alpha
    return count, earned


@kernel
def _find(demand: Demand, prices: Floats, weights: Floats, entries: Entries, found: IntTable) -> int:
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
        count, earned = _best_with(demand, prices, entries, fixed, first, weights[job] * (0.5 + 0.3 * (fixed - 1)))
        if earned > weights[job] + 1e-9:
            for index in range(count):
                found[total, index] = entries[index].job
                prices[entries[index].job] *= weights[job] / earned
            total += 1
    return total
