"""The convex program behind both allocations and relaxations, stated in prices.

Time passes in stages, and each job must be done by the end of its last stage. A column is a combination that may run
in a stage. The program asks for the highest worth of all work, at prices under which no column earns more than the
weight of its stage: what a unit of time then adds to the cost. A column's multiplier is how long it runs.

Stages that must weigh the same form a block. Under lateness the blocks' weights are variables too, falling from 1.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Ints
from ...kernels import inline, step
from .earning import ENTRY, Entries, record
from .problem import FLOW_TIME, LATENESS, Demand

TOTAL = record("jobs columns rows variables blocks steps", "lower")
# Item k serves job k (its `place` among the variables, `last` stage and latest `price`), stage k, and block k.
ITEM = record("place last block cursor weight_place", "price length due weight tally")
VARIABLE = record("leftmost origin", "gain value move done")
# A row's jobs are its entries from `low` to `middle`. Those up to `high` are linear terms, with `rate` as coefficient.
ROW = record(
    "low middle high stage",
    "limit earned length residual slack per_slack slack_move multiplier per_multiplier multiplier_move",
)
FIXED = 2**32 - 1  # the `weight_place` of a weight that is no variable


class Program(NamedTuple):
    """With the state of its solver. Each row asks that its jobs' earning plus its terms be at most its `limit`."""

    totals: Annotated[NDArray[TOTAL], 1]  # type: ignore[valid-type]
    items: Annotated[NDArray[ITEM], 1]  # type: ignore[valid-type]
    variables: Annotated[NDArray[VARIABLE], 1]  # type: ignore[valid-type]
    rows: Annotated[NDArray[ROW], 1]  # type: ignore[valid-type]
    entries: Entries
    matrix: Floats


def new_program(jobs: int, columns: int, entries: int, width: int) -> Program:
    """With room for so many columns, which hold so many jobs in all. A job shares them with `width` that end later."""
    return Program(
        np.zeros(1, TOTAL),
        np.zeros(jobs, ITEM),
        np.zeros(2 * jobs, VARIABLE),
        np.zeros(columns + jobs, ROW),
        np.zeros(entries + columns + 2 * jobs, ENTRY),
        np.zeros(4 * jobs * (width + 1)),
    )


@step
def _form_blocks(demand: Demand, program: Program, last: Ints, stages: int) -> None:
    """A stage is due when the first of the jobs that end in it or later is, and weighs one for each in flow time."""
    items, blocks, alive = program.items, 0, len(last)
    for stage in range(stages):
        items[stage].due, items[stage].cursor = np.inf, 0
    for job in range(len(last)):
        items[last[job]].due = min(items[last[job]].due, demand.due[job])
        items[last[job]].cursor += 1
    for stage in range(stages - 2, -1, -1):
        items[stage].due = min(items[stage].due, items[stage + 1].due)
    for stage in range(stages):
        if stage == 0 or demand.objective == FLOW_TIME or items[blocks - 1].due < items[stage].due:
            items[blocks].due, items[blocks].weight_place = items[stage].due, FIXED
            items[blocks].weight, blocks = alive if demand.objective == FLOW_TIME else 1, blocks + 1
        items[stage].block, alive = blocks - 1, alive - int(np.int64(items[stage].cursor))
    program.totals[0].blocks = blocks


@step
def begin_program(demand: Demand, program: Program, last: Ints, stages: int) -> None:
    """Variables are numbered as their jobs and blocks end, which keeps the matrix of a sequence's program narrow."""
    _form_blocks(demand, program, last, stages)
    items, total, variables = program.items, program.totals[0], 0
    for stage in range(stages):
        block = np.int64(items[stage].block)
        items[stage].cursor, variables = variables, variables + int(np.int64(items[stage].cursor))
        if block > 0 and demand.objective == LATENESS and (stage + 1 == stages or items[stage + 1].block > block):
            program.variables[variables].gain = items[block - 1].due - items[block].due
            items[block].weight_place, variables = variables, variables + 1
    for job in range(len(last)):
        items[job].place, items[job].last = items[last[job]].cursor, last[job]
        items[last[job]].cursor += 1
        program.variables[items[job].place].gain = demand.size[job]
    total.jobs, total.variables, total.rows = len(last), variables, 0


@inline
def _open_row(program: Program) -> int:
    number = np.int64(program.totals[0].rows)
    row = program.rows[number]
    row.low = row.middle = row.high = program.rows[number - 1].high if number else 0
    program.totals[0].rows += 1
    return int(number)


@inline
def _add_weight(program: Program, number: int, block: int, sign: float) -> None:
    row, item = program.rows[number], program.items[block]
    if item.weight_place == FIXED:
        row.limit -= sign * item.weight
    else:
        entry = program.entries[row.high]
        entry.variable, entry.rate = item.weight_place, sign
        row.high += 1


@step
def add_combination(demand: Demand, program: Program, jobs: Ints, stage: int) -> None:
    """Jobs with alpha 1 gain nothing from running together, so each gets a column with the others. That is smooth.

    A column in which no job ends is left out, since it runs at least as well in the next stage.
    """
    has_linear = other_ends = False
    for job in jobs:
        has_linear |= demand.alpha[job] == 1
        other_ends |= demand.alpha[job] > 1 and program.items[job].last == stage
    for chosen in jobs:
        has_column = demand.alpha[chosen] == 1 if has_linear else chosen == jobs[0]
        if has_column and (other_ends or program.items[chosen].last == stage):
            number = _open_row(program)
            row = program.rows[number]
            for job in jobs:
                if job == chosen or demand.alpha[job] > 1:
                    entry = program.entries[row.middle]
                    entry.job, entry.variable, entry.alpha = job, program.items[job].place, demand.alpha[job]
                    row.middle += 1
            row.high, row.stage, row.limit = row.middle, stage, 0.0
            _add_weight(program, number, program.items[stage].block, -1.0)


@step
def close_program(program: Program) -> None:
    """After the columns come the rows that keep each variable weight from rising in time, or falling under 0."""
    total = program.totals[0]
    total.columns = total.rows
    if total.variables > total.jobs:
        for block in range(np.int64(total.blocks)):
            number = _open_row(program)
            program.rows[number].limit = 0.0
            _add_weight(program, number, block, -1.0)
            if block + 1 < total.blocks:
                _add_weight(program, number, block + 1, 1.0)
