"""`search`: rounds of growing length, in which a beam search builds schedules and an ejection search shortens them.

With many resources there is no beam search. An iteration is one node of a beam, or as much work on ejections.
"""

from collections.abc import Generator, Iterator
from functools import partial
from itertools import count, cycle, islice
from typing import NamedTuple, TypeVar

import numpy as np

from ...instances.arrays import Floats, Ints, ints
from ...instances.parameters import NoParameters
from ...instances.run import Run
from ...instances.structures.multimode import PRICES, Tasks
from ..shared.random import seeded
from .beam import BeamSearch
from .ejection import HORIZON, Temper, eject, partial_from
from .guides import guide_of, load_costs
from .lists import free_times, starts
from .problem import Problem, problem_of
from .soft_prices import Subsets, subsets_of

T = TypeVar("T")
Work = Generator[int, None, T]  # yields how many iterations it has just done

_MOST_BEAM_TASKS = 20_000
_SHORTEST_TAIL = 20
_STEP = 2000  # iterations' worth of ejections in one call
K = dict(tw=60, full=1, tail=2, ej=1, cap=300)
# Each with the share of the weights that goes by area, and not by price.
_TEMPERS = [
    (Temper(noise=0.3, rise=0.1, decay=0.3, time_price=0.5), 0.1),
    (Temper(noise=0.05, rise=0.01, decay=0.1, time_price=0.8), 0.05),
    (Temper(noise=0.5, rise=0.1, decay=0.03, time_price=0.0), 0.7),
    (Temper(noise=0.4, rise=0.025, decay=0.1, time_price=0.6), 0.05),
    (Temper(noise=0.2, rise=0.025, decay=0.1, time_price=0.3), 0.3),
]


class Found(NamedTuple):
    """A whole schedule: the modes in the order of their starts, and those."""

    makespan: int
    modes: Ints
    start: Ints


def search(tasks: Tasks, parameters: NoParameters, run: Run) -> None:
    if run.incumbent is None:
        run.offer(tasks.serial_plan())
    if tasks.count:
        problem = problem_of(tasks)
        subsets = subsets_of(problem) if tasks.count <= _MOST_BEAM_TASKS else None
        run.in_parallel(partial(_search_alone, tasks, problem, subsets))


def _search_alone(tasks: Tasks, problem: Problem, subsets: Subsets | None, run: Run) -> None:
    work, credit = _Lane(tasks, problem, subsets, run).rounds(), 0
    for iterations in run.slices():
        credit += iterations
        while credit > 0 and run.alive:
            credit -= next(work)


class _Lane:
    def __init__(self, tasks: Tasks, problem: Problem, subsets: Subsets | None, run: Run) -> None:
        self.tasks, self.problem, self.run = tasks, problem, run
        self.random, self.bits = np.random.default_rng(run.seed), seeded(run.seed)
        self.beam = subsets and BeamSearch(tasks, problem, subsets, self.random)
        self.own_costs: Floats = self.beam.cost if self.beam else load_costs(tasks)
        self.stride = max(int(tasks.least(tasks.duration).mean()) // 200, 1)  # by which the horizon undercuts
        self.moves = max(_STEP // (1 + tasks.count // 80), 1)

    def rounds(self) -> Iterator[int]:
        """Every other round goes on from the best schedule of any method, and the rest from a new one of their own."""
        width, tempers = 4, cycle(_TEMPERS[self.run.lane % 2 :] + _TEMPERS[: self.run.lane % 2])
        for number in count(self.run.lane):
            effort = 2 * width * self.tasks.count
            found = yield from self._completed(ints([]), width) if self.beam else self._inserted()
            if number % 2 and self.run.upper < found.makespan:
                found = self._incumbent()
            if self.beam:
                found = yield from self._retailed(found, K["tail"] * effort)
            for temper, by_area in islice(tempers, 2):
                found = yield from self._ejected(found, temper, by_area, K["ej"] * effort * (1 if self.beam else 20))
            width = min(width + width // 2, max(K["cap"], width if self.run.progress > 0.3 else 10**5))

    def _completed(self, kept: Ints, width: int) -> Work[Found]:
        assert self.beam
        added = yield from self.beam.complete(kept, free_times(self.problem, kept)[-1], width)
        modes = np.append(kept, added)
        start = starts(self.problem, modes)
        if len(added) > len(kept):
            self.beam.learn(added, start[len(kept) :])
        return self._offered(modes, start)

    def _retailed(self, found: Found, effort: int) -> Work[Found]:
        """A beam wastes most at its end, where it has little to choose from. So ends are built again and again."""
        while effort > 0:
            tail = min(int(_SHORTEST_TAIL / (1 - self.random.random()) ** 0.8), self.tasks.count)
            if self.random.random() < 0.1:
                found = self._offered(found.modes[::-1], starts(self.problem, found.modes[::-1].copy()))
            trial = yield from self._completed(found.modes[:-tail], K["tw"])
            found, effort = trial if trial.makespan <= found.makespan else found, effort - 2 * tail * (K["tw"] + 30)
        return found

    def _inserted(self) -> Work[Found]:
        """Each task in turn goes where it lengthens the schedule least: all are too heavy to be pushed out."""
        guide = guide_of(self.tasks, self.own_costs, self.run.advice(PRICES), 0.5)
        guide = guide._replace(weight=guide.weight * self.random.uniform(1e30, 2e30, self.tasks.count))
        state = partial_from(self.problem, guide, ints([]), ints([]), self.bits)
        state.numbers[HORIZON] = 2**62
        while not eject(self.problem, state, guide, Temper(0.01, 0.0, 0.0, 1.0), self.moves):
            yield _STEP
        return self._offered(state.mode, state.heads.reach - self.tasks.duration[state.mode])

    def _ejected(self, found: Found, temper: Temper, by_area: float, effort: int) -> Work[Found]:
        """Each shorter schedule renews the effort."""
        guide = guide_of(self.tasks, self.own_costs, self.run.advice(PRICES), by_area)
        state, spent = partial_from(self.problem, guide, found.modes, found.start, self.bits), 0
        while spent < effort:
            state.numbers[HORIZON] = min(max(found.makespan - self.stride, self.run.lower), found.makespan - 1)
            if eject(self.problem, state, guide, temper, self.moves):
                found, spent = self._offered(state.mode, state.heads.reach - self.tasks.duration[state.mode]), 0
            spent += _STEP
            yield _STEP
        return found

    def _incumbent(self) -> Found:
        assert self.run.incumbent is not None
        return self._offered(*self.tasks.placing(self.run.incumbent))

    def _offered(self, modes: Ints, start: Ints) -> Found:
        makespan = int((start + self.tasks.duration[modes]).max())
        if makespan < self.run.upper:
            by_task = np.argsort(modes)
            self.run.offer(self.tasks.plan(modes[by_task], start[by_task]))
        order = np.argsort(start, kind="stable")
        return Found(makespan, modes[order], start[order])
