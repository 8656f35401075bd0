"""Sevaux and Sörensen (2005): VNS around a tabu search, against an exact method and from two starts, on late jobs."""

from itertools import product
from typing import Any

from ..reporting.table import Cell, Table, number, percent, whole_percent
from .experiment import TRUE_GAP, Experiment, Runs

TITLE = "Sevaux and Sörensen (2005)"
MACHINES = [1, 3, 6]
# Of 90 instances for each of MACHINES. Tables 2 to 4: the optima that CPP proves, those of them that VNS finds, and
# how often VNS beats CPP. Tables 5 to 7: how often each start wins.
PROVED, FOUND, BEATEN = [85, 10, 50], [0, 0, 32], [1, 69, 27]
WINS = {"bw": [35, 65, 68], "rs": [52, 22, 18]}
_PER_SIZE = 90
_SAMPLE_STEP = 13  # shares no factor with the grid's sides, so that a sample meets every level of each


def experiments(full: bool) -> list[Experiment]:
    limits = {"time_limit": 20 if full else 1, "reference": {"time_limit": 60 if full else 2}}
    exact = {"method": "dichotomy", "time_limit": 600 if full else 5}
    main = {"instances": _shops(50, full), "methods": [{"method": "vns-ts", "time_limit": 5 if full else 1}, exact]}
    ten_runs = {"method": "vns-ts", "start": "rs", "time_limit": 200 if full else 2}
    starts = {"instances": _shops(100, full), "methods": [{"method": "vns-ts", "start": "bw"}, ten_runs]}
    starts_limits = {**limits, "time_limit": 20 if full else 0.2}
    kinds = {
        "instances": _shops(50, full),
        "methods": {"method": "vns-ts", "neighbourhood": ["up-to", "exactly"]},
        "time_limit": 5 if full else 0.5,
    }
    return [
        Experiment("main", "VNS/TS against the exact method", {**limits, **main}, _against_exact),
        Experiment("starts", "two starts on 100 jobs", {**starts_limits, **starts}, _starts),
        Experiment("tuning", "two neighbourhoods", {**limits, **kinds}, _neighbourhoods),
    ]


def _shops(jobs: int, full: bool) -> list[dict[str, Any]]:
    """Table 1. Each has a seed of its own, or all would share their durations."""
    names = ("min_duration", "max_duration", "max_margin", "load", "max_weight")
    grid = list(product([(0, 100), (25, 75)], [50, 200, 350, 500, 650], [1.0, 1.6, 2.2], [1, 10, 100]))
    return [
        {
            "generate": "late-jobs",
            "jobs": jobs,
            "machines": machines,
            "seed": seed,
            **dict(zip(names, (*lengths, *rest))),
        }
        for machines in MACHINES
        for seed, (lengths, *rest) in enumerate(grid)
        if full or seed % _SAMPLE_STEP == 0
    ]


def _against_exact(runs: Runs) -> Table:
    rows = []
    for machines, proved, found, beaten in zip(MACHINES, PROVED, FOUND, BEATEN):
        vns, exact = runs("vns-ts", machines=machines), runs("dichotomy", machines=machines)
        solved = {run.instance for run in exact.all if run.status == "optimal"}
        shares = {
            "The exact method proves its optimum": (
                proved / _PER_SIZE,
                exact.share(lambda run: run.status == "optimal"),
            ),
            "VNS/TS finds such an optimum": (
                found / proved,
                Runs(run for run in vns.all if run.instance in solved).share(lambda run: run.is_optimum),
            ),
            "VNS/TS beats the exact method": (beaten / _PER_SIZE, vns.share_beating(exact)),
        }
        rows += [[Cell(figure), number(machines), *map(whole_percent, pair)] for figure, pair in shares.items()]
        for figure, own in (("True gap of VNS/TS", vns), ("True gap of the exact method", exact)):
            rows.append([Cell(figure), number(machines), percent(None), percent(own.true_gap)])
    caption = (
        "Shares of the instances of 50 jobs (the paper's Tables 2 to 4). Its exact method, CPP, had 600 s; ours, "
        f"dichotomy, does the same bisection on CP-SAT. {TRUE_GAP}"
    )
    figures = [row[0] for row in rows]
    rows.sort(key=lambda row: figures.index(row[0]))
    columns = ["Figure", "Machines", "Paper", "Ours"]
    return Table("paper-main", "VNS/TS against the exact method", caption, columns, rows)


def _starts(runs: Runs) -> Table:
    rows = []
    for start, rival in (("bw", "rs"), ("rs", "bw")):
        for machines, wins in zip(MACHINES, WINS[start]):
            own, other = (runs(f"vns-ts:start={name}", machines=machines) for name in (start, rival))
            shares = map(whole_percent, (wins / _PER_SIZE, own.share_beating(other)))
            rows.append([Cell(start.upper()), number(machines), *shares, percent(own.true_gap)])
    caption = (
        "How often each start beats the other on 100 jobs (Tables 5 to 7). BW is one run from the weighted order; RS "
        "is the best of ten as long from shuffles."
    )
    columns = ["Start", "Machines", "Paper's wins", "Our wins", "True gap"]
    return Table("paper-starts", "The two starts", caption, columns, rows)


def _neighbourhoods(runs: Runs) -> Table:
    rows = [[Cell(name), *(percent(runs(name, machines=m).true_gap) for m in MACHINES)] for name in runs.methods]
    caption = (
        "The true gap on 50 jobs, by machines, when a late job replaces up to k early ones, or exactly k. The paper "
        "found the second inefficient, and gives no figures."
    )
    return Table("paper-tuning", "The two neighbourhoods", caption, ["Method", *(f"m = {m}" for m in MACHINES)], rows)
