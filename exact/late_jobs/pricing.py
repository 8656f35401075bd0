"""The bound that prices prove on a diagram, and two ways to raise it: subgradient steps and column generation.

With a price on each job that is at most its penalty, no schedule costs less than the sum of the prices, less what the
best path earns on every machine.
"""

from typing import NamedTuple

import numpy as np

from ...instances.arrays import Floats
from ...instances.kernels import copy_into, kernel, step
from .diagram import END, JOB, PASSED, TAKEN, Diagram, fill_onward
from .master import Master, Paths, free_place, optimise, reduced_cost

BOUND, STEP_SIZE = range(2)
_SMOOTHING = 0.8  # the share of the best prices in those that are tried next


class Pricing(NamedTuple):
    nodes: Diagram
    machines: int
    penalty: Floats  # what it costs to leave a job out
    prices: Floats  # the best so far
    numbers: Floats  # their BOUND, and the STEP_SIZE
    trial: Floats
    onward: Floats


def new_pricing(nodes: Diagram, machines: int, penalty: Floats, prices: Floats) -> Pricing:
    numbers, prices = np.array([-np.inf, 0.1]), np.minimum(prices, penalty)
    return Pricing(nodes, machines, penalty, prices, numbers, prices.copy(), np.empty(len(nodes)))


@step
def _try_prices(pricing: Pricing, paths: Paths, place: int) -> bool:
    """Write the best path under the trial prices to `place`. Keep them if their bound is the best, and say so."""
    nodes, onward = pricing.nodes, pricing.onward
    bound = -pricing.machines * fill_onward(nodes, pricing.trial, onward)
    node, length = len(nodes) - 1, 0
    while node != END:
        if onward[node] > onward[nodes[node, PASSED]]:
            length += 1
            paths[place, length], node = nodes[node, JOB], nodes[node, TAKEN]
        else:
            node = nodes[node, PASSED]
    paths[place, 0] = length
    for price in pricing.trial:
        bound += price
    if not bound > pricing.numbers[BOUND]:
        return False
    pricing.numbers[BOUND] = bound
    copy_into(pricing.prices, pricing.trial)
    return True


@kernel
def ascend(pricing: Pricing, paths: Paths, cover: Floats, target: float, first: int, last: int) -> None:
    """Steps `first` to `last` of the volume algorithm (Barahona and Anbil 2000). `paths` keeps the latest paths.

    `cover` is how often the paths hold each job on average, and `target` a value that the bound does not reach.
    """
    prices, penalty, numbers = pricing.prices, pricing.penalty, pricing.numbers
    for count in range(first, last):
        place = count % len(paths)
        improved = _try_prices(pricing, paths, place)
        numbers[STEP_SIZE] = min(numbers[STEP_SIZE] * (1.1 if improved else 0.98), 2.0)
        share, norm = max(1 / (count + 1), min(0.1, 20 / (count + 1))), 1e-9
        for job in range(len(cover)):
            cover[job] *= 1 - share
        for position in range(1, paths[place, 0] + 1):
            cover[paths[place, position]] += share * pricing.machines
        for job in range(len(cover)):
            if prices[job] < penalty[job] or cover[job] > 1:
                norm += (1 - cover[job]) ** 2
        size = numbers[STEP_SIZE] * max(target - numbers[BOUND], 0.0) / norm
        for job in range(len(cover)):
            pricing.trial[job] = min(max(prices[job] + size * (1 - cover[job]), -penalty[job]), penalty[job])


@step
def _add_path(pricing: Pricing, master: Master) -> bool:
    """Find a path that helps the master, at prices between its duals and the best (Wentges 1997). Say if one does."""
    place = free_place(master)
    for attempt in range(1, 7):
        smoothing = max(1 - attempt * (1 - _SMOOTHING), 0.0)
        for job in range(len(pricing.trial)):
            mixed = smoothing * pricing.prices[job] + (1 - smoothing) * master.duals[job]
            pricing.trial[job] = min(mixed, pricing.penalty[job])
        _try_prices(pricing, master.paths, place)
        if reduced_cost(master, place) < -master.tolerance:
            return True
    return False


@kernel
def generate_columns(pricing: Pricing, master: Master, enough: float, precision: float, rounds: int) -> bool:
    """Say whether it is done: the bound is past `enough`, or lacks at most `precision` of the way there."""
    for _ in range(rounds):
        if not optimise(master):
            return True
        value, bound = pricing.machines * master.duals[-1], pricing.numbers[BOUND]
        for job in range(len(pricing.prices)):
            value += master.duals[job]
        if bound > -np.inf and (bound > enough or value - bound <= precision * (enough - bound)):
            return True
        if not _add_path(pricing, master):
            return True
    return False


@kernel
def drop_strays(nodes: Diagram, paths: Paths) -> None:
    """Empty each of `paths` that the diagram does not hold."""
    for path in range(len(paths)):
        node = len(nodes) - 1
        for position in range(1, paths[path, 0] + 1):
            while node != END and nodes[node, JOB] != paths[path, position]:
                node = nodes[node, PASSED]
            if node == END:
                paths[path, 0] = 0
                break
            node = nodes[node, TAKEN]
