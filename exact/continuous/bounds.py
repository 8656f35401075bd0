"""The bounds that open a solve, from prices that are guessed. They use no kernel.

They are met wherever sharing gains nothing, and for the makespan if each job has a machine.
"""

from collections.abc import Iterator

import numpy as np

from ...instances.arrays import Floats
from ...instances.parameters import NoParameters
from ...instances.run import Run
from ...instances.structures.continuous import LATENESS, Demand, View
from ...instances.structures.continuous.together import common_rates
from .certificates import price_certificate

_FEW_JOBS = 10_000  # with more, checking a certificate takes long enough to try just one


def quick_bounds(view: View, parameters: NoParameters, run: Run) -> None:
    if view.is_parallel:
        demand = view.demand  # a job's price is what one more unit of its rate would take of the resource
        run.offer_certificate(price_certificate(view, demand.alpha * common_rates(demand) ** (demand.alpha - 1)))
        return
    for prices in _guesses(view):
        run.offer_certificate(price_certificate(view, _of_critical_jobs(view.demand, prices), classes=8))


def _guesses(view: View) -> Iterator[Floats]:
    """With an equal share, a unit of a job's work uses this much of the resource's time."""
    demand = view.demand
    prices = max(demand.machines, 1) ** (1 / demand.alpha - 1)
    if view.is_serial:
        yield prices
        return
    yield np.minimum(prices, 0.85)  # a linear job that shares the resource with others must leave them something
    if len(prices) <= _FEW_JOBS:
        yield np.minimum(prices, 0.7)
        yield (demand.alpha == 1) * 1.0
        yield (np.arange(len(prices)) == np.argmax(demand.size - demand.due)) * 1.0


def _of_critical_jobs(demand: Demand, prices: Floats) -> Floats:
    if demand.objective != LATENESS or len(prices) == 0:
        return prices
    return prices * (np.arange(len(prices)) <= np.argmax((prices * demand.size).cumsum() - demand.due))
