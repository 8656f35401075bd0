"""Small shops with time windows, and their optimum by a recursion over sets of jobs."""

import random
from functools import cache

from hypothesis import strategies as st
from strategies import shops

import tightspan as ts

TINY = shops("weighted-late-jobs", features=("release",), most_jobs=6, longest=6)


def crowded_shop(seed, jobs=10):
    """Nested windows and near-equal worth make the relaxation fractional, so that proofs need branches."""
    draw = random.Random(seed)
    machines, margin, spread = draw.randint(1, 3), draw.choice([12, 24, 36]), draw.choice([0, 8, 16])
    rows = []
    for number in range(jobs):
        duration, release = draw.randint(1, 14), draw.randint(0, spread)
        due = release + duration + draw.randint(0, margin // machines)
        weight = 20 * duration + draw.randint(0, 60) if seed % 8 else 1
        rows.append(ts.Job(f"J{number}", duration=duration, release=release, due=due, weight=weight))
    return ts.Instance(machines, rows, "weighted-late-jobs")


CROWDED = st.integers(0, 10**6).map(crowded_shop)


@cache
def least_late(instance):
    """For whole numbers and positive durations: the earliest end of each set on one machine, then every partition."""
    jobs, end = instance.jobs, {0: 0}
    for chosen in range(1, 2 ** len(jobs)):
        options = [
            (max(end[chosen ^ 1 << k], job.release) + job.duration, job.due)
            for k, job in enumerate(jobs)
            if chosen >> k & 1 and chosen ^ 1 << k in end
        ]
        if fitting := [time for time, due in options if time <= due]:
            end[chosen] = min(fitting)
    sets = {0}
    for _ in instance.machines:
        sets = {done | more for done in sets for more in end}
    return min(sum(job.weight for k, job in enumerate(jobs) if not done >> k & 1) for done in sets)


def in_fine_units(instance, factor=100_000):
    """Times have no common factor, and every schedule of `instance` has its counterpart."""
    jobs = [
        ts.Job(
            job.id,
            duration=max(job.duration * factor - number, 0),
            release=job.release * factor,
            due=job.due * factor,
            weight=job.weight,
        )
        for number, job in enumerate(instance.jobs, 1)
    ]
    return ts.Instance(instance.machines, jobs, instance.objective)
