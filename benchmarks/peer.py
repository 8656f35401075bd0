"""Tightspan beside PyJobShop (the extra `bench`), in one study, on equal threads, with every schedule checked.

python benchmarks/peer.py --out DIR [FOLDER...]

Without folders it generates instances of the four problems that the peer can state. The same command again resumes.
"""

import argparse
import json
import math
from collections import defaultdict
from pathlib import Path
from statistics import fmean, median

import tightspan as ts
from tightspan.compare.packing import unpack
from tightspan.compare.store import reading

GENERATED = [
    {"generate": "task-graph", "jobs": [100, 250], "machines": [12, 25], "count": 2},
    {"generate": "multimode", "jobs": [50, 100, 200, 500], "count": 2},
    {"generate": "late-jobs", "jobs": [50, 100], "machines": [1, 3], "count": 2},
    {"generate": "downtime", "jobs": [20, 50, 200, 500], "count": 2},
]
PEER, OURS, QUICK = "pyjobshop", "tightspan", "tightspan in a tenth"


def run_study(options):
    notes = options.out.absolute() / f"peer-notes-{options.time_limit:g}s-{options.threads}"
    notes.mkdir(parents=True, exist_ok=True)
    methods = [
        {"name": PEER, "method": f"{Path(__file__).with_name('peer_model.py')}::pyjobshop", "notes": str(notes)},
        {"name": OURS, "method": "hybrid"},
        {"name": QUICK, "method": "hybrid", "time_limit": options.time_limit / 10},
    ]
    keys = {"time_limit": options.time_limit, "threads": options.threads, "machines": options.machines}
    study = ts.Study(instances=options.folders or GENERATED, methods=methods, title="Beside PyJobShop", **keys)
    return study.run(options.out), notes


def compared(report, notes, out):
    """A row for each instance. A peer without a schedule is matched by our first."""
    runs = {(run.instance, run.method): run for run in report.runs}
    with reading(out) as store:
        keys = {slot.instance: slot.key for slot in store.slots() if slot.method == OURS}
        for case in store.cases():
            peer, ours, quick = (runs[case.name, method] for method in (PEER, OURS, QUICK))
            file = notes / f"{unpack(store.instance(case.digest))['name']}-{case.machines}.json"
            note = json.loads(file.read_text()) if peer.value is not None else {"bound": None, "found": peer.time_limit}
            goal = math.inf if peer.value is None else peer.value
            trace = unpack(store.record(keys[case.name]).trace)
            reached = next((point[0] for point in trace if point[1] is not None and point[1] <= goal), math.inf)
            yield {
                "instance": case.name,
                "structure": case.structure,
                "peer value": peer.value,
                "peer bound": note["bound"],
                "our value": ours.value,
                "our bound": ours.bound,
                "in a tenth": quick.value,
                "peer's time": note["found"],
                "our time": reached,
                "peer gap": peer.counted_gap,
                "our gap": ours.counted_gap,
                "peer proved": note["bound"] is not None and note["bound"] >= goal,
                "we proved": ours.status == "optimal",
                "matched": quick.value is not None and quick.value <= goal,
            }


def summary(name, rows):
    """Times are to the peer's final value: when it found that itself, and when we first had as good a one."""

    def mean(key):
        return fmean(row[key] for row in rows)

    return {
        "set": name,
        "instances": len(rows),
        "peer gap": f"{mean('peer gap'):.2%}",
        "our gap": f"{mean('our gap'):.2%}",
        "peer proved": f"{mean('peer proved'):.0%}",
        "we proved": f"{mean('we proved'):.0%}",
        "our tenth as good": f"{mean('matched'):.0%}",
        "median time ratio": median(row["peer's time"] / max(row["our time"], 0.001) for row in rows),
    }


def show(rows, columns):
    def text(cell):
        return "-" if cell is None else f"{cell:.6g}" if isinstance(cell, float) else str(cell)

    lines = [columns, *([text(row[column]) for column in columns] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    for first, *rest in lines:
        print(first.ljust(widths[0]), *(cell.rjust(width) for cell, width in zip(rest, widths[1:])), sep="  ")
    print()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="*", help="instances, or folders of them")
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--machines", type=int, help="for formats that do not give them")
    options = parser.parse_args()
    report, notes = run_study(options)
    rows = list(compared(report, notes, options.out))
    show(
        rows,
        ["instance", "peer value", "peer bound", "our value", "our bound", "in a tenth", "peer's time", "our time"],
    )
    groups = defaultdict(list)
    for row in rows:
        groups[row["structure"]].append(row)
    summaries = [summary(name, group) for name, group in {**groups, "all": rows}.items()]
    show(summaries, list(summaries[0]))
    errors = [f"{run.method} on {run.instance}: {run.error}" for run in report.runs if run.error]
    print(*report.contradictions, *errors, f"The report is {report.page}", sep="\n")


if __name__ == "__main__":
    main()
