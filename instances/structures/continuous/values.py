"""A bound and a cost from any point of a `Program`, so that no result rests on its solver's convergence."""

import numpy as np

from ...kernels import step
from .earning import length_of
from .problem import FLOW_TIME
from .program import Program


@step
def lower_bound(program: Program, objective: int) -> float:
    """What the prices prove once they are scaled down to fit, or the weights are raised to fit them."""
    total, items, worth, scale = program.totals[0], program.items, 0.0, 0.0
    for item in items[: total.jobs]:
        worth += program.variables[item.place].gain * program.variables[item.place].value
        item.tally = 0.0
    for row in program.rows[: total.columns]:
        item = items[items[row.stage].block]
        item.tally = max(item.tally, row.earned)
    for block in range(np.int64(total.blocks) - 1, -1, -1):
        if objective == FLOW_TIME:
            scale = max(scale, items[block].tally / items[block].weight)
        else:
            scale = max(scale, items[block].tally)
            worth -= scale * (items[block].due - (items[block - 1].due if block else 0.0))
    return worth / scale


@step
def repaired_cost(program: Program, objective: int) -> float:
    """Scale each job's parts so that they sum to its size, and give each column and stage the length that they need."""
    total, items, variables, entries = program.totals[0], program.items, program.variables, program.entries
    for item in items[: total.jobs]:
        item.tally = item.length = 0.0
    for row in program.rows[: total.columns]:
        for entry in entries[row.low : row.middle]:
            part = row.multiplier * entry.rate
            entry.part = part if 1e-200 < part < np.inf else 1e-200
            items[entry.job].tally += entry.part
    for row in program.rows[: total.columns]:
        for entry in entries[row.low : row.middle]:
            entry.part = entry.part / items[entry.job].tally * variables[entry.variable].gain
        row.length = length_of(entries, row.low, row.middle)
        items[row.stage].length += row.length
    clock, flow, latest = 0.0, 0.0, -np.inf
    for item in items[: program.rows[total.columns - 1].stage + 1]:
        clock += item.length
        flow += item.length * items[item.block].weight
        latest = max(latest, clock - items[item.block].due)
    return flow if objective == FLOW_TIME else latest
