"""One combination of jobs that run together: the most that it earns at given prices, and how long its parts take.

A job with the share u earns its price times u ** (1 / alpha). Each function works on the entries from `low` up to
`high`. Alphas of 1 and 2 have closed forms; for the others, Newton's method converges from one side.
"""

import math
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from ...kernels import inline, step

_NEWTON_STEPS = 60
_CLOSE = 1e-13


def record(indices: str, reals: str) -> np.dtype:
    """The type of a table's rows. A kernel that passes a few tables compiles far sooner than one with many arrays."""
    return np.dtype([(name, np.uint32) for name in indices.split()] + [(name, float) for name in reals.split()], True)


# One job in one combination. `rate` is its progress per unit of time, and `part` the work that it does there.
# `bend` and `pull` are scratch.
ENTRY = record("job variable", "alpha price rate part bend pull")
Entries = Annotated[NDArray[ENTRY], 1]  # type: ignore[valid-type]


@step
def _general_earning(entries: Entries, low: int, high: int) -> float:
    """The rent is the price of the resource: the least at which the jobs want no more than all of it."""
    linear, dearest, log_rent, earned, wanted = low, 0.0, -700.0, 0.0, 0.0
    for index in range(low, high):
        entry = entries[index]
        entry.pull, entry.rate = math.log(max(entry.price / entry.alpha, 1e-300)), 0.0
        log_rent = max(log_rent, entry.pull)
        if entry.alpha == 1 and entry.price > dearest:
            linear, dearest = index, entry.price
    for _ in range(_NEWTON_STEPS):
        earned = spent = slope = 0.0
        for index in range(low, high):
            entry = entries[index]
            if entry.alpha > 1:
                power = 1 / (entry.alpha - 1)
                entry.rate = math.exp(power * (entry.pull - log_rent))
                earned += entry.price * entry.rate
                spent += entry.price * entry.rate / entry.alpha
                slope += entry.price * entry.rate * power
        rent = math.exp(log_rent)
        wanted = spent / rent
        if spent - rent <= _CLOSE * slope:
            break
        log_rent += math.log(wanted) * spent / slope
    if dearest > 0 and entries[linear].pull == log_rent:
        entries[linear].rate = max(1 - wanted, 0.0)
    return earned + rent * (1 - wanted)


@inline
def earning(entries: Entries, low: int, high: int) -> float:
    """The most per unit of time, by the best split of the resource. Leaves each job's `rate` under that split."""
    linear, rent, squares = low, 1e-300, 0.0
    for index in range(low, high):
        entry = entries[index]
        if entry.alpha == 2:
            squares += entry.price * entry.price
        elif entry.alpha != 1:
            return _general_earning(entries, low, high)
        elif entry.price > rent:
            linear, rent = index, entry.price
    is_outbid = squares >= 4 * rent * rent
    if is_outbid:
        rent = max(0.5 * math.sqrt(squares), 1e-300)
    per_price = 0.5 / rent
    for index in range(low, high):
        entries[index].rate = entries[index].price * per_price if entries[index].alpha == 2 else 0.0
    wanted = squares * per_price * per_price
    if not is_outbid:
        entries[linear].rate = 1 - wanted
    return rent * (1 + wanted)


@step
def highest_price(entries: Entries, low: int, high: int, most: float) -> float:
    """Lower the first entry's price until the combination earns no more than `most`, and return it."""
    entry = entries[low]
    for _ in range(_NEWTON_STEPS):
        excess = earning(entries, low, high) - most
        if excess <= 1e-12 * most:
            return entry.price
        entry.price = max(entry.price - excess / max(entry.rate, 1e-300), 0.0)
    entry.price = 0.0
    return 0.0


@inline
def length_of(entries: Entries, low: int, high: int) -> float:
    """The time T at which the shares (part / T) ** alpha sum to 1."""
    linear, squares, length, is_plain = 0.0, 0.0, 0.0, True
    for index in range(low, high):
        entry = entries[index]
        length = max(length, entry.part)
        if entry.alpha == 1:
            linear += entry.part
        elif entry.alpha == 2:
            squares += entry.part * entry.part
        else:
            is_plain = False
    if is_plain or length == 0:
        return max(0.5 * linear + math.sqrt(0.25 * linear * linear + squares), length)
    for _ in range(_NEWTON_STEPS):
        total = slope = 0.0
        for index in range(low, high):
            share = (entries[index].part / length) ** entries[index].alpha
            total += share
            slope += entries[index].alpha * share
        if total - 1 <= _CLOSE * slope:
            break
        length *= total ** (total / slope)
    return length
