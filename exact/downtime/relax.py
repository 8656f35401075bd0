"""`relax`, which finds prices and repairs a schedule from them, and `sweep`, which goes on to a proof."""

import math

import numpy as np

from ...instances.arrays import Floats
from ...instances.parameters import NoParameters
from ...instances.relay import coarse_run
from ...instances.run import Run
from ...instances.structures.downtime import Downtime, view
from .network import LARGEST_COST, SCALE, Network, full_network, kinds_of, thinned
from .prices import fluid_prices, rising_prices
from .sweep import Sweep

PRICES = "downtime prices"
_MOST_CELLS, _COARSE_CELLS = 40_000_000, 10_000_000  # jobs × nodes
_MOST_JOBS, _MOST_BANDS = 2500, 400_000
_FIRST_WIDTH, _REPAIR_WIDTH = 16, 256
_MOST_NODES_IN_STATES = 30_000_000


class Relaxation:
    """The best prices so far, and the arcs that they leave to a schedule that beats the incumbent."""

    def __init__(self, problem: Downtime, run: Run) -> None:
        self.problem, self.run, self.full = problem, run, full_network(problem)
        advised = run.advice(PRICES)
        self.prices: Floats = fluid_prices(problem) if advised is None else advised
        self._network = self.full

    def raise_prices(self, run: Run) -> None:
        for number, self.prices in enumerate(rising_prices(self.problem, self.full, self.prices, run)):
            run.note_progress()
            if number in (1, 7, 31):  # a check takes as long as a round or two
                self._certify()
        self._certify()

    def network(self) -> tuple[Network, float]:
        """The arcs that are left, and the bound of the prices on them."""
        bound = thinned(self._network, self.prices, 0.0)[1]
        self._network, bound = thinned(self._network, self.prices, self.run.upper - 1 - bound)
        return self._network, bound

    def sweep(self, width: int, run: Run) -> float:
        return Sweep(self.problem, self.network()[0], self.prices).run(width, run)

    def _certify(self) -> None:
        prices = np.zeros(self.problem.shop.job_count, np.int64)
        prices[self.problem.job] = self.prices * SCALE
        self.run.offer_certificate({"kind": "downtime", "scale": SCALE, "prices": prices})
        self.run.advise(PRICES, self.prices)


def relax(problem: Downtime, parameters: NoParameters, run: Run) -> None:
    if relaxation := relaxed(problem, run):
        relaxation.sweep(_REPAIR_WIDTH, relaxation.run)


def sweep(problem: Downtime, parameters: NoParameters, run: Run) -> None:
    """Sweep with wider and wider beams. The last is as wide as the time or the memory allows."""
    if not (relaxation := relaxed(problem, run)):
        return
    run, width = relaxation.run, _REPAIR_WIDTH
    widest = _MOST_NODES_IN_STATES // (int(relaxation.full.copies.sum()) + 20)
    while run.go_on():
        attempt = run.fork()
        run.offer_bound(math.ceil(relaxation.sweep(width, attempt)))
        if width >= widest:
            return
        fitting = 0.9 * run.seconds_left / max(attempt.seconds_used, 1e-6)
        width = min(int(width * (4 if fitting > 16 else max(fitting, 1.5))), widest)


def relaxed(problem: Downtime, run: Run) -> Relaxation | None:
    """With converged prices, on a coarser instance if need be. None if that would lose more than the gap."""
    run.offer_certificate({"kind": "downtime"})
    while problem.job_count and run.go_on():
        if problem.job_count > _MOST_JOBS:
            return None
        ticks, weight_ticks = _coarsening(problem)
        if ticks == weight_ticks == 1:
            relaxation = Relaxation(problem, run)
            relaxation.sweep(_FIRST_WIDTH, run)
            relaxation.raise_prices(run.fork(run.seconds_left * 0.6))
            return relaxation
        if (ticks - 1) / 2 / problem.duration.mean() > 1 - max(run.lower, 0) / run.upper:
            return None
        run = coarse_run(run, ticks, weight_ticks)
        problem = view(run.ledger.instance)
    return None


def _coarsening(problem: Downtime) -> tuple[int, int]:
    """How many ticks and weight ticks must make one, for the tables to fit and their sums to be exact."""
    (start, capacity, _), _ = kinds_of(problem)
    cells = max(problem.job_count, 50) * sum((capacity + 1).tolist())
    ticks = 1 if cells <= _MOST_CELLS else math.ceil(cells / _COARSE_CELLS)
    if len(start) * problem.job_count > _MOST_BANDS:
        return 10**18, 1
    excess = sum(problem.weight.tolist()) * (int((start + capacity).max()) + problem.total) / LARGEST_COST / ticks
    weight_ticks = max(1, min(math.ceil(excess), int(problem.weight.mean()) // 1000))
    return ticks * max(1, math.ceil(excess / weight_ticks)), weight_ticks
