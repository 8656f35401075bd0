"""The methods for multi-mode tasks, on instances from the recipe of Caramia and Giordani (2009).

python benchmarks/multimode.py table6     `fast` against the class means of the paper's Table 6
python benchmarks/multimode.py methods    `search` against the paper's three methods, at equal time on one thread
"""

import argparse
from itertools import product
from statistics import mean

import tightspan as ts

# By tasks, m and rho: the paper's mean makespans with fixed and with dynamic parameters.
TABLE_6 = {
    (300, 2, 2): (232.8, 240.2),
    (300, 2, 5): (488.2, 469.0),
    (300, 2, 8): (790.6, 779.0),
    (300, 4, 2): (191.4, 182.0),
    (300, 4, 5): (396.6, 388.0),
    (300, 4, 8): (609.2, 608.8),
    (500, 2, 2): (390.2, 362.5),
    (500, 2, 5): (848.2, 851.6),
    (500, 2, 8): (1320.8, 1310.8),
    (500, 4, 2): (323.2, 279.8),
    (500, 4, 5): (685.0, 626.6),
    (500, 4, 8): (996.0, 1005.8),
}


def class_means(kind: tuple[int, int, int], methods: list[str], options: argparse.Namespace) -> list[float]:
    """The mean of the LP's bound, and then of each method's makespan."""
    jobs, modes, rho = kind
    instances = [ts.generate("multimode", jobs, seed=seed, modes=modes, rho=rho) for seed in range(options.count)]
    return [
        mean(ts.solve(instance, "relax").bound for instance in instances),
        *(
            mean(ts.solve(instance, method, options.time_limit, threads=1).value for instance in instances)
            for method in methods
        ),
    ]


def table6(options: argparse.Namespace) -> None:
    print("  n  m  rho    bound |   fixed    paper  excess | dynamic    paper  excess")
    for kind, published in TABLE_6.items():
        bound, *ours = class_means(kind, ["fast:dynamic=false", "fast"], options)
        cells = [f"{own:7.1f}  {paper:7.1f}  {own / paper - 1:+6.1%}" for own, paper in zip(ours, published)]
        print("{:3}  {}  {:3}".format(*kind), f" {bound:7.1f} |", " | ".join(cells), flush=True)


def methods(options: argparse.Namespace) -> None:
    names = ["search", "fast", "tpa", "soar"]
    print("Mean excess over the LP's bound\n  n  m  rho", *(f"{name:>7}" for name in names))
    for jobs, (modes, rho) in product((50, 200, 500), ((2, 2), (4, 5), (3, 8))):
        bound, *values = class_means((jobs, modes, rho), names, options)
        print(f"{jobs:3}  {modes}  {rho:3}", *(f"{value / bound - 1:7.1%}" for value in values), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study", choices=["table6", "methods"])
    parser.add_argument("--count", type=int, default=5, help="instances in each class; the paper has 5")
    parser.add_argument("--time-limit", type=float, default=2, help="seconds for each run")
    arguments = parser.parse_args()
    {"table6": table6, "methods": methods}[arguments.study](arguments)
