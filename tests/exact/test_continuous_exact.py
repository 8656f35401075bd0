import csv
import dataclasses
import math
from itertools import accumulate, product

import numpy as np
import pytest
from hypothesis import given, settings
from work_shops import assert_honest, error_for, optimum, work_shops

import tightspan as ts
from tightspan.instances.objectives import WITH_WORK

METHODS = (
    "hybrid",
    "search",
    "greedy",
    "relax",
    "branch-and-bound",
    "mip",
    "enumerate",
    "tabu",
    "annealing",
    "genetic",
)


def solve(instance, method="hybrid", **options):
    return ts.solve(instance, method, **{"time_limit": 120, "threads": 1, **options})


@given(work_shops())
def test_exact_methods_prove_the_optimum_of_brute_force(instance):
    best = optimum(instance)
    assert_honest(instance, solve(instance, "relax"), best)
    for method in ("enumerate", "branch-and-bound", "branch-and-bound:relax=false", "hybrid"):
        assert_honest(instance, result := solve(instance, method), best)
        assert result.status == "optimal"


@settings(max_examples=12)
@given(work_shops())
def test_outer_approximation_closes_in_on_the_optimum_of_brute_force(instance):
    assert_honest(instance, result := solve(instance, "mip"), optimum(instance))
    assert result.value - result.bound <= 5 * error_for(instance)


@pytest.mark.parametrize("objective", WITH_WORK)
@pytest.mark.parametrize("machines", [2, 3])
@settings(max_examples=8)
@given(instance=work_shops(jobs=(6, 6)))
def test_branching_loses_no_optimum_that_enumeration_finds(objective, machines, instance):
    instance = ts.Instance(machines, instance.jobs, objective)
    best = solve(instance, "enumerate").value
    assert_honest(instance, solve(instance, "relax"), best)
    assert_honest(instance, result := solve(instance, "branch-and-bound:relax=false"), best)
    assert result.status == "optimal"


@pytest.mark.parametrize("alpha", [1.5, 2, 3])
def test_with_equal_alphas_the_makespan_is_the_least_norm_of_the_loads(alpha):
    work = [9, 14, 23, 31, 47, 52, 88]
    norms = (np.linalg.norm(np.bincount(lanes, work), alpha) for lanes in product(range(3), repeat=len(work)))
    result = solve(ts.Instance(3, [ts.Job(f"J{size}", work=size, alpha=alpha) for size in work]))
    assert (result.value, result.status) == (pytest.approx(min(norms), rel=1e-6), "optimal")


def one_at_a_time(instance):
    if instance.objective == "max-lateness":
        jobs = sorted((job for job in instance.jobs if job.due is not None), key=lambda job: job.due)
        return max(end - job.due for job, end in zip(jobs, accumulate(job.work / job.speed for job in jobs)))
    ends = list(accumulate(sorted(job.work / job.speed for job in instance.jobs)))
    return ends[-1] if instance.objective == "makespan" else sum(ends) / len(ends)


@given(work_shops(jobs=(1, 9), alphas=([0.2, 0.5, 1], [1], [1e-4])), work_shops(jobs=(1, 9)))
def test_alphas_up_to_1_and_one_machine_run_the_jobs_one_at_a_time(concave, other):
    for instance in (concave, ts.Instance(1, other.jobs, other.objective)):
        for method in METHODS:
            result = solve(instance, method)
            assert result.status == "optimal"
            assert result.certified_bound == pytest.approx(one_at_a_time(instance), abs=1e-9) == result.value


@pytest.mark.parametrize("objective", WITH_WORK)
@pytest.mark.parametrize("scale", [1e-5, 1e9])
def test_the_unit_of_time_changes_nothing(objective, scale):
    instance = ts.generate("continuous", 8, 3, seed=1, objective=objective)
    jobs = [dataclasses.replace(job, speed=1 / scale, due=job.due and job.due * scale) for job in instance.jobs]
    result = solve(ts.Instance(3, jobs, objective))
    assert (result.value, result.status) == (pytest.approx(solve(instance).value * scale, rel=3e-6), "optimal")


@pytest.mark.parametrize("objective", WITH_WORK)
@pytest.mark.parametrize("alphas", [(1, 2), (1 + 1e-9, 1000)])
def test_sizes_and_alphas_far_apart_still_give_a_checked_proof(objective, alphas):
    sizes = (1e-12, 1e-6, 3, 5e5, 7e5, 9e5)
    jobs = [ts.Job(f"J{k}", work=size, alpha=alphas[k % 2], due=1e5 * (5 - k)) for k, size in enumerate(sizes)]
    result = solve(instance := ts.Instance(2, jobs, objective), "branch-and-bound")
    assert ts.check(instance, result).violations == () and result.gap < 1e-5


@pytest.mark.parametrize("objective", WITH_WORK)
@pytest.mark.parametrize("levels", [2, 100])
def test_100_jobs_on_8_machines_get_a_bound_close_to_a_schedule(objective, levels):
    instance = ts.generate("continuous", 100, 8, objective=objective, levels=levels, due_range=0.3)
    result = solve(instance, "relax+search", iterations=300, time_limit=math.inf)
    assert ts.check(instance, result).violations == ()
    assert result.certified_bound == result.bound and result.gap < 0.25


def test_enumerate_refuses_at_once_what_it_cannot_finish():
    with pytest.raises(ts.InputError, match=r"enumerate cannot finish.*3\.2e23 sequences"):
        solve(ts.generate("continuous", 20, 2), "enumerate")


def test_cp_sat_is_not_offered():
    with pytest.raises(ts.InputError, match="this one is continuous"):
        solve(ts.read("example:continuous"), "cp-sat")


def test_relax_certifies_the_known_lower_values(shared):
    folder = shared / "bench" / "continuous"
    for row in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        result = solve(ts.read(folder / row["file"]), "relax")
        assert 0.999 * float(row["lower"]) <= result.certified_bound <= float(row["upper"])
