"""The `continuous` certificate: prices of work. docs/problems/continuous.md has the proofs.

Sums and quotients are exact. Earnings have irrational powers, and are bounded from above.
"""

import math
from bisect import bisect_left, insort
from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ... import objectives
from ...errors import require
from ...model import Instance
from ...structures import structures_of
from ..reading import integers
from .diagram import HIGHEST_PRICE, JobClass, diagram_bound, room_for
from .earnings import most_earned

_MOST_CLASSES = 500
_MOST_CELLS = 150_000  # past so many prices in all, neighbouring due dates share the earning of the first


def verify(instance: Instance, certificate: Mapping[str, Any]) -> Fraction:
    require("continuous" in structures_of(instance), "it is for another kind of instance")
    jobs, machines = instance.jobs, min(len(instance.machines), len(instance.jobs))
    alphas, class_of = _classes(instance, certificate)
    sizes, unit = _sizes(instance)
    if "heads" in certificate:
        require(instance.objective == objectives.MEAN_FLOW_TIME, "heads go only with mean-flow-time")
        classes = [JobClass(alpha, []) for alpha in alphas]
        for job in sorted((job for job in range(len(jobs)) if jobs[job].work), key=lambda job: -sizes[job]):
            classes[class_of[job]].sizes.append(sizes[job])
        return diagram_bound(classes, machines, certificate) * unit / len(jobs)
    prices = integers(certificate, "prices", len(jobs), 0, HIGHEST_PRICE)
    dues = [job.due if instance.objective == objectives.MAX_LATENESS else 0 for job in jobs]
    require(all(due is not None for due, price in zip(dues, prices) if price), "a job without a due date has a price")
    least = -Fraction(min(due for due in dues if due is not None))  # no job ends before time 0
    if not any(prices):
        return least
    priced = sorted((due or 0, price, own) for due, price, own in zip(dues, prices, class_of) if price)
    steps, worths = _earning_steps(priced, alphas, machines), [price * size for price, size in zip(prices, sizes)]
    highest = steps[0][1]
    if instance.objective == objectives.MEAN_FLOW_TIME:
        return sum(accumulate(sorted(worths))) * unit / highest / len(jobs)
    waiting = sum(
        (earning - later) * due for (due, earning), (_, later) in pairwise([*steps, (Fraction(0), Fraction(0))])
    )
    return max((sum(worths) * unit - waiting) / highest, least)


def _classes(instance: Instance, certificate: Mapping[str, Any]) -> tuple[list[float], list[int]]:
    """A job counts with the least listed alpha that is at least its own. A higher alpha only makes it faster."""
    own = [max(job.alpha or 1, 1) if job.work else 1 for job in instance.jobs]
    listed = integers(certificate, "classes", least=0, most=len(own) - 1)
    require(len(listed) <= _MOST_CLASSES, f"classes must hold at most {_MOST_CLASSES} numbers, not {len(listed)}")
    alphas = [max(instance.jobs[job].alpha or 1, 1) for job in listed] or [1]
    require(all(low < high for low, high in pairwise(alphas)), "the alphas of classes must rise")
    require(alphas[-1] >= max(own), "classes must end with the highest alpha of a job that has work")
    return alphas, [bisect_left(alphas, alpha) for alpha in own]


def _sizes(instance: Instance) -> tuple[list[int], Fraction]:
    """Each work / speed, rounded down to whole units that are far finer than a float, and that unit."""
    ratios = [((job.work or 0).as_integer_ratio(), (job.speed or 1).as_integer_ratio()) for job in instance.jobs]
    quotients = [(work[0] * speed[1], work[1] * speed[0]) for work, speed in ratios]
    bits = max(100 - max((top.bit_length() - bottom.bit_length() for top, bottom in quotients if top), default=0), 0)
    return [(top << bits) // bottom for top, bottom in quotients], Fraction(1, 1 << bits)


def _earning_steps(
    priced: list[tuple[float, int, int]], alphas: list[float], machines: int
) -> list[tuple[Fraction, Fraction]]:
    """Pairs of a due date and the most that is earned at any time between the pair before and that date."""
    counts = np.bincount([own for _, _, own in priced], minlength=len(alphas))
    groups = [(alpha, min(room_for(alpha, machines), int(count))) for alpha, count in zip(alphas, counts)]
    dates = sorted({due for due, _, _ in priced})
    kept = max(_MOST_CELLS // sum(count for _, count in groups), 1)
    dates = dates[::-1][:: math.ceil(len(dates) / kept)]
    tops, rows = [[0] * count for _, count in groups], []
    for earlier in [*dates[1:], -math.inf]:
        while priced and priced[-1][0] > earlier:
            _, price, own = priced.pop()
            if price > tops[own][0]:
                insort(tops[own], price)
                del tops[own][0]
        rows.append([price for top in tops for price in reversed(top)])
    earned = np.maximum.accumulate(most_earned(np.array(rows, dtype=float), groups, machines, np.zeros(len(rows))))
    return [(Fraction(due), Fraction(earning)) for due, earning in zip(dates, earned.tolist())][::-1]
