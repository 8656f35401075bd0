"""The general disjunctive MIP, with the cliques and prices of the relaxation as rows."""

import math

from ...instances.arrays import ints
from ...instances.parameters import NoParameters
from ...instances.relay import coarse_run
from ...instances.run import Run
from ...instances.structures.multimode import Tasks, view
from ..engines.highs import MipProblem, solve_mip
from ..general.frame import Frame
from ..general.mip import LONGEST_HORIZON, MOST_CONFLICTS, DisjunctiveModel, conflicts, mip_problem
from .inequalities import Inequality
from .mode_choice import mode_choice
from .models import with_loads
from .relaxation import Parameters, inequalities_for, relax

_BOUND_SHARE = 0.5  # of the time, for the integer choice of modes


def mip(tasks: Tasks, parameters: NoParameters, run: Run) -> None:
    relax(tasks, Parameters(), run)
    mode_choice(tasks, parameters, run.fork(_BOUND_SHARE * run.seconds_left))
    if run.upper > LONGEST_HORIZON:
        run = coarse_run(run, math.ceil(run.upper / LONGEST_HORIZON))
        tasks = view(run.ledger.instance)
    inequalities, frame = inequalities_for(tasks, run), Frame.around(tasks.shop, run.incumbent)
    if run.go_on() and conflicts(frame) <= MOST_CONFLICTS:
        solve_mip(build(tasks, frame, inequalities, run), run, mip_feasibility_tolerance=1e-7)


def build(tasks: Tasks, frame: Frame, inequalities: list[Inequality], run: Run) -> MipProblem:
    shop, model = tasks.shop, DisjunctiveModel(frame)
    problem = mip_problem(model, run)
    column = {variable.name: number for number, variable in enumerate(model.problem.variables())}
    names = [f"mode_{shop.mode_job[mode] + 1}_{shop.mode_in_instance[mode] + 1}" for mode in tasks.shop_mode]
    columns = ints([column.get(name, -1) for name in [*names, "cost"]])
    problem.model.lower[column["cost"]] = max(run.lower, 0)
    return problem._replace(model=with_loads(problem.model, tasks, 1, columns, inequalities))
