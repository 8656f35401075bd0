"""The search where there are arcs: tabu walks from points between the members of a small population."""

import math

import numpy as np

from ...instances.arrays import Floats, Ints
from ...instances.plan import Plan
from ...instances.run import Run
from ...instances.structures.task_graph import TaskGraph
from .listing import by_upward_rank, list_schedule
from .menus import machine_prices, menu_of
from .network import network_of, ordered, reversed_network
from .population import Population, member_of
from .walking import Walker

STATS = {}
_THRIFTS = 0.1, 4.0  # the range from which a founder's is drawn


class Breeder:
    """One thread's part. A walk's `thrift` scales the charges for its modes; children inherit it, so it adapts."""

    def __init__(self, graph: TaskGraph, population: Population, p, run: Run) -> None:
        self.graph, self.population, self.run, self.p = graph, population, run, p
        self.network, self.random = network_of(graph), np.random.default_rng(run.seed)
        self.walker, self.thrift = Walker(self.network, p.patience, run), 1.0
        self.walker.walk.choice.knobs[:7] = p.noasp, p.beyond, p.ma, p.mb, p.pa, p.pb, p.jobban

    def breed(self) -> None:
        STATS.update(pop=self.population, its=0, walks=0)
        self._begin_walk()
        for count in self.run.slices():
            STATS["its"] += count
            while count := count - self.walker.advance(count):
                STATS["walks"] += 1
                self.population.add(member_of(self.graph, *self.walker.best, self.thrift), self.run.progress)
                self._begin_walk()
            self.population.claim(self.walker.record)  # no other thread need take up a walk that is under way

    def _begin_walk(self) -> None:
        graph, prices = self.graph, machine_prices(self.graph, self.run)
        cost = graph.priced(prices / max(prices.max(), 1e-9))
        mode, time = self._origin(cost)
        if self.p.thrift >= 0:
            self.thrift = self.p.thrift
        charge, seed = cost * self.thrift, int(self.random.integers(2**32))
        self.walker.begin(
            menu_of(graph, prices, self.run.upper, charge, charge + graph.shop.duration, seed), mode, time
        )

    def _origin(self, cost: Floats) -> tuple[Ints, Floats | Ints]:
        incumbent = self.run.incumbent
        if incumbent is not None and self.population.claim(self.run.upper):
            return incumbent
        return self._child() if self.population.is_full else self._founder(cost)

    def _founder(self, cost: Floats) -> Plan:
        """A list schedule under noisy ranks and charges, packed to the right and to the left by turns."""
        shop, random, backwards = self.graph.shop, self.random, reversed_network(self.network)
        self.thrift = math.exp(random.uniform(*np.log(_THRIFTS)))
        charge = cost * (1 + self.thrift) * random.uniform(0.9, 1.1, len(cost))
        order = by_upward_rank(self.network, shop.shortest * random.uniform(0.5, 1.5, shop.job_count))
        plan = list_schedule(self.network, order, charge)
        for network in (backwards, self.network) * self.p.fb:
            plan = list_schedule(network, ordered(network, -plan.end(shop)), charge)
        return plan

    def _child(self) -> tuple[Ints, Floats]:
        """Path relinking in one step: a mean of two schedules' starts keeps each order on which they agree."""
        members, random = self.population.members, self.random
        one, other = (members[index] for index in random.choice(len(members), 2, replace=False))
        share = random.uniform(0.3, 0.7)
        self.thrift = math.sqrt(one.thrift * other.thrift) * math.exp(random.normal(0, 0.3))
        mode = np.where(random.random(len(one.mode)) < share, one.mode, other.mode)
        return mode, share * one.start + (1 - share) * other.start
