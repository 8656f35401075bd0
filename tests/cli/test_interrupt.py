import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
from contract import random_shop

import tightspan as ts

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends Ctrl-C to a process group")


def _solving_in_a_child(tmp_path):
    ts.write(instance := random_shop("weighted-completion", 40), tmp_path / "shop.json")
    command = [sys.executable, "-m", "tightspan", "solve", "shop.json", "--method", "mip", "--time-limit", "600"]
    solve = subprocess.Popen([*command, "--out", "result.json"], cwd=tmp_path, start_new_session=True)
    while not (children := psutil.Process(solve.pid).children()):
        assert solve.poll() is None
        time.sleep(0.05)
    return instance, solve, children[0]


def test_ctrl_c_writes_the_best_so_far_and_leaves_nothing_behind(tmp_path):
    instance, solve, child = _solving_in_a_child(tmp_path)
    os.killpg(solve.pid, signal.SIGINT)
    assert solve.wait(60) == 130
    assert json.loads((tmp_path / "result.json").read_text())["status"] == "feasible"
    assert ts.check(instance, ts.read_result(tmp_path / "result.json")).violations == ()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["result.json", "shop.json"]
    assert _has_ended(child)


def test_a_solver_does_not_outlive_a_killed_parent(tmp_path):
    _, solve, child = _solving_in_a_child(tmp_path)
    solve.kill()
    solve.wait()
    assert _has_ended(child)


def test_a_crash_of_the_solver_loses_no_schedule(tmp_path):
    _, solve, child = _solving_in_a_child(tmp_path)
    child.kill()
    assert solve.wait(60) == 1
    assert ts.read_result(tmp_path / "result.json").status == "feasible"


def _has_ended(process):
    for _ in range(1200):
        try:
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False
