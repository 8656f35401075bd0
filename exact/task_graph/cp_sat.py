"""CP-SAT on a task graph: down from the best schedule, or up from the bound."""

from typing import Any

from ...instances.parameters import NoParameters
from ...instances.run import Run
from ...instances.structures.task_graph import TaskGraph
from ..engines.cp_sat import LARGEST_COST, CpProblem, solve_cp, solve_tightening
from .interval_model import Model
from .reduction import Reduction, coarse_enough

_LEAN = {"cp_model_probing_level": 0, "max_presolve_iterations": 1, "symmetry_level": 0}


def cp_sat(graph: TaskGraph, parameters: NoParameters, run: Run) -> None:
    graph, run = coarse_enough(graph, run, LARGEST_COST // len(graph.machine))

    def build() -> CpProblem:
        hint = run.incumbent
        assert hint is not None
        return Model(Reduction.of(graph, hint.cost(graph.shop), run), max(run.lower, 0), hint).problem

    solve_tightening(build, run, **_settings(graph, run))


def refute(graph: TaskGraph, parameters: NoParameters, run: Run) -> None:
    """Ask for a schedule just over the bound, then further and further over it. The lower a target, the fewer modes
    it leaves and the sooner it is refuted. A target that is met ends with an optimal schedule.
    """
    graph, run = coarse_enough(graph, run, LARGEST_COST // len(graph.machine))
    stride = max((run.upper - max(run.lower, 0)) // 8, 1)
    while run.go_on():
        lower = max(run.lower, 0)
        reduction = Reduction.of(graph, min(lower + stride, run.upper) - 1, run)
        if reduction.target >= lower and reduction.usable.any():
            solve_cp(Model(reduction, lower).problem, run, **_settings(graph, run))
        elif not run.offer_bound(reduction.target + 1):
            return
        stride += stride // 2 + 1


def _settings(graph: TaskGraph, run: Run) -> dict[str, Any]:
    """A lone worker does better without the linear relaxation, unless loads are all there is."""
    return {**_LEAN, "linearization_level": int(not graph.has_arcs)} if run.threads == 1 else {}
