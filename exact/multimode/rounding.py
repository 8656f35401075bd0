"""From chosen modes and prices to a schedule: whenever resources are free, start a dear family of sets on them."""

import heapq

import numpy as np

from ...instances.arrays import Floats, Ints
from ...instances.plan import Plan, plan_by_priority
from ...instances.structures.multimode import Tasks

_MOST_SCANS = 20_000_000  # tasks times sets


def rounded_plan(tasks: Tasks, mode: Ints, shares: Floats) -> Plan:
    """Sets are tried from the dearest down, and a set's tasks from the longest down."""
    held, duration = tasks.mode_set[mode], tasks.duration[mode].tolist()
    order = np.lexsort((-tasks.duration[mode], held, -tasks.sets.sizes[held], -shares[held].round(6)))
    start = np.zeros(tasks.count, np.int64)
    if tasks.count * len(np.unique(held)) > _MOST_SCANS:
        start[order] = np.arange(tasks.count)
        listed = tasks.plan(mode, start)
        return plan_by_priority(tasks.shop, listed.mode, listed.start.tolist())

    masks = [sum(1 << resource for resource in resources) for resources in tasks.sets.unpacked()]
    waiting: dict[int, list[int]] = {}
    for task in order.tolist():
        waiting.setdefault(masks[held[task]], []).append(task)
    queues = {mask: own[::-1] for mask, own in waiting.items()}
    running: list[tuple[int, int]] = []
    now = busy = 0
    while queues:
        for mask in [mask for mask in queues if not mask & busy]:
            if not mask & busy:
                task, busy = queues[mask].pop(), busy | mask
                start[task] = now
                heapq.heappush(running, (now + duration[task], mask))
                if not queues[mask]:
                    del queues[mask]
        now = running[0][0]
        while running and running[0][0] == now:
            busy ^= heapq.heappop(running)[1]
    return tasks.plan(mode, start)
