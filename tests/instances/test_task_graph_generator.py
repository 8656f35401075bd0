import pytest

import tightspan as ts


def test_the_recipe():
    instance = ts.generate("task-graph", 200, seed=1)
    assert instance == ts.generate("task-graph", 200, seed=1)
    assert {len(job.durations) for job in instance.jobs} == {12}
    assert {length for job in instance.jobs for length in job.durations.values()} == set(range(1, 101))
    assert {len(job.after) for job in instance.jobs} == {0, 1, 2, 3}


def test_a_job_always_has_a_machine():
    assert {len(job.durations) for job in ts.generate("task-graph", 30, 4, eligible=0).jobs} == {1}


@pytest.mark.parametrize("eligible", [0.5, 1])
def test_identical_machines(eligible):
    instance = ts.generate("task-graph", 30, 4, identical=True, eligible=eligible)
    assert all(len({mode.duration for mode in instance.modes(job)}) == 1 for job in instance.jobs)


@pytest.mark.parametrize("option", [{"predecessors": -1}, {"longest": 0}, {"eligible": 2}])
def test_bad_options_are_refused(option):
    with pytest.raises(ts.InputError, match=f"{next(iter(option))} must"):
        ts.generate("task-graph", 5, **option)
