"""The search where there are no arcs: spells of `balancing`, each from the best schedule known."""

import numpy as np

from ...instances.arrays import Ints
from ...instances.plan import Plan
from ...instances.run import Run
from ...instances.structures.task_graph import TaskGraph
from ..shared.random import seeded
from .balancing import RECORD, new_balance, rebalance
from .menus import machine_prices, menu_of
from .network import network_of


def assign(graph: TaskGraph, run: Run) -> None:
    network, random, left, spell = network_of(graph), seeded(run.seed), 0, 20 * graph.shop.job_count
    for count in run.slices():
        while count:
            if not left:
                prices, incumbent = machine_prices(graph, run), run.incumbent
                assert incumbent is not None
                cost = graph.priced(prices)
                menu = menu_of(graph, prices, run.upper - 1, cost, cost, int(random[0]))
                balance = new_balance(network, incumbent.mode, prices, random)
                left = spell = min(2 * spell, 50_000)
            part = min(count, left)
            rebalance(network, menu, balance, part)
            count, left = count - part, left - part
            if balance.counters[RECORD] < run.upper:
                run.offer(_back_to_back(graph, balance.best_mode))


def _back_to_back(graph: TaskGraph, mode: Ints) -> Plan:
    order, start = np.argsort(graph.machine[mode], kind="stable"), np.empty_like(mode)
    machine, duration = graph.machine[mode[order]], graph.shop.duration[mode[order]]
    elapsed = duration.cumsum() - duration
    start[order] = elapsed - elapsed[np.searchsorted(machine, machine)]
    return Plan(mode, start)
