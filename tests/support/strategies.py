"""Tiny random shops."""

from hypothesis import strategies as st

import tightspan as ts
from tightspan.instances.objectives import OBJECTIVES

FEATURES = ("durations", "modes", "release", "after", "down")


@st.composite
def shops(draw, objective=None, features=FEATURES, most_jobs=5, most_machines=3, longest=9):
    """With zero lengths, zero weights, jobs without a due date, overlapping stops and decimal units among them."""
    unit, weight_unit = draw(st.sampled_from([1, 1, 1, 0.1, 0.25, 3])), draw(st.sampled_from([1, 1, 0.5]))
    names = [f"M{number + 1}" for number in range(draw(st.integers(1, most_machines)))]

    def times(low, high):
        return st.integers(low, high).map(lambda ticks: round(ticks * unit, 6))

    def sometimes(feature, values, otherwise):
        return draw(st.just(otherwise) | values) if feature in features else otherwise

    stop = st.tuples(times(0, 2 * longest), times(1, 5)).map(lambda pair: (pair[0], round(sum(pair), 6)))
    machines = [ts.Machine(name, sometimes("down", st.lists(stop, max_size=3), [])) for name in names]
    length, held = times(1, longest) | times(0, longest), st.lists(st.sampled_from(names), min_size=1, unique=True)
    lengths = {
        "duration": length,
        "durations": st.dictionaries(st.sampled_from(names), length, min_size=1),
        "modes": st.lists(st.builds(ts.Mode, held, length), min_size=1, max_size=3),
    }
    jobs = []
    for number in range(draw(st.integers(1, most_jobs) | st.just(most_jobs))):
        kind = draw(st.sampled_from([kind for kind in lengths if kind == "duration" or kind in features]))
        earlier = st.lists(st.sampled_from([job.id for job in jobs]), max_size=2) if jobs else st.just([])
        jobs.append(
            ts.Job(
                f"J{number + 1}",
                **{kind: draw(lengths[kind])},
                release=sometimes("release", times(0, longest), 0),
                due=draw(times(-1, 3 * longest) | times(1, 2 * longest) | (st.none() if jobs else st.nothing())),
                weight=draw(st.integers(1, 6) | st.integers(0, 2)) * weight_unit,
                after=sometimes("after", earlier, []),
            )
        )
    return ts.Instance(machines, draw(st.permutations(jobs)), objective or draw(st.sampled_from(OBJECTIVES)))
