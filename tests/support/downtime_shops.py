"""Shops of identical machines with downtime."""

import dataclasses
import random

from hypothesis import strategies as st
from strategies import shops

import tightspan as ts


def tiny_shops(most_jobs=6):
    """Stops may begin at 0 and leave windows too short for any job; jobs may have no length or no weight."""
    return shops("weighted-completion", features=("down",), most_jobs=most_jobs) | crowded_shops(most_jobs)


@st.composite
def crowded_shops(draw, jobs):
    """Every job costs something, and must be packed between stops."""
    seed, machines, stops = draw(st.integers(0, 10**6)), draw(st.integers(1, 3)), draw(st.integers(0, 4))
    recipe = {"stops": stops, "calendar": draw(st.booleans()), "longest": draw(st.sampled_from([4, 12, 99]))}
    return ts.generate("downtime", jobs, machines, seed, **recipe)


def shop(down, jobs):
    """From each machine's stops, and each job's duration and weight."""
    return ts.Instance(
        [ts.Machine(f"M{number + 1}", own) for number, own in enumerate(down)],
        [ts.Job(f"J{number + 1}", duration=duration, weight=weight) for number, (duration, weight) in enumerate(jobs)],
        "weighted-completion",
    )


def in_fine_units(instance, factor=100_000, weight_factor=1):
    """Each job is a little shorter and lighter than its multiple, so that no common factor is left."""
    draw = random.Random(0)
    machines = [ts.Machine(own.id, [(a * factor, b * factor) for a, b in own.down]) for own in instance.machines]
    jobs = [
        ts.Job(
            job.id,
            duration=job.duration * factor - draw.randrange(100),
            weight=job.weight * weight_factor - draw.randrange(min(weight_factor, 100)),
        )
        for job in instance.jobs
    ]
    return dataclasses.replace(instance, machines=machines, jobs=jobs)
