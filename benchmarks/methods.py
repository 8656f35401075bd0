"""Runs methods on every JSON instance in some folders, and shows for each folder and method: the mean proved gap, the
mean excess over the best value of any of them, the longest overrun of the limit, the cores kept busy in runs of
over a second (without those of a child process), and how its certificates fare.

    python benchmarks/methods.py FOLDER... [--methods hybrid,search,cp-sat,mip] [--time-limit 10] [--threads 2]

`--methods all` takes every method that applies. If a folder has a best_known.csv, `certified` is the least ratio of
the certified bound to its `lower`.
"""

import argparse
import csv
import time
from collections import defaultdict
from pathlib import Path
from statistics import mean

import tightspan as ts
from tightspan.hybrid.methods import methods_for
from tightspan.instances.result import relative_gap


def known_bounds(folder: Path) -> dict[str, float]:
    if not (table := folder / "best_known.csv").exists():
        return {}
    with table.open(encoding="utf-8") as file:
        return {row["file"]: float(row["lower"]) for row in csv.DictReader(file) if row["lower"]}


def measure(folder: Path, options: argparse.Namespace) -> dict[str, list[dict[str, float]]]:
    lower, rows = known_bounds(folder), defaultdict(list)
    for file in sorted(folder.glob(f"{options.only}.json")):
        instance, results, cores = ts.read(file), {}, {}
        for method in ["hybrid", *methods_for(instance)] if options.methods == "all" else options.methods.split(","):
            try:
                began, used = time.perf_counter(), time.process_time()
                results[method] = ts.solve(instance, method, options.time_limit, threads=options.threads)
                cores[method] = (time.process_time() - used) / (time.perf_counter() - began)
            except ts.InputError as refusal:
                print(f"  {file.name}, {method}: {refusal}")
        best = min(result.value for result in results.values())
        for method, result in results.items():
            fresh, began = ts.read(file), time.perf_counter()
            if violations := ts.check(fresh, result).violations:
                raise SystemExit(f"{file}, {method}: {violations[0]}")
            rows[method].append(
                {
                    "check": time.perf_counter() - began,
                    "gap": 100 * result.gap,
                    "excess": 100 * relative_gap(result.value, best),
                    "proved": result.status == "optimal",
                    "cores": cores[method] if result.seconds > 1 else None,
                    "overrun": result.seconds - options.time_limit,
                    "certified": result.certified_bound / lower[file.name] if file.name in lower else float("nan"),
                }
            )
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--methods", default="hybrid,search,cp-sat,mip")
    parser.add_argument("--only", default="*", help="a pattern on file names")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    for folder in options.folders:
        for method, rows in measure(folder, options).items():
            column = {key: [row[key] for row in rows] for key in rows[0]}
            cores = mean([busy for busy in column["cores"] if busy] or [float("nan")])
            print(
                f"{folder.name:12} {method:30} gap {mean(column['gap']):8.4f}%  excess {mean(column['excess']):8.4f}%  "
                f"proved {sum(column['proved']):2} of {len(rows):2}  overrun {max(0, *column['overrun']):.2f} s  "
                f"cores {cores:.2f}  certified {min(column['certified']):.5f}  check {max(column['check']):.2f} s",
                flush=True,
            )


if __name__ == "__main__":
    main()
