"""What we write reads back the same, and no damage to a file gives anything but an instance or an InputError."""

import csv
import io
import json
import re
import zipfile
from contextlib import suppress

import pytest
from files import PUBLISHED, saved, workbook
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import shops

import tightspan as ts
from tightspan.instances.examples import example_path

AWKWARD = ["-", "n/a", "007", "1.0", "1", "A", "B", "A B", "A+B", "A, B", "job", "due", "relase", "Total", "#", "p"]
AWKWARD += [
    "=1+1",
    "'=1",
    '="A"',
    '"A"',
    '" A"',
    '["A"]',
    "a;=b",
    "sep=;",
    "job;due;after",
    "[A]",
    "A and B",
    "\ufeffA",
]
names = (st.sampled_from(AWKWARD) | st.text("AB1 ,;+|'\"=-@\\\t\r\n\0ä", max_size=4) | st.text(max_size=4)).filter(
    str.strip
)
reals = st.floats(1e-9, 1e9)
many = settings(max_examples=max(settings.default.max_examples, 150))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("round-trips")


@st.composite
def oddly_named_shops(draw):
    features = draw(st.sampled_from([("after",), ("durations", "after"), ("durations", "modes", "release", "down")]))
    shop = draw(shops(features=features))
    jobs, machines = (
        dict(zip([item.id for item in items], draw(st.lists(names, min_size=5, max_size=5, unique=True))))
        for items in (shop.jobs, shop.machines)
    )
    everywhere = draw(st.booleans())

    def renamed(job):
        if job.modes:
            length = {"modes": [ts.Mode([machines[name] for name in m.machines], m.duration) for m in job.modes]}
        elif job.durations or everywhere:
            length = {"durations": {machines[mode.machines[0]]: mode.duration for mode in shop.modes(job)}}
        else:
            length = {"duration": job.duration}
        after = [jobs[name] for name in job.after]
        return ts.Job(jobs[job.id], **length, release=job.release, due=job.due, weight=job.weight, after=after)

    stops = [ts.Machine(machines[machine.id], machine.down) for machine in shop.machines]
    return ts.Instance(stops, list(map(renamed, shop.jobs)), shop.objective, draw(names))


work_jobs = st.builds(ts.Job, names, work=reals, alpha=st.floats(1, 9), speed=st.floats(0.01, 9), due=st.none() | reals)
work_shops = st.builds(
    ts.Instance,
    st.integers(1, 3),
    st.lists(work_jobs, min_size=1, max_size=4, unique_by=lambda job: job.id),
    name=names,
)
rows = st.builds(
    ts.Row,
    names,
    st.lists(names, min_size=1, max_size=3),
    reals | st.integers(-5, 10**17),
    reals,
    st.none() | st.lists(st.tuples(reals, reals, reals), max_size=2),
)


def runs_a_formula(file):
    """Under either separator that a spreadsheet may assume."""
    text = file.read_text(encoding="utf-8-sig")
    cells = [cell for separator in ",;\t" for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    return any(re.match(r"\s*[=+@]|\s*-(?![\d.e-]+$)", cell) for cell in cells)


@many
@given(oddly_named_shops() | work_shops)
def test_an_instance_reads_back_the_same_and_a_table_its_jobs(folder, instance):
    assert ts.write(instance, folder / "shop.json") == () and ts.read(folder / "shop.json") == instance
    assert "cannot hold" in ts.write(instance, table := folder / "shop.csv")[0]
    assert ts.read(table, machines=[machine.id for machine in instance.machines]).jobs == instance.jobs
    if all(job.modes or job.durations for job in instance.jobs):
        assert ts.read(table).jobs == instance.jobs
    assert not runs_a_formula(table)


@many
@given(st.lists(rows, max_size=3))
def test_a_schedule_reads_back_the_same(folder, rows):
    for file in (folder / "result.json", folder / "result.csv"):
        ts.write(ts.Result(schedule=ts.Schedule(rows)), file)
        assert list(ts.read_result(file).schedule) == rows
    assert not runs_a_formula(file)


TABLE = [["job", "machines", "duration", "due", "after"], ["A", "a+b", 3, 4.5, ""], ["B", "b", 2, 1000, "A"]]
SAMPLES = {name: text.encode() for name, text in PUBLISHED.items()} | {
    "json": example_path("general").read_bytes(),
    "modes.csv": "\n".join(",".join(map(str, row)) for row in TABLE).encode(),
    "columns.csv": "Title;;\njob;mill;Säge;after\nA;4,5;-;\nB;1;2;A\n".encode("cp1252"),
    "work.tsv": "job\twork\talpha\nA\t4\t2\n".encode("utf-16"),
    "xlsx": workbook(jobs=TABLE),
    "down.csv": b"machine,from,to\nM1,1,2\n",
    "schedule.csv": b'job,machines,start,end,shares\nA,a+b,0,3,"[[0, 3, 1]]"\n',
    "schedule.json": b'{"value": 3, "trace": [], "schedule": [{"job": "A", "machines": ["a"], "start": 0, "end": 3}]}',
}
PIECES = [
    b"",
    b"0",
    b"1",
    b"-1",
    b"2.5",
    b"1e400",
    b"NaN",
    b"9" * 5000,
    b"null",
    b"true",
    b"[]",
    b"{}",
    b'""',
    b"[[1]]",
]
PIECES += [b'"', b",", b";", b"\n", b" ", b"\0", b"\xff", b"#", b"+", b'"\\ud800"', "²".encode(), b"job", b"99999999"]
edits = st.lists(
    st.tuples(st.integers(0, 9999), st.sampled_from(PIECES) | st.binary(max_size=2)), min_size=1, max_size=3
)


def mutated(data, edits):
    tokens = re.findall(rb'"\w*"|[\w.]+|.', data, re.DOTALL)
    for place, piece in edits:
        tokens[place * 7919 % len(tokens)] = piece
    return b"".join(tokens)


def with_mutated_part(data, number, edits):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        chosen = [name for name in old.namelist() if re.search("sheet|workbook|shared|styles", name)]
        for name in old.namelist():
            new.writestr(
                name, mutated(old.read(name), edits) if name == chosen[number % len(chosen)] else old.read(name)
            )
    return out.getvalue()


@pytest.mark.parametrize("name", SAMPLES)
@given(edits=edits, choice=st.integers(0, 9), machines=st.sampled_from([None, 2, ["a", "b"]]))
def test_a_mutated_file_is_read_or_refused(folder, name, edits, choice, machines):
    inside = name == "xlsx" and choice
    data = with_mutated_part(SAMPLES[name], choice, edits) if inside else mutated(SAMPLES[name], edits)
    file = saved(folder / f"mutant.{name}", data)
    with suppress(ts.InputError):
        if name == "down.csv":
            item = ts.read(saved(folder / "shop.txt", PUBLISHED["fjsp"]), down=file)
        elif name.startswith("schedule"):
            item = ts.read_result(file)
        else:
            item = ts.read(file, name if name in PUBLISHED and choice % 2 else None, machines=machines)
        ts.write(item, folder / "copy.json")
        assert json.loads((folder / "copy.json").read_text(encoding="utf-8"))["format"] == 1
