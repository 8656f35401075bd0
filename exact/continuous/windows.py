"""The bound at a node of the tree: jobs end in a given order, and may be interrupted within given windows.

Where the windows leave no more jobs in a stage than there are machines, that stage is one combination of a sequence.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...instances.arrays import Ints, IntTable, ints
from ...instances.kernels import kernel, step
from ...instances.structures.continuous import Demand
from ...instances.structures.continuous.interior import FINE, solve_program
from ...instances.structures.continuous.program import Program, add_combination, begin_program, new_program

ANY = -1  # the machine of a job that has none yet
_MOST_JOBS = 62  # sets of jobs are the bits of one integer
_MOST_COLUMNS = 20_000


def most_columns(demand: Demand) -> int:
    linear = int((demand.alpha == 1).sum())
    others = len(demand.size) - linear
    return sum(math.comb(others, size + 1) + linear * math.comb(others, size) for size in range(demand.machines))


def can_branch(demand: Demand) -> bool:
    return len(demand.size) <= _MOST_JOBS and most_columns(demand) <= _MOST_COLUMNS


class Windows:
    def __init__(self, demand: Demand) -> None:
        jobs, columns = len(demand.size), most_columns(demand)
        self._demand, self._program = demand, new_program(jobs, columns, columns * demand.machines, jobs)
        self._scratch = np.zeros((4, jobs), np.int64)

    def bound(self, order: Sequence[int], first: Sequence[int], machine: Sequence[int], cutoff: float) -> float:
        """Job `order[k]` ends in stage k, and no job runs before its `first` stage or beside another of its machine."""
        _state(self._demand, self._program, ints((order, first, machine)), self._scratch)
        solve_program(self._program, self._demand.objective, cutoff, FINE)
        return self._program.totals["lower"].item()


@step
def _find_rivals(demand: Demand, machine: Ints, rivals: Ints) -> None:
    """A job never runs beside those of its machine, and need not beside another with alpha 1 if it has that too."""
    for job in range(len(machine)):
        rivals[job] = 1 << job
        for other in range(len(machine)):
            if machine[job] == machine[other] != ANY or demand.alpha[job] == demand.alpha[other] == 1:
                rivals[job] |= 1 << other


@step
def _add_stage(demand: Demand, program: Program, stage: int, ending: int, present: int, scratch: IntTable) -> None:
    """Each set with the ending job that no other could join. A set without it runs as well in a later stage."""
    rivals, chosen, allowed = scratch[1], scratch[2], scratch[3]
    chosen[0], allowed[0], depth, job = ending, present & ~rivals[ending], 0, -1
    while depth >= 0:
        is_full = depth + 1 == demand.machines or allowed[depth] == 0
        if is_full:
            add_combination(demand, program, chosen[: depth + 1], stage)
        if is_full or allowed[depth] >> (job + 1) == 0:
            job, depth = chosen[depth], depth - 1
        else:
            job += 1
            while not allowed[depth] >> job & 1:
                job += 1
            depth += 1
            chosen[depth], allowed[depth] = job, allowed[depth - 1] & ~rivals[job]


@kernel
def _state(demand: Demand, program: Program, table: IntTable, scratch: IntTable) -> None:
    order, first, last = table[0], table[1], scratch[0]
    for stage in range(len(order)):
        last[order[stage]] = stage
    begin_program(demand, program, last, len(order))
    _find_rivals(demand, table[2], scratch[1])
    for stage in range(len(order)):
        present = 0
        for job in order[stage:]:
            if first[job] <= stage:
                present |= 1 << job
        _add_stage(demand, program, stage, order[stage], present, scratch)
