"""The range over which annealing cools, in the units of a `Demand`'s costs."""

from ...instances.structures.continuous import FLOW_TIME, LATENESS, MAKESPAN, Demand

# Good makespans differ only by how evenly the jobs split among the machines, so they need the coldest end.
_RANGES = {MAKESPAN: (1e-2, 1e-6), FLOW_TIME: (0.1, 2e-3), LATENESS: (3e-2, 3e-4)}


def temperatures(demand: Demand) -> tuple[float, float]:
    """A long sequence gets few moves for each job, too few to recover from much heat."""
    hot, cold = _RANGES[demand.objective]
    damping = min(1, 20 / len(demand.size))
    return hot * damping**2, cold * damping**2
