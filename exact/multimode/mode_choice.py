"""A bound above the LP's: tasks may still be interrupted, but each keeps to one mode."""

import math

import numpy as np

from ...instances.parameters import NoParameters
from ...instances.relay import coarse_run
from ...instances.run import Run
from ...instances.structures.multimode import Tasks, view
from ..engines.highs import MipProblem, solve_mip
from .inequalities import Inequality
from .models import flow_model, load_model
from .network import network_of
from .relaxation import inequalities_for

LONGEST_HORIZON = 200_000  # past this, HiGHS's tolerances would be felt
_MOST_ARCS = 10_000


def mode_choice(tasks: Tasks, parameters: NoParameters, run: Run) -> None:
    """Needs a schedule, and looks only at the choices that could beat it."""
    inequalities_for(tasks, run)
    tasks, run = within_tolerances(tasks, run)
    inequalities = inequalities_for(tasks, run)
    if not run.go_on() or len(tasks.duration) == tasks.count:
        return
    network, modes, cutoff = network_of(tasks), len(tasks.duration), run.upper - 1
    is_small = network is not None and len(network.tail) <= _MOST_ARCS
    model = flow_model(tasks, 1, network) if network and is_small else load_model(tasks, 1, inequalities)
    model.upper[:modes], model.upper[modes] = _affordable(tasks, inequalities, cutoff), cutoff
    model.lower[modes] = max(run.lower, 0)
    integer = np.arange(len(model.cost)) <= modes
    solve_mip(MipProblem(model._replace(integer=integer), lambda values: None, cutoff=cutoff), run)


def within_tolerances(tasks: Tasks, run: Run) -> tuple[Tasks, Run]:
    if run.upper <= LONGEST_HORIZON:
        return tasks, run
    coarse = coarse_run(run, math.ceil(run.upper / LONGEST_HORIZON))
    return view(coarse.ledger.instance), coarse


def _affordable(tasks: Tasks, inequalities: list[Inequality], makespan: int) -> np.ndarray:
    """By mode, whether a schedule that is no longer could use it."""
    usable = tasks.duration <= makespan
    for inequality in inequalities:
        costs = inequality.costs(tasks)
        least = tasks.least(costs)
        usable &= least.sum() + costs - least[tasks.mode_task] <= makespan + 1e-3
    return usable
