"""All that differs between PuLP 3.3 and 4. PuLP only states a model; HiGHS gets it as arrays.

PuLP's own `solve` is not used: its status can say Optimal after a time-out, and only PuLP 4 passes on a start.
"""

import math
from pathlib import Path

import numpy as np
import pulp

from ...instances.arrays import ints
from .highs import LinearModel


def linear_model(problem: pulp.LpProblem) -> tuple[LinearModel, list[str]]:
    """The model, and the name of each of its columns."""
    variables, constraints = problem.variables(), problem.constraints()
    column = {variable.name: number for number, variable in enumerate(variables)}
    cost = np.zeros(len(variables))
    for variable, coefficient in problem.objective.items():
        cost[column[variable.name]] = coefficient
    rows, columns, entries = [], [], []
    for row, constraint in enumerate(constraints):
        for variable, coefficient in constraint.items():
            rows.append(row)
            columns.append(column[variable.name])
            entries.append(coefficient)
    sense = np.array([constraint.sense for constraint in constraints])
    side = np.array([-constraint.constant for constraint in constraints], dtype=float)
    model = LinearModel(
        cost=cost,
        lower=np.array([-math.inf if v.lowBound is None else v.lowBound for v in variables], dtype=float),
        upper=np.array([math.inf if v.upBound is None else v.upBound for v in variables], dtype=float),
        row_lower=np.where(sense == pulp.LpConstraintLE, -math.inf, side),
        row_upper=np.where(sense == pulp.LpConstraintGE, math.inf, side),
        rows=ints(rows),
        columns=ints(columns),
        entries=np.array(entries, dtype=float),
        integer=np.array([variable.cat == pulp.LpInteger for variable in variables]),
        offset=float(problem.objective.constant),
    )
    return model, list(column)


def write_model(problem: pulp.LpProblem, path: Path) -> None:
    (problem.writeMPS if path.suffix.lower() == ".mps" else problem.writeLP)(str(path))
