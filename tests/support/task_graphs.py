"""Task graphs to test on."""

import dataclasses

import numpy as np
from hypothesis import strategies as st
from strategies import shops

import tightspan as ts


def tiny_graphs():
    """With and without arcs, on identical and unrelated machines, and with zero lengths."""
    features = st.sampled_from([("durations", "after"), ("durations", "after"), ("durations",), ("after",)])
    drawn = features.flatmap(lambda chosen: shops("makespan", chosen, most_jobs=6))
    return drawn | st.builds(random_graph, st.just(6), st.integers(2, 3), st.integers(0, 10_000), st.just(0.1))


def random_graph(jobs, machines, seed, zero_share=0.2, **options):
    """Short durations, so that ties abound."""
    random = np.random.default_rng(seed)
    options = {"longest": 9, "eligible": random.choice([0, 0.5, 1]), "predecessors": random.integers(1, 4), **options}
    instance = ts.generate("task-graph", jobs, machines, seed, **options)
    jobs = [ts.Job(job.id, 0, after=job.after) if random.random() < zero_share else job for job in instance.jobs]
    return dataclasses.replace(instance, jobs=jobs)


def in_fine_units(instance, factor=100_000):
    """Each duration is a little under `factor` times as long, so that they have no common divisor."""
    random = np.random.default_rng(0)
    jobs = [
        dataclasses.replace(job, durations={k: t * factor - random.integers(99) for k, t in job.durations.items()})
        for job in instance.jobs
    ]
    return dataclasses.replace(instance, jobs=jobs)
