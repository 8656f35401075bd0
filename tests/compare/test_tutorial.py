import re
import shlex
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

from studies import csv_rows, query

import tightspan as ts
from tightspan.compare.scoring.runs import RunScore
from tightspan.compare.scoring.summaries import Summary

DOCS = Path(__file__).parents[2] / "docs"


def test_the_tutorials_files_and_commands_work(cli, tmp_path, monkeypatch):
    text = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    text = re.sub(r"(time.limit ?=? ?)1\b", r"\g<1>0.2", text)
    monkeypatch.chdir(tmp_path)
    for name, code in re.findall(r'```\w+ title="(.+?)"\n(.*?)```', text, re.DOTALL):
        Path(name).write_text(code)
    stored = []
    for program, *arguments in map(shlex.split, re.findall(r"```sh\n(.*?)```", text, re.DOTALL)):
        if program == "python":
            printed = subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True).stdout
        else:
            assert cli(*arguments).status == 0
        if "compare" in arguments:
            stored.append(query(Path("results"), "SELECT * FROM runs"))
    rows = csv_rows("results/runs.csv")
    assert len(rows) == 24 and {row["status"] for row in rows} <= {"optimal", "feasible"}
    assert stored[0] == stored[1]
    assert "mean gap to the best bound" in printed and Path("scores/report.html").exists()


def test_the_reference_page_names_every_key_and_column():
    text = (DOCS / "studies.md").read_text(encoding="utf-8")
    names = [field.name for kind in (ts.Study, RunScore, Summary) for field in fields(kind)]
    assert [name for name in names if f"`{name}`" not in text] == []
