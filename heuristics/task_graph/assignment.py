"""The search where there are no arcs: spells of `balancing`, each from the best schedule known."""

import numpy as np

from ...instances.plan import Plan
from ...instances.run import Run
from ...instances.structures.task_graph import TaskGraph
from ..shared.random import seeded
from .balancing import RECORD, new_balance, rebalance
from .menus import machine_prices, menu_of
from .network import network_of
from .offering import Courier

_FIRST_SPELL, _LONGEST_SPELL = 2000, 50_000  # steps


class Assigner:
    """One thread's part."""

    length: int  # of the present spell
    left: int

    def __init__(self, graph: TaskGraph, run: Run) -> None:
        self.graph, self.run, self.network = graph, run, network_of(graph)
        self.random, self.courier = seeded(run.seed), Courier(run)
        self._begin_spell(_FIRST_SPELL)

    def assign(self) -> None:
        for count in self.run.slices():
            while count:
                part = min(count, self.left)
                rebalance(self.network, self.menu, self.balance, part)
                count, self.left = count - part, self.left - part
                self._offer(final=not self.left)
                if not self.left:
                    self._begin_spell(min(2 * self.length, _LONGEST_SPELL))
        self._offer(final=True)

    def _begin_spell(self, length: int) -> None:
        prices, incumbent = machine_prices(self.graph, self.run), self.run.incumbent
        assert incumbent is not None
        cost = self.graph.priced(prices)
        self.menu = menu_of(self.graph, prices, self.run.upper - 1, cost, cost, int(self.random[0]))
        self.balance = new_balance(self.network, incumbent.mode, prices, self.random)
        self.length = self.left = length

    def _offer(self, final: bool) -> None:
        self.courier.offer(int(self.balance.counters[RECORD]), self._back_to_back, final)

    def _back_to_back(self) -> Plan:
        mode = self.balance.best_mode
        order, start = np.argsort(self.graph.machine[mode], kind="stable"), np.empty_like(mode)
        machine, duration = self.graph.machine[mode[order]], self.graph.shop.duration[mode[order]]
        elapsed = duration.cumsum() - duration
        start[order] = elapsed - elapsed[np.searchsorted(machine, machine)]
        return Plan(mode, start)
