"""The CP-SAT model of a task graph, on the modes that a reduction leaves."""

import heapq
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ...instances.arrays import Ints, ints
from ...instances.plan import Plan, plan_on_machines
from ..engines.cp_sat import CpProblem, Values
from ..shared.hints import HintedModel
from .dispatching import dispatched
from .reduction import Reduction


class Model:
    """Without arcs only the machines are chosen. With identical machines only the times are, under one cumulative.

    A hint must end by the target.
    """

    def __init__(self, reduction: Reduction, lower: int, hint: Plan | None = None) -> None:
        graph = self.graph = reduction.graph
        self.reduction, self.shop, self.model, self._hint = reduction, graph.shop, HintedModel(hint is not None), hint
        self.is_pooled = graph.has_arcs and graph.shop.has_identical_machines
        self.makespan = self.model.integer(lower, reduction.target, hint and hint.cost(graph.shop))
        self.chosen: dict[int, Any] = {}
        self.start: list[Any] = []
        self.end: list[Any] = []
        if not self.is_pooled:
            self._one_mode_each()
            self._loads()
        if graph.has_arcs:
            self._times()
            self._precedences()
            self._few_jobs_at_a_time() if self.is_pooled else self._one_job_at_a_time()
        self.model.minimize(self.makespan)

    @property
    def problem(self) -> CpProblem:
        return CpProblem(self.model, self._plan, cutoff=self.reduction.target)

    def _plan(self, value: Values) -> Plan:
        start = ints([value(start) for start in self.start])
        if self.is_pooled:
            return plan_on_machines(self.shop, self._machines_for(start), start)
        mode = ints([mode for mode, flag in self.chosen.items() if value(flag)])
        return Plan(mode, start) if self.graph.has_arcs else dispatched(self.graph, mode)

    def _machines_for(self, start: Ints) -> Ints:
        machine, free = np.zeros_like(start), [(0, number) for number in range(self.shop.machine_count)]
        for job in np.argsort(start).tolist():
            if length := int(self.shop.shortest[job]):
                machine[job] = free[0][1]
                heapq.heapreplace(free, (start[job] + length, free[0][1]))
        return machine

    def _total(self, modes: list[int], weights: Ints) -> Any:
        return cp_model.LinearExpr.weighted_sum([self.chosen[mode] for mode in modes], weights.tolist())

    def _one_mode_each(self) -> None:
        for job, modes in enumerate(self.reduction.modes):
            for mode in modes:
                self.chosen[mode] = self.model.flag(self._hint and self._hint.mode[job] == mode)
            self.model.add_exactly_one(self.chosen[mode] for mode in modes)

    def _usable_by_machine(self) -> list[list[int]]:
        usable = self.reduction.usable.tolist()
        return [[mode for mode in modes if usable[mode]] for modes in self.graph.modes_on.unpacked()[:-1]]

    def _loads(self) -> None:
        """A machine works between the least head and the least tail of its jobs."""
        for modes in filter(None, self._usable_by_machine()):
            jobs, total = self.shop.mode_job[modes], self._total(modes, self.shop.duration[modes])
            idle = int(self.graph.head[jobs].min() + self.graph.tail[jobs].min())
            self.model.add(total + min(idle, self.makespan.domain.min()) <= self.makespan)
        for row in self.reduction.rows():
            self.model.add(self._total(row.modes.tolist(), row.weights) <= row.capacity)

    def _times(self) -> None:
        hint, heads, tails = self._hint, self.graph.head.tolist(), self.graph.tail.tolist()
        for job, modes in enumerate(self.reduction.modes):
            durations, latest = self.shop.duration[modes], self.reduction.target - tails[job]
            shortest, hinted_length = int(durations.min()), hint and self.shop.duration[hint.mode[job]]
            start = self.model.integer(heads[job], latest - shortest, hint and hint.start[job])
            end = start + shortest
            if durations.max() > shortest:
                length = self.model.integer(shortest, durations.max(), hinted_length)
                end = self.model.integer(heads[job] + shortest, latest, hint and hint.start[job] + hinted_length)
                self.model.add(length == self._total(modes, durations))
                self.model.new_interval_var(start, length, end, "")
            self.start.append(start)
            self.end.append(end)

    def _precedences(self) -> None:
        for job, successors in enumerate(self.shop.successors.unpacked()):
            for later in [self.start[other] for other in successors] or [self.makespan]:
                self.model.add(self.end[job] <= later)

    def _one_job_at_a_time(self) -> None:
        job, duration = self.shop.mode_job.tolist(), self.shop.duration.tolist()
        for modes in filter(None, self._usable_by_machine()):
            self.model.add_no_overlap(
                self.model.new_optional_fixed_size_interval_var(self.start[job[k]], duration[k], self.chosen[k], "")
                for k in modes
            )

    def _few_jobs_at_a_time(self) -> None:
        spans = zip(self.start, self.shop.shortest.tolist())
        intervals = [self.model.new_fixed_size_interval_var(start, length, "") for start, length in spans if length]
        self.model.add_cumulative(intervals, [1] * len(intervals), self.shop.machine_count)
