"""The first schedule: modes of small area, started whenever their resources are free."""

from ...instances.parameters import NoParameters
from ...instances.run import Run
from ...instances.structures.multimode import Tasks
from ...instances.structures.multimode_rounding import rounded_plan


def greedy(tasks: Tasks, parameters: NoParameters, run: Run) -> None:
    """The rounding of the plainest prices: the same for every resource."""
    run.offer(rounded_plan(tasks, -tasks.area, tasks.sets.sizes / tasks.resource_count))
