"""The terms of an objective that is a sum, for a model on any solver."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ...instances import objectives
from ...instances.shop import NEVER, Shop

Variable = Callable[[int, int], Any]  # makes one for a job and its due date


def charges(shop: Shop, ends: Sequence[Any], tardiness: Variable, is_late: Variable) -> Iterator[tuple[int, Any]]:
    """For each job that can cost anything: its weight, and what that is multiplied by."""
    for job, (weight, due, end) in enumerate(zip(shop.weight.tolist(), shop.due.tolist(), ends)):
        if not weight:
            continue
        if shop.objective == objectives.WEIGHTED_COMPLETION:
            yield weight, end
        elif shop.objective == objectives.MEAN_FLOW_TIME:
            yield weight, end - int(shop.release[job])
        elif due < NEVER:
            yield weight, (tardiness if shop.objective == objectives.WEIGHTED_TARDINESS else is_late)(job, due)
