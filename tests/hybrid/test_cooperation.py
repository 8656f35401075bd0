"""A tiny shop takes CP-SAT's shortcut. Without it, the search and the turns must reach the optimum themselves."""

import downtime_shops
import multimode_shops
import pytest
from contract import assert_proves_optimum
from hypothesis import given
from hypothesis import strategies as st
from strategies import shops
from task_graphs import tiny_graphs
from windows import crowded_shop, least_late

import tightspan as ts
from tightspan.hybrid import cooperation

SHOPS = {
    "task-graph": tiny_graphs(),
    "multimode": multimode_shops.tiny_shops(),
    "downtime": downtime_shops.tiny_shops(),
    "general": shops(),
}


@pytest.fixture(autouse=True)
def no_shortcut(monkeypatch):
    monkeypatch.setattr(cooperation, "_TINY_MODES", 0)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("structure", SHOPS)
@given(data=st.data())
def test_the_two_sides_prove_the_optimum_that_brute_force_finds(structure, threads, data):
    assert_proves_optimum(data.draw(SHOPS[structure]), "hybrid", threads=threads, time_limit=20)


@pytest.mark.parametrize("threads", [1, 3])
@given(seed=st.integers(0, 10**6))
def test_they_do_so_for_late_jobs(threads, seed):
    result = ts.solve(instance := crowded_shop(seed), threads=threads, time_limit=20)
    assert result.bound == result.value == least_late(instance)
