"""The default method on shops that are none of the five problems.

python benchmarks/general.py mixed                  task graphs of 200 jobs, with releases and downtime added
python benchmarks/general.py orlib WT_FILE OPTIMA   OR-Library's weighted tardiness set, 1 s each
"""

import argparse
import dataclasses
import random
from pathlib import Path
from statistics import mean

import tightspan as ts


def disturbed(instance: ts.Instance, seed: int) -> ts.Instance:
    """Half of the jobs are released in the first quarter, and each machine stops twice for 3 to 10% of the time."""
    draw, span = random.Random(seed), ts.solve(instance, "heft").value
    machines = []
    for machine in instance.machines:
        starts = [draw.randint(0, span) for _ in range(2)]
        machines.append(ts.Machine(machine.id, [(t, t + 1 + int(span * draw.uniform(0.03, 0.1))) for t in starts]))
    jobs = [dataclasses.replace(job, release=draw.choice([0, draw.randint(0, span // 4)])) for job in instance.jobs]
    return ts.Instance(machines, jobs, name=instance.name)


def mixed(options: argparse.Namespace) -> None:
    gaps = []
    for seed, machines in enumerate((12, 12, 12, 25, 37, 50)):
        result = ts.solve(disturbed(ts.generate("task-graph", 200, machines, seed), seed), threads=2)
        gaps.append(100 * result.gap)
        print(f"{result.instance:28} value {result.value:4}  bound {result.bound:4}  gap {gaps[-1]:.2f}%", flush=True)
    print(f"mean proved gap {mean(gaps):.2f}%")


def orlib(options: argparse.Namespace) -> None:
    optima = [int(word) for word in options.optima.read_text().split()]
    indices = range(1, len(optima) + 1)
    results = [ts.solve(ts.read(options.file, "orlib-wt", index=k), time_limit=1, threads=2) for k in indices]
    print(
        f"of {len(optima)}: {sum(r.value == best for r, best in zip(results, optima))} reach the published value, "
        f"{sum(r.status == 'optimal' for r in results)} are proved, "
        f"{sum(r.bound > best for r, best in zip(results, optima))} have a bound over it; "
        f"mean proved gap {100 * mean(r.gap for r in results):.2f}%"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(required=True)
    commands.add_parser("mixed").set_defaults(run=mixed)
    published = commands.add_parser("orlib")
    published.add_argument("file")
    published.add_argument("optima", type=Path)
    published.set_defaults(run=orlib)
    arguments = parser.parse_args()
    arguments.run(arguments)
