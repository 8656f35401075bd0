"""Our best heuristic for task graphs."""

from dataclasses import dataclass

from ...instances.errors import require
from ...instances.run import Run
from ...instances.structures.task_graph import TaskGraph
from .assignment import Assigner
from .breeding import Breeder
from .listing import by_upward_rank, list_schedule
from .network import network_of
from .population import Population


@dataclass(frozen=True)
class Parameters:
    """These steer the search where there are arcs."""

    patience: int = 3000  # a tabu walk ends after so many moves without a record
    founding: float = 0.06  # the share of the budget in which the population grows
    spread: float = 0.4  # how far apart its members are kept at first, as a share of the founders' distance

    def __post_init__(self) -> None:
        require(0 <= self.founding <= 1 and 0 <= self.spread <= 1, "founding and spread must be from 0 to 1")
        require(self.patience >= 1, "patience must be at least 1")


def search(graph: TaskGraph, parameters: Parameters, run: Run) -> None:
    _offer_list_schedules(graph, run)
    if not run.alive or run.upper == 0:
        return
    if graph.has_arcs:
        population = Population(parameters.founding, parameters.spread)
        run.in_parallel(lambda lane: Breeder(graph, population, parameters.patience, lane).breed())
    else:
        run.in_parallel(lambda lane: Assigner(graph, lane).assign())


def _offer_list_schedules(graph: TaskGraph, run: Run) -> None:
    """The more jobs each machine has, the more a mode's price matters beside its end."""
    network, cost = network_of(graph), graph.priced(graph.load_prices) * graph.nowhere
    order = by_upward_rank(network, graph.shop.shortest.astype(float))
    plans = [list_schedule(network, order, cost * thrift) for thrift in (1, 8, 64, 512)]
    run.offer(min(plans, key=lambda plan: plan.cost(graph.shop)))
