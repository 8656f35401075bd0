import os
import stat
from pathlib import Path

import pytest
from files import PUBLISHED, saved

import tightspan as ts
from tightspan.cli.reading import machines_from
from tightspan.instances import limits
from tightspan.instances.formats.output import replacing
from tightspan.instances.model import renamed

SHOP = (
    '{"objective": "makespan", "machines": [{"id": "a", "down": [[1, 2]]}, "b"], "jobs": [{"id": "A", "duration": 3}]}'
)
FILES = PUBLISHED | {"json": SHOP.replace('"a"', '"M1"'), "table": "job,M1,M2\nA,1,2\n"}


@pytest.mark.parametrize("format", FILES)
def test_no_option_is_ignored_in_any_format(tmp_path, format):
    file, down = saved(tmp_path / "shop", FILES[format]), saved(tmp_path / "down.csv", "Resource;Start;End\nM1;7;8,5\n")
    names = ["M3", "M2", "M1", "J1", "J2"]
    instance = ts.read(file, machines=names, objective="mean-flow-time", down=down, index=1)
    assert [machine.id for machine in instance.machines] == names and instance.objective == "mean-flow-time"
    assert instance.machines[2].down == (((1, 2), (7, 8.5)) if format == "json" else ((7, 8.5),))
    with pytest.raises(ts.InputError, match="--index is 200"):
        ts.read(file, machines=names, index=200)


def test_machines_must_cover_those_that_jobs_name_and_a_change_that_loses_or_idles_gets_a_note(tmp_path):
    flexible, identical = saved(tmp_path / "a.fjs", PUBLISHED["fjsp"]), saved(tmp_path / "b.json", SHOP)
    with pytest.raises(ts.InputError, match="the jobs also need 'M3'"):
        ts.read(flexible, machines=2)
    assert "adds 'M4', which no job can use" in ts.read(flexible, machines=4).notes[0]
    assert ts.read(identical, machines=2) == ts.read(identical)
    assert "leaves out 'a', and so the downtime" in ts.read(identical, machines=3).notes[0]


def test_a_table_without_an_objective_is_for_the_makespan_and_says_what_that_ignores(tmp_path):
    instance = ts.read(saved(tmp_path / "jobs.csv", "job,duration,due\nA,3,5\n"), machines=1)
    assert instance.objective == "makespan" and "--objective" in instance.notes[0] and "due dates" in instance.notes[0]


@pytest.mark.parametrize(
    ("row", "words"), [("c,1,2", "down.csv: row 2, column 'machine': unknown"), ("a,2,2", "row 2, column 'to'")]
)
def test_bad_downtime_is_placed_in_its_own_file(tmp_path, row, words):
    with pytest.raises(ts.InputError, match=words):
        ts.read(saved(tmp_path / "shop.json", SHOP), down=saved(tmp_path / "down.csv", f"machine,from,to\n{row}\n"))


def test_the_machines_flag_is_a_count_or_names():
    assert list(map(machines_from, [" 3", "a, b", '"a,b",c', "7,"])) == [3, ["a", "b"], ["a,b", "c"], ["7"]]
    for text in ("2.5", "-1", "9" * 5000):
        with pytest.raises(ts.InputError, match="--machines"):
            machines_from(text)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.json", '{"jobs": ' + "[" * 100_000, "nested past the limit of 100"),
        ("a.json", SHOP.replace('"machines": [', '"name": 1, "name": ['), "duplicate key 'name'"),
        ("a.json", SHOP.replace("3", "Infinity"), "job 'A': duration must be a finite number"),
        ("a.json", SHOP.replace("3", "9" * 5000), "too many digits"),
        ("a.json", SHOP.replace("3", "1e16"), "past the limit"),
        ("a.json", SHOP.replace("3", '1e10, "release": 0.000001'), "past the limit .* with 6 decimals"),
        ("a.json", SHOP.replace('"duration": 3', '"work": 1, "speed": 1e-300'), "work divided by speed"),
        ("a.json", '{"objective": "makespan", "machines": 1000000000, "jobs": []}', "past the limit of 100,000"),
        ("a.json", '{"objective": "makespan", "jobs": [' + "0," * limits.MAX_JOBS + "0]}", "1,000,001 jobs are past"),
        ("a.txt", "1000000\n100000\n1 2\n", "past the limit"),
        ("a.csv", "job,duration\nA,1" + "\n" * (limits.MAX_ROWS + 1), "rows are past the limit"),
        ("a.csv", "job,duration" + "," * 10_000 + "\nA,1" * 10_000, "cells are past the limit"),
    ],
    ids=lambda value: value[:30],
)
def test_past_a_limit_comes_a_refusal_that_names_it(tmp_path, name, text, words):
    with pytest.raises(ts.InputError, match=words):
        ts.read(saved(tmp_path / name, text))


def test_brackets_in_names_are_not_nesting(tmp_path):
    assert ts.read(saved(tmp_path / "a.json", SHOP.replace('"A"', '"\\"' + "[" * 200 + '\\\\"'))).jobs[0].duration == 3


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    with (file := tmp_path / "huge.json").open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(ts.InputError, match="250,000,001 bytes are past the limit"):
        ts.read(file)


def test_a_chain_far_longer_than_the_recursion_limit_is_read_and_checked_and_its_cycle_named(tmp_path):
    count = 20_000
    rows = "".join(f"{job},1,{job + 1}\n" for job in range(1, count))
    instance = ts.read(saved(tmp_path / "chain.csv", f"job,duration,after\n{rows}{count},1,\n"), machines=1)
    assert ts.check(instance, [ts.Row(str(count - end), ["M1"], end, end + 1) for end in range(count)]).value == count
    with pytest.raises(ts.InputError, match=r"cycle: .* \.\.\. "):
        ts.Instance(1, [*instance.jobs[:-1], ts.Job(str(count), 1, after=["1"])])


def test_renaming_changes_the_name_alone():
    instance = ts.Instance(1, [ts.Job("A", 1)], name="old")
    assert renamed(instance, "new") == ts.Instance(1, instance.jobs, name="new") and instance.name == "old"


def test_a_write_that_fails_halfway_leaves_the_old_file_and_nothing_else(tmp_path):
    file = saved(tmp_path / "result.json", "old")
    with pytest.raises(ts.InputError, match="No space"), replacing(file) as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert file.read_text() == "old" and list(tmp_path.iterdir()) == [file]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links, pipes and permissions")
def test_writing_keeps_links_and_permissions_and_refuses_what_is_no_file(tmp_path):
    instance, file, link = ts.read("example:general"), saved(tmp_path / "shop.json", "old"), tmp_path / "link.json"
    file.chmod(0o600)
    link.symlink_to(file)
    ts.write(instance, link)
    assert link.is_symlink() and ts.read(file) == instance and stat.S_IMODE(file.stat().st_mode) == 0o600
    os.mkfifo(tmp_path / "pipe.json")
    (tmp_path / "loop.json").symlink_to("loop.json")
    for name in ("pipe.json", "loop.json", "x" * 300 + ".json"):
        with pytest.raises(ts.InputError, match="cannot be written"):
            ts.write(instance, Path(tmp_path, name))
