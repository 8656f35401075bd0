"""From a sequence of combinations to a schedule that truly does the work within the resource, and back."""

import math
from collections import defaultdict

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Ints, ints
from ...kernels import kernel
from ...run import Run
from ...schedule import Schedule
from .earning import length_of
from .interior import FINE, solve_program
from .problem import Demand, Piece, View, end_after
from .program import Program
from .sequences import Evaluator, Spans, fill_spans, list_members, new_evaluator, new_spans, state_sequence

_SLIVER = 1e-9  # a smaller share of a job's work is a trace of the interior-point method, and not worth listing
_MOST_ENTRIES, _MOST_JOBS = 2_000_000, 10_000  # past these, one allocation would take seconds


def is_allocatable(view: View) -> bool:
    """Whether there is anything to decide, and time to do it in."""
    return not view.is_serial and len(view.numbers) <= _MOST_JOBS


class Allocator:
    """For use from Python. It is not shared between threads. On a huge shop its `demand` has fewer machines."""

    def __init__(self, view: View) -> None:
        affordable = math.isqrt(_MOST_ENTRIES // len(view.numbers))
        self.view, self.demand = view, view.demand._replace(machines=min(view.demand.machines, affordable))
        self._evaluator = new_evaluator(self.demand)

    def spans(self, order: ArrayLike, machine: ArrayLike) -> Spans:
        spans = new_spans(self.demand)
        _spans_of(self.demand, self._evaluator, ints(order), ints(machine) % self.demand.machines, spans)
        return spans

    def queues(self, schedule: Schedule) -> tuple[Ints, Ints]:
        """The jobs in order of their ends, and each one's machine."""
        by_id = {row.job: row for row in schedule}
        rows = [by_id[self.view.instance.jobs[number].id] for number in self.view.numbers]
        _, machine = np.unique([row.machines[0] for row in rows], return_inverse=True)
        return ints(np.argsort([row.end for row in rows], kind="stable")), ints(machine % self.demand.machines)

    def cost(self, spans: Spans, cutoff: float = math.inf) -> float:
        """Infinity once it is known to be `cutoff` or more. It starts cold, so it depends on the sequence alone."""
        self._evaluator.program.items["price"] = 0
        _state(self.demand, self._evaluator, spans)
        return solve_program(self._evaluator.program, self.demand.objective, cutoff, FINE)

    def offer(self, spans: Spans, run: Run) -> float:
        """Offer the sequence's best schedule if it may beat the run's, and return a bound on the sequence's cost."""
        cutoff = self.view.cost(run.upper)
        if self.cost(spans, cutoff) < cutoff:
            run.offer(self.view.schedule(self._pieces()))
        return float(self._evaluator.program.totals["lower"][0])

    def rates(self, spans: Spans) -> list[tuple[int, int, float]]:
        """Each job's rate in each of its combinations at the sequence's best prices, as (job, combination, rate)."""
        self.cost(spans)
        program = self._evaluator.program
        columns = program.rows[["low", "middle", "stage"]][: program.totals["columns"][0]].tolist()
        rates = program.entries[["job", "rate"]]
        return [(job, stage, rate) for low, middle, stage in columns for job, rate in rates[low:middle].tolist()]

    def _pieces(self) -> dict[int, list[Piece]]:
        program = self._evaluator.program
        _drop_slivers(self.demand, program)
        pieces, clock = defaultdict(list), 0.0
        for low, middle, length in program.rows[["low", "middle", "length"]][: program.totals["columns"][0]].tolist():
            if length > 0:
                working = [
                    entry for entry in program.entries[["job", "part", "alpha"]][low:middle].tolist() if entry[1]
                ]
                begin, clock = clock, end_after(clock, length * self.view.unit)
                for job, part, alpha in working:  # the floor keeps a large alpha's share from underflowing to 0
                    pieces[job].append((begin, clock, max((part / length) ** alpha, 1e-300)))
        return pieces


@kernel
def _spans_of(demand: Demand, evaluator: Evaluator, order: Ints, machine: Ints, spans: Spans) -> None:
    fill_spans(demand, evaluator, order, machine, spans)


@kernel
def _state(demand: Demand, evaluator: Evaluator, spans: Spans) -> None:
    state_sequence(demand, evaluator, spans.last, list_members(demand, evaluator, spans))


@kernel
def _drop_slivers(demand: Demand, program: Program) -> None:
    """Hand each sliver of work to its job's other parts. Lengths are rounded up, so that shares sum to at most 1."""
    columns, entries, items = program.rows[: program.totals[0].columns], program.entries, program.items
    for item in items:
        item.tally = 0.0
    for row in columns:
        for entry in entries[row.low : row.middle]:
            if entry.part < _SLIVER * demand.size[entry.job]:
                entry.part = 0.0
            items[entry.job].tally += entry.part
    for row in columns:
        for entry in entries[row.low : row.middle]:
            entry.part = entry.part / items[entry.job].tally * demand.size[entry.job]
        row.length = length_of(entries, row.low, row.middle) * (1 + 1e-12)
