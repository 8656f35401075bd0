"""Runs the examples of every page, in order. The tutorial has a test of its own."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)
NOT_RUN_HERE = {"tutorial.md", "clusters.md", "benchmarks.md"}  # the last two need Slurm, or an hour
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    if page.name not in NOT_RUN_HERE and BLOCK.search(page.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tightspan.hybrid.solving.DEFAULT_SECONDS", 3)
    names = {"__name__": __name__}
    for language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(code, names)
            continue
        for command in re.findall(r"(?:^|/bin/)tightspan (.*)$", code, re.MULTILINE):
            outcome = cli(*shlex.split(command, comments=True))
            assert outcome.status == 0, f"{command}: {outcome.err}"
