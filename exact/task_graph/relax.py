"""The bound: refute ever higher targets with an LP that shares each job out among the modes that fit the target."""

from collections.abc import Iterable, Iterator

import highspy
import numpy as np

from ...instances.arrays import Ints, ints
from ...instances.parameters import NoParameters
from ...instances.run import Run
from ...instances.structures.task_graph import MACHINE_PRICES, TaskGraph
from ..engines.highs import LinearModel, load, solve_lp
from .cuts import Cut, Window, crowded_windows, long_paths, overbooked_machines
from .dispatching import dispatched, rounded
from .prices import PRICES, Prices, certificate, highest_refuted, load_prices, machine_prices, whole_prices

_MOST_JOBS = 20_000  # past this, an LP takes too long, and the prices come from the loads alone
_COLUMNS = 15_000
_TOLERANCE = 1e-6


def relax(graph: TaskGraph, parameters: NoParameters, run: Run) -> None:
    prices = load_prices(graph)
    refuted = _certify(graph, prices, int(graph.shop.least(graph.through).max()) - 1, run)
    while graph.shop.job_count <= _MOST_JOBS and refuted + 1 < run.upper and run.go_on():
        program = _Program(graph, max(refuted + 1, 1), prices, run)
        if not program.solve():
            break
        prices, known = program.prices, refuted
        refuted = _certify(graph, prices, known, run)
        run.offer(dispatched(graph, rounded(graph, program.share)))
        if refuted == known:
            break
    if run.best is None:
        cost = graph.priced(graph.load_prices)
        cheapest = cost == graph.least(cost)[graph.shop.mode_job]
        run.offer(dispatched(graph, rounded(graph, cheapest / graph.counted(cheapest)[graph.shop.mode_job])))


def _certify(graph: TaskGraph, prices: Prices, refuted: int, run: Run) -> int:
    """Publish all that the prices prove. Returns the highest target that is refuted now."""
    higher = highest_refuted(graph, prices, refuted, int(min(run.upper, graph.shop.horizon)))
    if higher > refuted or (higher >= 0 and run.advice(PRICES) is None):
        run.offer_certificate(certificate(prices if higher > refuted else {}, higher))
    run.advise(PRICES, prices)
    if (by_machine := machine_prices(graph, prices)).any():
        run.advise(MACHINE_PRICES, by_machine / by_machine.sum())
    return higher


class _Program:
    """Minimises the overflow of the cuts, in units of the target. If any is left, the prices refute the target.

    Of a large shop it holds only each job's cheapest modes. That may weaken its prices, but they are judged on all.
    """

    def __init__(self, graph: TaskGraph, target: int, known: Prices, run: Run) -> None:
        self.graph, self.target, self.run = graph, target, run
        self.cuts: list[Cut] = []
        self.prices, self.share = known, np.zeros(len(graph.machine))
        self.modes = _promising(graph, target)
        self.column = np.full(len(graph.machine), -1)
        self.column[self.modes] = np.arange(width := len(self.modes))
        ones, jobs = np.ones(graph.shop.job_count), graph.shop.mode_job[self.modes]
        cost, lower = np.append(np.zeros(width), 1), np.append(np.zeros(width), -1)
        model = LinearModel(cost, lower, np.full(width + 1, np.inf), ones, ones, jobs, np.arange(width), np.ones(width))
        self.highs = load(model, run, presolve="off")
        self._add([*map(Window, np.flatnonzero(graph.modes_on.sizes[:-1]).tolist()), *known])

    def solve(self) -> bool:
        """Add cuts until none overflows by more than the rest. Says whether there was time for a solution."""
        solved = False
        while self.run.go_on() and solve_lp(self.highs, self.run):
            solution, solved = self.highs.getSolution(), True
            *self.share[self.modes], overflow = solution.col_value
            duals = solution.row_dual[self.graph.shop.job_count :]
            self.prices = whole_prices({cut: -dual for cut, dual in zip(self.cuts, duals)})
            if not self._add(self._broken_cuts((overflow + _TOLERANCE) * self.target)):
                break
        return solved

    def _broken_cuts(self, tolerated: float) -> Iterator[Cut]:
        yield from overbooked_machines(self.graph, self.share, self.target, tolerated)
        if self.graph.has_arcs:
            yield from long_paths(self.graph, self.share, self.target + tolerated)
            yield from crowded_windows(self.graph, self.share, self.target, tolerated)

    def _add(self, cuts: Iterable[Cut]) -> bool:
        held = set(self.cuts)
        new = [cut for cut in dict.fromkeys(cuts) if cut not in held]
        for cut in new:
            modes, weights, capacity = cut.row(self.graph, self.target)
            kept = (self.column[modes] >= 0) & (weights > 0)
            columns = np.append(self.column[modes[kept]], len(self.modes)).astype(np.int32)
            entries = np.append(weights[kept] / self.target, -1)
            self.highs.addRow(-highspy.kHighsInf, capacity / self.target, len(columns), columns, entries)
        self.cuts += new
        return bool(new)


def _promising(graph: TaskGraph, target: int) -> Ints:
    shop, each = graph.shop, max(3, _COLUMNS // graph.shop.job_count)
    cost = np.where(graph.through <= target, graph.priced(graph.load_prices), np.inf)
    order = np.lexsort((np.random.default_rng(0).random(len(cost)), cost, shop.mode_job))  # ties must spread
    return ints(order[(np.arange(len(order)) - shop.first_mode[shop.mode_job] < each) & np.isfinite(cost[order])])
