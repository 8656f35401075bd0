"""Tupia (2006): GRASP against the greedy on task graphs, its two parameters, and small cases solved exactly."""

from ..reporting.table import Cell, Table, least_marked, number, percent, whole_percent
from .experiment import TRUE_GAP, Experiment, Runs

TITLE = "Tupia (2006)"
JOBS, MACHINES = [100, 150, 200, 250], [12, 25, 37, 50]
# Table 1, a row for each of JOBS: GRASP's gain over the greedy in percent, and the alpha that gave it.
GAINS = [
    [9.189, 4.485, 2.876, 2.2],
    [8.795, 8.946, 2.323, 1.749],
    [5.799, 7.874, 4.189, 2.356],
    [8.426, 8.338, 4.549, 5.596],
]
ALPHAS = [
    [0.26, 0.24, 0.155, 0.145],
    [0.25, 0.21, 0.155, 0.115],
    [0.07, 0.247, 0.112, 0.155],
    [0.15, 0.28, 0.26, 0.123],
]
# Tables 2 and 3, by machines: the jobs, and the excess over LINDO of the greedy and, recomputed, of GRASP.
SMALL = {3: ([6, 8, 12, 15], 0.1812, 0.0926), 5: ([10, 15, 20, 25], 0.2748, 0.0637)}
_ITERATIONS = 3000  # the paper has 2,500 to 3,750


def experiments(full: bool) -> list[Experiment]:
    def grasp(**parameters: object) -> dict[str, object]:
        return {"name": "grasp", "method": "grasp", "iterations": _ITERATIONS, **parameters}

    graphs = {"generate": "task-graph", "count": 10 if full else 2}
    limits = {"time_limit": 60 if full else 3, "reference": {"time_limit": 60 if full else 4}}
    alphas = [0.07, 0.11, 0.15, 0.2, 0.25, 0.28] if full else [0.07, 0.15, 0.25]
    main = {
        "instances": {**graphs, "jobs": JOBS, "machines": MACHINES},
        "methods": ["greedy", grasp(alpha=alphas, theta=0.01)],
    }
    tuning = {
        "instances": {**graphs, "jobs": 100, "machines": MACHINES if full else [12, 25], "count": 10 if full else 3},
        "methods": grasp(alpha=alphas, theta=[0, 0.01, 0.04, 0.1]),
    }
    small = {
        "instances": [{**graphs, "jobs": jobs, "machines": m, "count": 3} for m, (jobs, *_) in SMALL.items()],
        "methods": ["greedy", grasp(iterations=7000)],
    }
    return [
        Experiment("main", "GRASP against the greedy", {**limits, **main}, _gains),
        Experiment("tuning", "alpha and theta", {**limits, **tuning}, _tuning),
        Experiment("exact", "small cases against the optimum", {**limits, **small}, _small),
    ]


def _gains(runs: Runs) -> Table:
    rows = []
    for jobs, gains, alphas in zip(JOBS, GAINS, ALPHAS):
        for machines, gain, alpha in zip(MACHINES, gains, alphas):
            own = runs(jobs=jobs, machines=machines)
            best = min((name for name in own.methods if name != "greedy"), key=lambda name: own(name).true_gap or 0)
            tuned = [number(alpha), number(float(best.partition("=")[2]))]
            figures = [gain / 100, own(best).gain_over(own("greedy")), own("greedy").true_gap, own(best).true_gap]
            rows.append([number(jobs), number(machines), *tuned, *map(percent, figures)])
    columns = [
        "Jobs",
        "Machines",
        "Paper's α",
        "Our α",
        "Paper's gain",
        "Our gain",
        "Greedy's true gap",
        "GRASP's true gap",
    ]
    caption = (
        "The share by which GRASP's makespan lies under the greedy's (the paper's Table 1), at the best α for each "
        f"size. The paper does not give its graphs, so ours may be of another kind. {TRUE_GAP}"
    )
    return Table("paper-main", "GRASP against the greedy", caption, columns, rows, labels=0)


def _tuning(runs: Runs) -> Table:
    gaps: dict[str, dict[str, Cell]] = {}
    for name, cell in zip(runs.methods, least_marked(percent(runs(name).true_gap) for name in runs.methods)):
        alpha, theta = (setting.partition("=")[2] for setting in name.split(":")[1:])
        gaps.setdefault(alpha, {})[f"θ = {theta}"] = cell
    rows = [[Cell(f"α = {alpha}"), *row.values()] for alpha, row in gaps.items()]
    caption = (
        "GRASP's true gap on 100 jobs. At that size the paper chose α from 0.145 to 0.26, and θ = 0.01, or 0.04 on "
        "12 machines."
    )
    return Table("paper-tuning", "Tuning GRASP", caption, ["Setting", *next(iter(gaps.values()))], rows)


def _small(runs: Runs) -> Table:
    rows = []
    for machines, (_, *excesses) in SMALL.items():
        for method, excess in zip(("greedy", "grasp"), excesses):
            own = runs(method, machines=machines)
            proved = own.share(lambda run: run.best_bound is not None and run.best_value == run.best_bound)
            figures = map(percent, (excess, own.excess_over("best_bound"), own.true_gap))
            rows.append([Cell(method), number(machines), *figures, whole_percent(proved)])
    columns = ["Method", "Machines", "Paper's excess", "Our excess", "True gap", "Optima known"]
    caption = (
        "The mean excess over the optimum, or over the best bound where that is not known (Tables 2 and 3). The "
        "paper's figures for GRASP are recomputed from its makespans: the column that it prints is the gain over the "
        "greedy."
    )
    return Table("paper-exact", "Small cases", caption, columns, rows)
