"""Branch and bound on the sequence of combinations. docs/problems/continuous.md says why its rules lose no optimum."""

from dataclasses import dataclass

from ...instances.parameters import NoParameters
from ...instances.run import Run
from ...instances.structures.continuous import FLOW_TIME, LATENESS, View
from ...instances.structures.continuous.allocation import Allocator, is_allocatable
from .backwards import Backwards
from .classes import classes_within
from .forwards import Forwards
from .relax import relax
from .tree import Tree
from .windows import can_branch

_MOST_POINTS = 1500  # of a diagram that is worked out at every node


@dataclass(frozen=True)
class Parameters:
    """`relax` says whether to run the method of that name first, for its certificate and its schedule."""

    relax: bool = True


def branch_and_bound(view: View, parameters: Parameters, run: Run) -> None:
    if parameters.relax:
        relax(view, NoParameters(), run)
    if not is_allocatable(view):
        return
    demand, allocator = view.demand, Allocator(view)
    if demand.objective == LATENESS:
        _by_first_jobs(view, allocator, run)
    elif can_branch(demand) and demand.objective == FLOW_TIME:
        Tree(view, Backwards(demand, classes_within(demand, _MOST_POINTS), allocator, run), run).search()
    elif can_branch(demand):
        Tree(view, Forwards(demand, allocator, run), run).search()


def _by_first_jobs(view: View, allocator: Allocator, run: Run) -> None:
    """The jobs that are due first bound the whole, and later ones mostly have time to spare. So add them in turn."""
    jobs, relaxed = len(view.numbers), view.cost(run.lower)
    for count in range(2, jobs + 1):
        demand = view.demand.first_jobs(count)
        if not (run.go_on() and can_branch(demand)):
            return
        branching = Forwards(demand, allocator, run)
        if count == jobs:
            Tree(view, branching, run).search()
        elif branching.bound(branching.root()) >= relaxed * (1 - 1e-6):
            Tree(view, branching, run).search(enough=view.cost(run.lower) * (1 + 1e-8))
