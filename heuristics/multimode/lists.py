"""A schedule as a list of modes, each of which starts once its resources have done all that came before it."""

import numpy as np

from ...instances.arrays import Ints, IntTable
from ...instances.kernels import kernel
from .problem import Problem


@kernel
def free_times(problem: Problem, modes: Ints) -> IntTable:
    """Row `k` says when each resource is free after the first `k` of `modes`."""
    free = np.zeros((len(modes) + 1, problem.resource_count), np.int64)
    for place, mode in enumerate(modes):
        start = 0
        for entry in range(problem.held.first[mode], problem.held.first[mode + 1]):
            start = max(start, free[place, problem.held.items[entry]])
        for resource in range(problem.resource_count):
            free[place + 1, resource] = free[place, resource]
        for entry in range(problem.held.first[mode], problem.held.first[mode + 1]):
            free[place + 1, problem.held.items[entry]] = start + problem.duration[mode]
    return free


def starts(problem: Problem, modes: Ints) -> Ints:
    first_held = problem.held.items[problem.held.first[modes]]
    return free_times(problem, modes)[np.arange(1, len(modes) + 1), first_held] - problem.duration[modes]
