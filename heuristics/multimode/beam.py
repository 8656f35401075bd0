"""A beam search that builds a schedule in the order of time, with prices that follow the tasks that are left."""

from collections.abc import Generator

import numpy as np

from ...instances.arrays import Floats, Ints, ints
from ...instances.structures.multimode import Tasks
from .beam_kernels import MODE, PARENT, Beam, Candidates, Nodes, advance
from .problem import Problem
from .soft_prices import Subsets, balance, opening_prices

_RING = 16  # levels that are held at once; no task is as large
_MOST_NODES = 3_000_000
_MOST_FLAGS = 50_000_000
K = dict(mean=1.4, area=0.4, margin=0.3, stride=10, steps=6, last=7, lrn=0.008, forget=0.0, noise=0.001)


class BeamSearch:
    """It learns from run to run: a task that tends to be left until late gets a bonus for being placed."""

    def __init__(self, tasks: Tasks, problem: Problem, subsets: Subsets, random: np.random.Generator) -> None:
        self.tasks, self.problem, self.subsets, self.random = tasks, problem, subsets, random
        self.soft = opening_prices(problem, subsets)
        balance(problem, subsets, self.soft, 200)
        self.opening = self.soft.price.copy()
        self.cost = tasks.duration * self.opening[problem.signature]
        bulk = tasks.least((1 - K["area"]) * self.cost + K["area"] * tasks.area / tasks.resource_count)
        self.size = ints(np.clip(np.round(K["mean"] * 2.75 * bulk / subsets.mean_duration / 1.4), 1, _RING - 1))
        self.bonus = np.zeros(tasks.count)
        self.widest = max(1, min(_MOST_NODES // int(self.size.sum()), _MOST_FLAGS // (_RING * tasks.count)))
        self._unit = subsets.mean_duration / 2**24  # of scores, so that worths are whole numbers

    def complete(self, kept: Ints, free: Ints, width: int) -> Generator[int, None, Ints]:
        """The modes of the other tasks, in order, to follow the `kept` modes. Yields its work in nodes as it goes."""
        left = np.ones(self.tasks.count, dtype=bool)
        left[self.tasks.mode_task[kept]] = False
        levels, width = int(self.size[left].sum()), min(width, self.widest)
        beam, level = self._root(left, free, levels, width), 0
        bonus = self.bonus + K["noise"] * self.subsets.mean_duration * self.size * self.random.random(len(left)) + K.get('big',0)*self.tasks.least(self.cost)
        self.soft.price[:], self.soft.share[:] = self.opening, left
        self._reprice(beam, bonus, 30 if len(kept) else 1)
        while level <= levels:
            stop, repriced = min(level + max(int(K["stride"]), (levels - level) // 100), levels + 1), True
            while level < stop:
                last = min(level + max(1, 4000 // width), stop)
                advance(self.problem, self.subsets, beam, level, last, repriced)
                yield (last - level) * width
                level, repriced = last, False
            if levels - level > K["last"]:
                self.soft.share[:] = beam.nodes.left[_latest_rows(beam, level)].mean(axis=0)
                self._reprice(beam, bonus, int(K["steps"]))
        return _shortest(beam, levels)

    def learn(self, modes: Ints) -> None:
        """From the modes that a run has added, in order."""
        task = self.tasks.mode_task[modes]
        lateness = (self.size[task].cumsum() - self.size[task] / 2) / self.size[task].sum() - 0.5
        self.bonus[task] += K["lrn"] * self.subsets.mean_duration * lateness - K["forget"] * self.bonus[task]

    def _reprice(self, beam: Beam, bonus: Floats, steps: int) -> None:
        balance(self.problem, self.subsets, self.soft, steps)
        worth = self.tasks.least(self.tasks.duration * self.soft.price[self.problem.signature]) + bonus
        beam.worth[:], beam.dearest[:] = np.round(worth / self._unit), self.soft.dearest / self._unit

    def _root(self, left: np.ndarray, free: Ints, levels: int, width: int) -> Beam:
        rows, resources, cells = _RING * width, len(free), 64 << width.bit_length()
        nodes = Nodes(
            count=np.zeros(levels + 1, np.int64),
            left=np.zeros((rows, len(left)), bool),
            free=np.zeros((rows, resources), np.int64),
            now=np.full(rows, free.min()),
            passed=np.zeros(rows, np.int64),
            key=np.zeros(rows, np.int64),
            rest=np.zeros(rows),
            trail=np.zeros(((levels + 1) * width, 2), np.int64),
        )
        nodes.count[0], nodes.left[0], nodes.free[0] = 1, left, free
        candidates = Candidates(
            score=np.full((_RING, width), np.inf),
            slot=np.arange(rows, dtype=np.int64).reshape(_RING, width),
            move=np.zeros((rows, 4), np.int64),
            seen_key=np.zeros(cells, np.int64),
            seen_start=np.full(cells, 2**62),
        )
        return Beam(
            nodes,
            candidates,
            self.size,
            worth=np.zeros(len(left)),
            salt=self.random.integers(2**63, size=len(left) + resources),
            dearest=np.zeros(2**resources),
            times=np.zeros(resources + 2, np.int64),
            masks=np.zeros(resources + 2, np.int64),
            profile=np.zeros(resources, np.int64),
            width=width,
            margin=K["margin"] * self.subsets.mean_duration / self._unit,
        )


def _latest_rows(beam: Beam, before: int) -> slice:
    """The nodes of the last level that has any."""
    level = before - 1
    while not beam.nodes.count[level]:
        level -= 1
    first = level % _RING * beam.width
    return slice(first, first + beam.nodes.count[level])


def _shortest(beam: Beam, levels: int) -> Ints:
    node = levels * beam.width + int(beam.nodes.free[_latest_rows(beam, levels + 1)].max(axis=1).argmin())
    modes = []
    while node:
        modes.append(beam.nodes.trail[node, MODE])
        node = beam.nodes.trail[node, PARENT]
    return ints(modes[::-1])
