"""Multi-mode shops for tests."""

import dataclasses
import random

from hypothesis import strategies as st
from strategies import shops

import tightspan as ts


@st.composite
def _narrow_shops(draw):
    """Modes of few machines out of five, so that tasks run side by side."""
    held = st.lists(st.sampled_from(["M1", "M2", "M3", "M4", "M5"]), min_size=1, max_size=3, unique=True)
    modes = st.lists(st.builds(ts.Mode, held, st.integers(1, 9)), min_size=1, max_size=2)
    return ts.Instance(5, [ts.Job(f"J{number}", modes=draw(modes)) for number in range(5)])


def tiny_shops():
    return _narrow_shops() | shops("makespan", ("durations", "modes"), most_machines=4)


def rings(count, size=5):
    """Tasks of length 2 that each share a machine with two neighbours. Two of a ring of five can run at once."""
    machines = [[f"M{ring * size + k % size + 1}" for k in (j, j + 1)] for ring in range(count) for j in range(size)]
    return ts.Instance(count * size, [ts.Job(f"J{k}", modes=[ts.Mode(held, 2)]) for k, held in enumerate(machines)])


def widened(instance, copies=30):
    """The same problem, with each machine made of several that are always held together."""

    def parts(names):
        return [f"{name}.{part}" for name in names for part in range(copies)]

    jobs = [
        ts.Job(job.id, modes=[ts.Mode(parts(mode.machines), mode.duration) for mode in instance.modes(job)])
        for job in instance.jobs
    ]
    return ts.Instance(parts(machine.id for machine in instance.machines), jobs)


def in_fine_units(instance, factor=100_000):
    draw = random.Random(0)
    jobs = [
        dataclasses.replace(
            job, modes=[ts.Mode(m.machines, m.duration * factor - draw.randrange(99)) for m in job.modes]
        )
        for job in instance.jobs
    ]
    return ts.Instance(instance.machines, jobs)
