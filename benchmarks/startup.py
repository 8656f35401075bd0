"""What the command costs beyond its solving clock: `--help`, and for each structure the first solve and a later one.

python benchmarks/startup.py [STRUCTURE...] [--methods hybrid,mip]

Each structure starts with an empty cache. A time is the command's own, less the `seconds` of its result.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from general import disturbed

import tightspan as ts

# Sizes that no side finishes at once, so that every turn of `hybrid` is loaded.
SHOPS = {
    "task-graph": lambda: ts.generate("task-graph", 250, 12, seed=1, predecessors=6),
    "multimode": lambda: ts.generate("multimode", 100, seed=1),
    "late-jobs": lambda: ts.generate("late-jobs", 200, 3, seed=1),
    "downtime": lambda: ts.generate("downtime", 300, 3, seed=1),
    "continuous": lambda: ts.generate("continuous", 20, 3, seed=1, objective="max-lateness"),
    "general": lambda: disturbed(ts.generate("task-graph", 200, 12, seed=1), seed=1),
}


def command(*arguments, cache=""):
    began, environment = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    done = subprocess.run([sys.executable, "-m", "tightspan", *arguments], env=environment, capture_output=True)
    if done.returncode:
        raise SystemExit(done.stderr.decode())
    return time.perf_counter() - began, done.stdout


def added(file, method, cache):
    seconds, out = command("solve", file, "--method", method, "--time-limit", "3", "--json", cache=cache)
    return seconds - json.loads(out)["seconds"]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("structures", nargs="*", default=list(SHOPS))
    parser.add_argument("--methods", default="hybrid")
    options = parser.parse_args()
    print(f"--help {median(command('--help')[0] for _ in range(5)):.2f} s")
    for structure in options.structures:
        with tempfile.TemporaryDirectory() as folder:
            file, cache = Path(folder, "shop.json"), Path(folder, "cache")
            ts.write(SHOPS[structure](), file)
            tiny = added(f"example:{structure}", "hybrid", Path(folder, "other-cache"))
            print(f"{structure:11} its example, first solve {tiny:4.1f} s", flush=True)
            for method in options.methods.split(","):
                first, later = added(file, method, cache), median(added(file, method, cache) for _ in range(3))
                print(f"{structure:11} {method:8} first solve {first:4.1f} s, later {later:4.2f} s", flush=True)


if __name__ == "__main__":
    main()
