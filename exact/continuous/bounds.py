"""The bounds that open a solve: prices that depend only on a job's alpha. They use no kernel.

They are met wherever sharing gains nothing.
"""

from collections.abc import Iterator

import numpy as np

from ...instances.arrays import Floats
from ...instances.parameters import NoParameters
from ...instances.run import Run
from ...instances.structures.continuous import LATENESS, Demand, View
from .certificates import price_certificate

_FEW_JOBS = 10_000  # with more, checking a certificate takes long enough to try just one


def quick_bounds(view: View, parameters: NoParameters, run: Run) -> None:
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
