"""Caramia and Giordani (2009): FAST against TPA and SOAR on multi-mode tasks, and the tuning of FAST and TPA.

caramia_giordani.csv holds the paper's mean makespans by class of instances, a column for each variant of a method.
"""

import csv
import math
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from ..reporting.table import Cell, Table, decimal, percent
from .experiment import TRUE_GAP, Experiment, Runs

TITLE = "Caramia and Giordani (2009)"
Classes = Sequence[tuple[int, int]]  # the most modes of a task, and the most machines of a mode
ALL_CLASSES, TUNING_CLASSES = list(product([2, 3, 4, 5], [2, 5, 8])), list(product([2, 4], [2, 5, 8]))
_SAMPLE = [(2, 2), (4, 5), (2, 8)]
_FIXED = "fast:dynamic=false"


class Design(NamedTuple):
    """`methods` maps each spec to its column of the paper's figures. Limits are the default's and the paper's."""

    name: str
    title: str
    remark: str
    jobs: list[int]
    classes: Classes
    methods: Mapping[str, str | None]
    limits: tuple[float, float]


DESIGNS = [
    Design(
        "main",
        "FAST against TPA",
        "The paper's Tables 9 and 10.",
        [50, 100, 200, 300, 500],
        ALL_CLASSES,
        {"fast": "fast", "tpa": "tpa"},
        (1, 200),
    ),
    Design(
        "soar",
        "FAST against SOAR",
        "The paper's Table 7. As there, SOAR has five times as long.",
        [50, 100, 150],
        ALL_CLASSES,
        {"fast": "fast-100s", "soar": "soar"},
        (0.5, 100),
    ),
    Design(
        "orders",
        "TPA's orders",
        "The paper's Table 8.",
        [50, 100, 150],
        ALL_CLASSES,
        {f"tpa:sequencing={rule}": f"tpa-{rule}" for rule in ("lpt", "spt", "mdc")},
        (0.5, 200),
    ),
    Design(
        "intensify",
        "When FAST restarts",
        "The paper's Table 2.",
        [50, 100, 200],
        TUNING_CLASSES,
        {f"{_FIXED}:intensify={count}": f"intensify-{count}" for count in (80, 200, 600, 2000)},
        (0.5, 200),
    ),
    Design(
        "narrow",
        "FAST's fixed α and β",
        "All have dynamic=false and intensify=200. The paper only plots these, in Figure 4, and finds α = 0.02 and "
        "β = 0 best.",
        [100, 200],
        TUNING_CLASSES,
        {
            f"{_FIXED}:intensify=200:alpha={alpha}:beta={beta}": None
            for alpha, beta in product([0.02, 0.1, 0.5, 0.9], [0, 0.02, 0.1, math.inf])
        },
        (0.25, 200),
    ),
    Design(
        "wide",
        "FAST's first sub-phase",
        "The paper's Tables 3 to 6.",
        [300, 500],
        TUNING_CLASSES,
        {_FIXED: "fixed"}
        | {f"fast:alpha1={a}:beta1={b}": f"wide-{a}-{b}" for a, b in product([0.1, 0.3, 0.6], [0, 0.05, 0.2])},
        (1, 200),
    ),
]


def experiments(full: bool) -> list[Experiment]:
    return [_experiment(design, full) for design in DESIGNS]


def _experiment(design: Design, full: bool) -> Experiment:
    classes = design.classes if full else TUNING_CLASSES if design.name == "main" else _SAMPLE
    limit = design.limits[full]
    shops: dict[str, Any] = {"generate": "multimode", "machines": 10, "jobs": design.jobs, "count": 5 if full else 1}
    keys = {
        "instances": [{**shops, "modes": modes, "rho": rho, "seed": 100 * modes + 10 * rho} for modes, rho in classes],
        "methods": [
            {"name": _name(spec), "method": spec, "time_limit": 5 * limit if spec == "soar" else limit}
            for spec in design.methods
        ],
        "seeds": 5 if full else 1,
        "reference": {"time_limit": 60 if full else 1.25},
    }
    return Experiment(design.name, design.title, keys, partial(_table, design, classes))


def _name(spec: str) -> str:
    """Without what all of a grid's specs share, so that they fit a terminal."""
    return spec.replace(f"{_FIXED}:intensify=200:", "fast:")


def _table(design: Design, classes: Classes, runs: Runs) -> Table:
    """Two methods are compared size by size, and a grid of them over all sizes."""
    rows = []
    for sizes in [[jobs] for jobs in design.jobs] if len(design.methods) == 2 else [design.jobs]:
        for spec, column in design.methods.items():
            own = Runs(run for run in runs(_name(spec)).all if run.jobs in sizes)
            means = map(decimal, (_published(column, sizes, classes) if column else None, own.mean_value))
            jobs = Cell("–".join(map(str, sorted({sizes[0], sizes[-1]}))), sizes[0])
            rows.append([Cell(_name(spec)), jobs, *means, percent(own.true_gap)])
    caption = design.remark
    if design.name == "main":
        caption += f" Mean makespans over the same classes of instances, though not the same instances. {TRUE_GAP}"
    columns = ["Method", "Jobs", "Paper's makespan", "Our makespan", "True gap"]
    return Table(f"paper-{design.name}", design.title, caption, columns, rows)


def _published(column: str, sizes: list[int], classes: Classes) -> float:
    with Path(__file__).with_suffix(".csv").open(newline="", encoding="utf-8") as file:
        by_class = {(int(row["jobs"]), int(row["modes"]), int(row["rho"])): row for row in csv.DictReader(file)}
    return fmean(float(by_class[jobs, modes, rho][column]) for jobs in sizes for modes, rho in classes)
