"""Our best heuristic for task graphs."""

from dataclasses import dataclass
from functools import partial

from ...instances.errors import require
from ...instances.run import Run
from ...instances.structures.task_graph import TaskGraph
from .assignment import assign
from .breeding import STATS, Breeder
from .listing import by_upward_rank, list_schedule
from .network import network_of
from .population import Population


@dataclass(frozen=True)
class Parameters:
    """These steer the search where there are arcs."""

    population: int = 6
    patience: int = 3000  # a tabu walk ends after so many moves without a record
    spread: float = 0.3
    thrift: float = -1
    noasp: float = 0
    beyond: float = 0
    ma: float = 3
    mb: float = 0.2
    pa: float = 3
    pb: float = 0.08
    jobban: float = 0
    fb: int = 4

    def __post_init__(self) -> None:
        require(self.population >= 2, "population must be at least 2")
        require(self.patience >= 1, "patience must be at least 1")


def search(graph: TaskGraph, parameters: Parameters, run: Run) -> None:
    network, charge = network_of(graph), graph.priced(graph.load_prices) * graph.nowhere
    run.offer(list_schedule(network, by_upward_rank(network, graph.shop.shortest * 1.0), charge))
    if graph.has_arcs:
        population = Population(parameters.population, parameters.spread)
        run.in_parallel(lambda lane: Breeder(graph, population, parameters, lane).breed())
    else:
        run.in_parallel(partial(assign, graph))
