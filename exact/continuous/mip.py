"""`mip`: outer approximation, with HiGHS.

Each round adds the tangents at the rates of its solutions, and at those of their sequences' exact allocations.
After that, none of those sequences can look better than it is.
"""

import math
from collections import defaultdict

from ...instances.arrays import Floats
from ...instances.parameters import NoParameters
from ...instances.run import Run
from ...instances.structures.continuous import View
from ...instances.structures.continuous.allocation import Allocator
from ...instances.structures.continuous.sequences import Spans
from ..engines.highs import MipProblem, solve_mip
from ..engines.pulp_models import linear_model
from .sequence_model import SCALE, SequenceModel

_MOST_JOBS = 150  # the model has jobs² tangents for each rate
_FIRST_SHARES = (0.02, 0.08, 0.17, 0.25, 1 / 3, 0.5, 0.7, 1.0)
_DOUBT = 2e-7  # the share of a bound that is given up to the solver's tolerances
_OPTIONS = {"mip_abs_gap": 0.0, "mip_rel_gap": 1e-7, "mip_feasibility_tolerance": 1e-8}


def mip(view: View, parameters: NoParameters, run: Run) -> None:
    if view.is_serial or len(view.numbers) > _MOST_JOBS:
        return
    approximation = _Approximation(view, run)
    while run.go_on() and approximation.improve():
        pass


class _Approximation:
    def __init__(self, view: View, run: Run) -> None:
        self.view, self.run, self.allocator = view, run, Allocator(view)
        self.model, self.names = SequenceModel(view.demand), list[str]()
        self.rates: defaultdict[tuple[int, int], set[float]] = defaultdict(set)  # of the tangents still to add
        for job, stage in self.model.part:
            self.rates[job, stage] = {share ** (1 / view.demand.alpha[job]) for share in _FIRST_SHARES}

    def improve(self) -> bool:
        """Say whether there was a tangent to add, and so a round to play."""
        assert self.run.best is not None
        self._note_allocation(self.allocator.spans(*self.allocator.queues(self.run.best)))
        if not sum([self.model.add_tangent(*cell, rate) for cell, rates in self.rates.items() for rate in rates]):
            return False
        self.rates.clear()
        model, self.names = linear_model(self.model.problem)
        solve_mip(MipProblem(model, self._take), self.run.fork(offer_bound=self._offer_bound), **_OPTIONS)
        return True

    def _offer_bound(self, cost: float) -> bool:
        return math.isfinite(cost) and self.run.offer_bound(self.view.value(cost / SCALE * (1 - _DOUBT)))

    def _take(self, solution: Floats) -> None:
        values = dict(zip(self.names, solution.tolist()))
        for (job, stage), part in self.model.part.items():
            if values[part.name] > 1e-6 and (length := values[self.model.length[stage].name]) > 0:
                self.rates[job, stage].add(min(values[part.name] / length, 1))
        spans = self.model.spans(values)
        self.allocator.offer(spans, self.run)
        self._note_allocation(spans)

    def _note_allocation(self, spans: Spans) -> None:
        for job, stage, rate in self.allocator.rates(spans):
            self.rates[job, stage].add(rate)
