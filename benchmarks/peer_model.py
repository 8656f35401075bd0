"""PyJobShop as a user's heuristic, with the best model that its interface can state.

Identical machines without downtime are one resource with a capacity, which serves it better than a mode for each.
Letting late jobs go without a machine does not.
"""

import json
import math
from pathlib import Path

from ortools.sat.python import cp_model
from pyjobshop import Model
from pyjobshop.solvers.ortools import CPModel

from tightspan.instances.shop import shop_of

OBJECTIVES = {
    "makespan": "weight_makespan",
    "weighted-late-jobs": "weight_tardy_jobs",
    "weighted-completion": "weight_total_flow_time",  # jobs have no release date; their tasks have an earliest start
    "weighted-tardiness": "weight_total_tardiness",
}


def pyjobshop(instance, run, notes):
    """The harness takes no bound without a certificate, so the peer's goes to a file in the folder `notes`."""
    statement = Statement(instance)
    model = CPModel(statement.model.data())
    solver, stopwatch = cp_model.CpSolver(), Stopwatch(run)  # as its own `solve` does, but with a callback
    solver.parameters.max_time_in_seconds = run.seconds_left
    solver.parameters.num_workers = run.threads
    if solver.solve(model.model, stopwatch) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    bound = float(math.ceil(solver.best_objective_bound - 1e-6) * statement.shop.unit)
    file = Path(notes) / f"{instance.name}-{len(instance.machines)}.json"
    file.write_text(json.dumps({"bound": bound, "found": stopwatch.last}))
    return statement.schedule(solver, model.variables)


class Stopwatch(cp_model.CpSolverSolutionCallback):
    def __init__(self, run):
        super().__init__()
        self.run, self.last = run, None

    def on_solution_callback(self):
        self.last = self.run._run.ledger.clock.seconds


class Statement:
    def __init__(self, instance):
        self.shop = shop = shop_of(instance)
        self.model = Model()
        self.is_pooled = shop.machine_count > 1 and not len(shop.down.items) and shop.has_identical_machines
        self.modes = []  # for each of the peer's: the shop's
        if self.is_pooled:
            self.resources = [self.model.add_renewable(shop.machine_count)]
        else:
            self.resources = [self.model.add_machine(list(zip(own[::2], own[1::2]))) for own in shop.down.unpacked()]
        tasks = [self._add_job(job) for job in range(shop.job_count)]
        for task, predecessors in zip(tasks, shop.predecessors.unpacked()):
            for other in predecessors:
                self.model.add_end_before_start(tasks[other], task)
        self.model.set_objective(**{OBJECTIVES[shop.objective]: 1})

    def schedule(self, solver, variables):
        shop, rows = self.shop, []
        chosen = [mode for number, mode in enumerate(self.modes) if solver.value(variables.mode_vars[number])]
        starts = [solver.value(task.start) for task in variables.task_vars]
        free = [0] * shop.machine_count
        for job in sorted(range(shop.job_count), key=starts.__getitem__):
            mode = chosen[job]
            end, machines = starts[job] + int(shop.duration[mode]), shop.named_machines[mode]
            if self.is_pooled and end > starts[job]:
                machines = [free.index(min(free))]
                free[machines[0]] = end
            names = [shop.instance.machines[machine].id for machine in machines]
            times = {"start": shop.time(starts[job]), "end": shop.time(end)}
            rows.append({"job": shop.instance.jobs[job].id, "machines": names, **times})
        return rows

    def _add_job(self, job):
        shop, model = self.shop, self.model
        release, due = int(shop.release[job]), int(shop.due[job])
        owner = None
        if shop.objective != "makespan":
            owner = model.add_job(int(shop.weight[job]), due_date=min(due, shop.horizon))
        task = model.add_task(owner, earliest_start=release)
        for mode in shop.modes(job)[: 1 if self.is_pooled else None]:
            duration = int(shop.duration[mode])
            if self.is_pooled:
                model.add_mode(task, self.resources, duration, [min(duration, 1)])
            else:
                model.add_mode(task, [self.resources[m] for m in shop.named_machines[mode] if duration], duration)
            self.modes.append(mode)
        return task
