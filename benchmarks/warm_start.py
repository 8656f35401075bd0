"""Time to proof, cold against warm, on generated instances small enough for an exact solver alone.

    python benchmarks/warm_start.py [--count 3] [--time-limit 10] [--threads 2]

Cold starts from `greedy`. Warm gives a thirtieth of the limit to `search` first, which counts in its time. A run
without a proof counts as the limit.
"""

import argparse
from statistics import geometric_mean

import tightspan as ts

CASES = [
    ("task-graph", 50, 6, "cp-sat"),
    ("multimode", 30, None, "cp-sat"),
    ("late-jobs", 40, 3, "mip"),
    ("downtime", 25, 3, "mip"),
    ("continuous", 10, 3, "branch-and-bound"),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    for problem, jobs, machines, exact in CASES:
        instances = [ts.generate(problem, jobs, machines, seed) for seed in range(options.count)]
        cells = []
        for label, method in (("cold", exact), ("warm", f"search:share=0.033+{exact}"), ("hybrid", "hybrid")):
            results = [
                ts.solve(instance, method, options.time_limit, threads=options.threads) for instance in instances
            ]
            times = [result.seconds if result.status == "optimal" else options.time_limit for result in results]
            proved = sum(result.status == "optimal" for result in results)
            cells.append(f"{label} {geometric_mean(times):5.2f} s ({proved} of {options.count} proved)")
        print(f"{problem:11} {jobs:3} jobs  {exact:17}", "   ".join(cells), flush=True)


if __name__ == "__main__":
    main()
