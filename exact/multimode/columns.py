"""The configuration LP by column generation, for shops whose network would be too large."""

from collections.abc import Iterator

import numpy as np

from ...instances.arrays import FlagTable, Floats, Ints, ints
from ...instances.run import Run
from ...instances.structures.multimode import Tasks
from ..engines.highs import load, solve_lp
from .inequalities import SCALE, Inequality, whole_prices
from .models import demand_model
from .packing import dear_families

_EFFORT = 20_000_000  # of one packing search
_MOST_ROUNDS = 400
_SMOOTHING = 0.8  # the weight of the best prices so far in those that are tried (Wentges)
_GREEDY_FAMILIES = 40


class Master:
    """The LP over the families so far. Its value is no bound, but the full LP's is no higher."""

    def __init__(self, tasks: Tasks, clash: FlagTable, unit: float, run: Run) -> None:
        self.tasks, self.clash, self.unit, self.run = tasks, clash, unit, run
        self.highs = load(demand_model(tasks, unit), run, simplex_strategy=4)  # new columns keep the primal feasible
        self.random = np.random.default_rng(run.seed)
        self.add([ints([number]) for number in range(tasks.set_count)], fill=False)

    def add(self, families: list[Ints], fill: bool = True) -> None:
        columns = [
            self._filled(family, self.random.permutation(len(self.clash))) if fill else family for family in families
        ]
        first, count = np.cumsum([0, *map(len, columns)]), len(columns)
        rows = np.concatenate(columns) + self.tasks.count
        costs = (np.ones(count), np.zeros(count), np.full(count, np.inf))
        self.highs.addCols(
            count, *costs, len(rows), first[:-1].astype(np.int32), rows.astype(np.int32), np.ones(len(rows))
        )

    def prices(self) -> Floats | None:
        """None if the LP was cut short, or can no longer beat the run's bound."""
        if not solve_lp(self.highs, self.run):
            return None
        value = self.highs.getInfo().objective_function_value * self.unit
        if value <= self.run.lower + 1e-6 * max(value, 1):
            return None
        return np.clip(self.highs.getSolution().row_dual[self.tasks.count :], 0, 1)

    def greedy_families(self, prices: Floats) -> list[Ints]:
        density, count = prices / self.tasks.sets.sizes, np.count_nonzero(prices)
        noises = self.random.uniform(0.8, 1, (_GREEDY_FAMILIES, len(prices)))
        return [self._filled(ints([]), np.argsort(-density * noise)[:count]) for noise in noises]

    def _filled(self, family: Ints, order: Ints) -> Ints:
        members, order = family.tolist(), order[~self.clash[np.ix_(family, order)].any(axis=0)]
        while len(order):
            members.append(order[0])
            order = order[~self.clash[order[0], order]]
        return ints(members)


def better_prices(tasks: Tasks, clash: FlagTable, unit: float, centre: Floats, run: Run) -> Iterator[Inequality]:
    """Prices that prove more and more, from the valid `centre` on. Ends where the packing search is too hard."""

    def proved(prices: Floats) -> float:
        return tasks.least(tasks.duration * prices[tasks.mode_set]).sum()

    master, smoothing = Master(tasks, clash, unit, run), _SMOOTHING
    for _ in range(_MOST_ROUNDS):
        if not run.go_on() or (duals := master.prices()) is None:
            return
        tried = whole_prices(smoothing * centre + (1 - smoothing) * duals)
        families, rate = dear_families(tasks, clash, tried, SCALE, _EFFORT)
        if rate is None:
            return
        if proved(tried / rate) > proved(centre):
            centre = tried / rate
            yield Inequality(np.flatnonzero(tried), tried[tried > 0], rate)
        families += master.greedy_families(tried / SCALE)
        if gaining := [family for family in families if duals[family].sum() > 1 + 1e-7]:
            master.add(gaining)
        elif smoothing == 0:
            return
        smoothing = _SMOOTHING if gaining else 0
