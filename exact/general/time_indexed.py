"""The time-indexed Lagrangian bound, for any mix and objective. docs/certificates.md says why it is valid.

A sum is bounded directly. For a largest end or lateness, targets are refuted one after another.
"""

import math
from collections.abc import Callable

import numpy as np

from ...instances import objectives
from ...instances.arrays import FloatTable, Ints, ints
from ...instances.kernels import kernel
from ...instances.parameters import NoParameters
from ...instances.plan import Plan, plan_by_priority
from ...instances.relay import coarse_run
from ...instances.run import Run
from ...instances.shop import NEVER, Shop, shop_of
from .placement import place_all, placements_of

_MOST_CELLS = 4_000_000  # modes × ticks, which one step of the prices costs
_MOST_PRICES = 60_000
_PATIENCE = 25  # steps without a better bound, after which steps are shortened
_SHORTEST_STEP = 0.001


def time_indexed(shop: Shop, parameters: NoParameters, run: Run) -> None:
    if run.incumbent is None:
        return
    span = int(run.incumbent.end(shop).max()) + 1
    width = max(len(shop.held.items), shop.job_count)
    if (ticks := math.ceil(span * max(width / _MOST_CELLS, shop.machine_count / _MOST_PRICES))) > 1:
        if ticks > shop.shortest.mean() / 2:  # rounding would lose most of the load
            return
        run = coarse_run(run, ticks)
        shop = shop_of(run.ledger.instance)
    if run.incumbent is not None and run.go_on():
        pricing = _Pricing(shop, int(run.incumbent.end(shop).max()) + 1, run)
        is_largest = shop.objective in (objectives.MAKESPAN, objectives.MAX_LATENESS)
        pricing.refute_targets() if is_largest else pricing.bound_sum(run.incumbent)


class _Pricing:
    """The volume algorithm (Barahona and Anbil 2000), with each step smoothed along time as good prices are."""

    def __init__(self, shop: Shop, horizon: int, run: Run) -> None:
        self.shop, self.run, self.horizon = shop, run, horizon
        self.model = _models(shop)
        count = np.bincount(self.model, minlength=shop.machine_count)
        self.places = placements_of(shop, horizon, count)
        self.capacity = (count[:, None] * (self.places.up_until[:, :-1] > np.arange(horizon))).astype(float)
        self.prices = np.zeros(self.capacity.shape)
        self.reach = max(float(shop.shortest.mean()), 1.0)
        self.mean_start = np.zeros(shop.job_count)

    def bound_sum(self, plan: Plan) -> None:
        self.prices = _cost_of_delay(self.shop, plan, self.model, self.horizon) * (self.capacity > 0)
        self._ascend(lambda: self.run.upper, enough=lambda: self.run.upper - 0.98)
        dearest = self.shop.cost(np.maximum(self.shop.earliest_end, self.horizon)) + int(self.shop.weight.max())
        room = 2**58 / (dearest + self.shop.job_count * self.prices[self.model].sum() + 1)
        if (scale := int(min(room, 100 * self.prices.size))) >= 1:
            self._certify(scale, scale=scale)
        self._round()

    def refute_targets(self) -> None:
        """Bisection. A step up is a proof; a step down only says where not to try again."""
        self.prices = (self.capacity > 0).astype(float)
        too_high = self.run.upper
        while self.run.go_on() and self.run.lower < (too_high := min(too_high, self.run.upper)):
            low = max(self.run.lower, self.shop.cost(self.shop.earliest_end) - 1)
            target = low + (too_high - low) // 4
            if not self._refute(target):
                too_high = target
            if too_high <= low:
                break
        self._round()

    def _refute(self, target: int) -> bool:
        due = self.shop.target_end
        self.places.last_end[:] = np.where(due < NEVER // 2, np.clip(due + target, -1, self.horizon), self.horizon)
        self.prices = self.prices / max(self.prices.max(), 1e-9) + 0.01 * (self.capacity > 0)
        supply = float((self.prices * self.capacity).sum())
        surplus = self._ascend(lambda: 0.03 * supply, enough=lambda: 1e-4 * supply)
        if surplus <= 1e-4 * supply:
            return False
        self._certify(10**6 / max(self.prices.max(), 1e-9), target=target)
        return True

    def _ascend(self, aim: Callable[[], float], enough: Callable[[], float]) -> float:
        """Leave the best prices in `prices`, and return their value."""
        use, direction = np.zeros(self.prices.shape), np.zeros(self.prices.shape)
        best = self._value(self.prices, use)
        excess, length, stalled = use - self.capacity, 0.3, 0
        while best <= enough() and length > _SHORTEST_STEP and self.run.go_on():
            if (slope := _smoothed(excess, self.prices, self.capacity, self.reach, direction)) <= 1e-12:
                break
            trial = np.maximum(self.prices + length * (aim() - best) / slope * direction, 0)
            value = self._value(trial, use)
            excess += min(max(length, 0.02), 0.1) * (use - self.capacity - excess)
            self.mean_start += 0.1 * (self.places.start - self.mean_start)
            stalled += 1
            if value > best:
                if value - best > 0.002 * (aim() - best):
                    stalled, length = 0, min(length * 1.1, 2)
                best, self.prices = value, trial
            if stalled == _PATIENCE:
                stalled, length = 0, length / 2
                self.reach = max(self.reach * 0.7, 1)
        self.reach = max(float(self.shop.shortest.mean()), 1.0)
        return best

    def _value(self, prices: FloatTable, use: FloatTable) -> float:
        return place_all(self.places, prices, use) - float((prices * self.capacity).sum())

    def _certify(self, factor: float, **keys: int) -> None:
        prices = ints(np.rint(self.prices[self.model] * factor)).ravel()
        certificate = {"kind": "time-indexed", "horizon": self.horizon, "follower": self.places.follower, **keys}
        self.run.offer_certificate({**certificate, "prices": prices})

    def _round(self) -> None:
        self.run.offer(plan_by_priority(self.shop, self.places.mode, self.mean_start.tolist()))


def _cost_of_delay(shop: Shop, plan: Plan, model: Ints, horizon: int) -> FloatTable:
    """The first prices: what `plan` would lose if a machine lost a tick. From zero, no short step raises the bound."""
    end, weight = np.minimum(plan.end(shop), horizon), shop.weight.astype(float)
    if shop.objective == objectives.WEIGHTED_LATE_JOBS:
        late = (end > shop.due) & (shop.earliest_end <= shop.due)
        return np.full((shop.machine_count, horizon), weight[late].sum() / max(shop.shortest[late].sum(), 1))
    if shop.objective == objectives.WEIGHTED_TARDINESS:
        weight *= end > shop.due
    ending, copies = (
        np.zeros((shop.machine_count, horizon + 1)),
        np.maximum(np.bincount(model, minlength=len(model)), 1),
    )
    for job, mode in enumerate(plan.mode.tolist()):
        ending[model[shop.named_machines[mode][0]], end[job]] += weight[job]
    return ending[:, ::-1].cumsum(axis=1)[:, -2::-1] / copies[:, None]


def _models(shop: Shop) -> Ints:
    """For each machine, the first that is just like it. Such machines share their prices."""
    if shop.held.sizes.max() > 1:
        return np.arange(shop.machine_count)
    durations, stops = np.where(shop.mode_on < 0, -1, shop.duration[shop.mode_on]).T, shop.down.unpacked()
    first: dict[object, int] = {}
    return ints([first.setdefault((own.tobytes(), *stops[machine]), machine) for machine, own in enumerate(durations)])


@kernel
def _smoothed(excess: FloatTable, prices: FloatTable, capacity: FloatTable, reach: float, out: FloatTable) -> float:
    """Blur `excess` over about `reach` ticks into `out`, where a price can follow it. Return the slope that way."""
    keep, slope = 1 - 1 / reach, 0.0
    for machine in range(excess.shape[0]):
        for direction in (1, -1):
            blurred = 0.0
            for step in range(excess.shape[1]):
                tick = step if direction == 1 else excess.shape[1] - 1 - step
                can_move = capacity[machine, tick] > 0 and (prices[machine, tick] > 0 or excess[machine, tick] > 0)
                own = excess[machine, tick] if can_move else 0.0
                blurred = keep * blurred + (1 - keep) * own
                out[machine, tick] = (blurred if can_move else 0.0) + (0.0 if direction == 1 else out[machine, tick])
                slope += blurred * own
    return slope
