"""`relax`: the configuration LP, its certificate and prices, and a schedule from its solution."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...instances.arrays import FlagTable, Floats, Ints
from ...instances.errors import InputError
from ...instances.run import Run
from ...instances.structures.multimode import PRICES, Prices, Tasks
from ..engines.highs import LinearModel, load, solve_lp
from .cliques import MOST_SETS, clashes, heavy_cliques
from .columns import better_prices
from .inequalities import INEQUALITIES, SCALE, Inequality, certificate, whole_prices
from .models import flow_model, load_model
from .network import Network, network_of
from .rounding import rounded_plan

_CLIQUE_ROUNDS = 15


@dataclass(frozen=True)
class Parameters:
    """Without `schedule`, only the bound is sought."""

    schedule: bool = True


class _Solution(NamedTuple):
    usage: Floats  # by mode
    value: float
    duals: Floats  # of the rows after the tasks'


def relax(tasks: Tasks, parameters: Parameters, run: Run) -> None:
    if not tasks.count:
        run.offer(tasks.serial_plan())
        run.offer_certificate(certificate(tasks, []))
        return
    relaxation = _Relaxation(tasks, parameters.schedule, run)
    if (network := network_of(tasks)) is not None:
        relaxation.by_flow(network)
    elif tasks.set_count > MOST_SETS:
        relaxation.by_loads(None)
    else:
        clash = clashes(tasks)
        relaxation.by_loads(clash)
        relaxation.by_columns(clash)


def inequalities_for(tasks: Tasks, run: Run) -> list[Inequality]:
    """Those that, with the resources' loads, prove as much as `relax`. It runs now unless it has before."""
    if run.advice(INEQUALITIES) is None:
        relax(tasks, Parameters(schedule=False), run)
    return run.advice(INEQUALITIES) or []


class _Relaxation:
    def __init__(self, tasks: Tasks, rounds_off: bool, run: Run) -> None:
        self.tasks, self.rounds_off, self.run = tasks, rounds_off, run
        self.unit = float(tasks.least(tasks.duration).mean())
        self.shares = tasks.sets.sizes / tasks.resource_count  # the best prices so far, at a rate of 1
        self.inequalities: list[Inequality] = []
        run.offer_certificate(certificate(tasks, [], 1))
        self._round_off(-tasks.area)

    def by_flow(self, network: Network) -> None:
        if solution := self._solved(flow_model(self.tasks, self.unit, network)):
            prices = whole_prices(solution.duals[: self.tasks.set_count])
            prices[prices < SCALE * 1e-10] = 0
            table = Inequality(np.flatnonzero(prices), prices[prices > 0], network.dearest_family(prices.tolist()))
            self.run.offer_certificate(certificate(self.tasks, [table]))
            self._publish(table.shares(self.tasks), [table])
            self._round_off(solution.usage)

    def by_loads(self, clash: FlagTable | None) -> None:
        """The load of each resource, and of cliques that are added for as long as overloaded ones are found."""
        tasks, cliques = self.tasks, list[Inequality]()
        for number in range(_CLIQUE_ROUNDS):
            if not (solution := self._solved(load_model(tasks, self.unit, cliques))):
                return
            self._certify_loads(whole_prices(solution.duals), cliques)
            weight = np.bincount(tasks.mode_set, np.where(solution.usage > 1e-6, solution.usage, 0) * tasks.duration)
            found = [] if clash is None else list(heavy_cliques(clash, weight.astype(float), solution.value * 1.001))
            if number == 0 or not found:
                self._round_off(solution.usage)
            if not found:
                return
            cliques = [*cliques, *map(Inequality.clique, found)]

    def by_columns(self, clash: FlagTable) -> None:
        """Its bound rests on the packing search, unless the verifier can repeat that."""
        cliques, table = self.inequalities, None
        for table in better_prices(self.tasks, clash, self.unit, self.shares, self.run):
            self.run.offer_bound(table.bound(self.tasks))
            self._publish(table.shares(self.tasks), [*cliques, table])
        if table is not None:
            self._round_off(-table.costs(self.tasks))
            with suppress(InputError):
                self.run.offer_certificate(certificate(self.tasks, [table]))

    def _solved(self, model: LinearModel) -> _Solution | None:
        """By an interior point method, whose prices lie amid the optimal ones and so guide a search best."""
        if not self.run.go_on():
            return None
        for options in ({"solver": "ipm", "run_crossover": "off", "presolve": "off"}, {"solver": "simplex"}):
            highs = load(model, self.run, **options)
            if solve_lp(highs, self.run):
                values, duals = np.array(highs.getSolution().col_value), np.array(highs.getSolution().row_dual)
                modes = len(self.tasks.duration)
                return _Solution(values[:modes], values[modes] * self.unit, duals[self.tasks.count :])
        return None

    def _certify_loads(self, prices: Ints, cliques: list[Inequality]) -> None:
        tasks, prices = self.tasks, np.where(prices > SCALE * 1e-9, prices, 0)
        by_resource, by_clique = prices[: tasks.resource_count], prices[tasks.resource_count :].tolist()
        tables = [Inequality(own.sets, own.prices * price, price) for own, price in zip(cliques, by_clique) if price]
        with suppress(InputError):  # too many cliques to check: an earlier round's certificate stands
            self.run.offer_certificate(certificate(tasks, tables, by_resource))
        total = np.add.reduceat(by_resource[tasks.sets.items], tasks.sets.first[:-1])
        for table in tables:
            total[table.sets] += table.prices
        self._publish(total / prices.sum(), [own for own, price in zip(cliques, by_clique) if price])

    def _publish(self, shares: Floats, inequalities: list[Inequality]) -> None:
        self.shares, self.inequalities = shares, inequalities
        cost = self.tasks.duration * shares[self.tasks.mode_set]
        self.run.advise(INEQUALITIES, inequalities)
        self.run.advise(PRICES, Prices(cost, float(self.tasks.least(cost).sum())))

    def _round_off(self, liking: Floats) -> None:
        if self.rounds_off and (self.run.best is None or self.run.go_on()):
            self.run.offer(rounded_plan(self.tasks, liking, self.shares))
